"""The fixes of a `.bnf` grammar are written in its own notation."""

import subprocess
import sys

import pytest

import lrgen


@pytest.mark.parametrize(
    ("text", "sentence", "tree"),
    [
        (
            "# sums\r\n(1) E → E+E | E∗E\r\n  | E\\|E | x\r\n",
            "x*x+x|x",
            "(E (E (E (E x) * (E x)) + (E x)) | (E x))",
        ),
        ("S → iSeS | iS | a  # if\n", "iiaea", "(S i (S i (S a) e (S a)))"),
        ("E → EAE | x\nA → and | or\n", "x and x or x", "(E (E (E x) and (E x)) or (E x))"),
    ],
)
def test_a_fix_leaves_a_grammar_without_conflicts(tmp_path, text, sentence, tree):
    (path := tmp_path / "g.bnf").write_bytes(text.encode())
    command = [sys.executable, "-m", "lrgen", "conflicts", path, "--fix", "--only", "1a"]
    subprocess.run(command, check=True, capture_output=True)
    grammar = lrgen.load_grammar(path)
    assert not grammar.notes
    assert not list(lrgen.build_table(grammar).conflicts())
    assert lrgen.Parser(grammar).parse(sentence).sexpr() == tree
