"""The usual slips in a JSON file that was edited by hand are named."""

import pytest

import lrgen


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is empty"),
        ("{\n// edges\n}", "no comments"),
        ("```json\n{}\n```", "code fence"),
        ('{"edges": [1,\n]}', "comma"),
    ],
)
def test_a_slip_is_named(tmp_path, text, cause):
    (tmp_path / "l.json").write_text(text)
    with pytest.raises(lrgen.FileError, match=f"not valid JSON: .*{cause}"):
        lrgen.load_lattice(tmp_path / "l.json")
