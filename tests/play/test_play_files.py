"""Saving from the playground."""

import pytest

from lrgen import FileError
from lrgen.play.files import ChangedOnDisk, EditedFile


@pytest.fixture
def path(tmp_path):
    return tmp_path / "g.lrg"


@pytest.mark.parametrize(
    ("codec", "named"),
    [("utf-8-sig", None), ("utf-16", None), ("cp1252", None), ("cp850", "cp850")],
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_file_keeps_its_encoding_and_line_ends(path, codec, named, end):
    path.write_bytes(f'# café{end}s : "a" ;{end}'.encode(codec))
    file = EditedFile(str(path), named)
    seen = file.describe()
    assert seen["text"] == '# café\ns : "a" ;\n'
    file.save('# café\ns : "é"\n  ;\n', seen["version"], False)
    assert path.read_bytes() == f'# café{end}s : "é"{end}  ;{end}'.encode(codec)


def test_lines_that_were_not_edited_keep_their_own_ends(path):
    path.write_bytes(b"a\r\nb\nc\r\n")
    file = EditedFile(str(path), None)
    file.save("a\nb\nC\n", file.describe()["version"], False)
    assert path.read_bytes() == b"a\r\nb\nC\r\n"


@pytest.mark.parametrize("change", [lambda p: p.write_text("theirs"), lambda p: p.unlink()])
def test_a_file_that_changed_on_disk_is_overwritten_only_when_asked(path, change):
    path.write_text("old")
    file = EditedFile(str(path), None)
    version = file.describe()["version"]
    change(path)
    file.describe()  # as another tab would
    with pytest.raises(ChangedOnDisk):
        file.save("mine", version, False)
    assert not path.exists() or path.read_text() == "theirs"
    file.save("mine", version, True)
    assert path.read_text() == "mine"


def test_a_character_that_the_encoding_lacks_leaves_the_file_alone(path):
    path.write_bytes(b"# caf\xe9\n")
    file = EditedFile(str(path), None)
    with pytest.raises(FileError, match="lacks this character"):
        file.save("# café →\n", file.describe()["version"], False)
    assert path.read_bytes() == b"# caf\xe9\n"
