import pytest

import lrgen


@pytest.fixture
def load(tmp_path):
    """Loads `main.lrg`, beside a file for each keyword. `__` in a keyword is a slash."""

    def load(main, **files):
        for name, text in {"main": main, **files}.items():
            path = tmp_path / (name.replace("__", "/") + ".lrg")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")
        return lrgen.load_grammar(tmp_path / "main.lrg")

    return load
