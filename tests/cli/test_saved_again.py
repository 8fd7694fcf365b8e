"""A sample of each format, saved as other systems and editors save it, gives the same result."""

from unicodedata import normalize

import pytest
from click.testing import CliRunner

from lrgen.cli import main

TREES = """( (S (NP (DT le) (NN café))
  (VP (VB plaît))) )
( (S (NP (DT le) (NN thé)) (VP (VB plaît))) )
"""
FILES = {
    "g.lrg": '# é\n%import "w.lrg"\n%skip /\\s+/\ns : noun "plaît" ;\n',
    "w.lrg": '# é\nnoun = "café"\n  | "thé" ;\n',
    "g.y": '%token N "café"\n%%\n// é\ns : N "plaît" { f("a\\\nb"); } ;\n',
    "g.cfg": "# é\nS -> N \\\n V\nN -> 'café'\nV -> 'plaît'\n",
    "g.pcfg": "# é\nS -> N 'plaît' [1.0]\nN -> 'café' [1.0]\n",
    "g.fcfg": "% start S\n# é\nS -> N[n=?n] V[n=?n]\nN[n=sg] -> 'café'\nV[n=sg] -> 'plaît'\n",
    "g.lark": '// é\nstart: N V\n  | V\nN: "café"\nV: "plaît"\n%ignore " "\n',
    "g.gramme": '// é\n* NODE N V Né\n* PHRASE S\n* VFEATURE BASE\n* INCLUDE "w.gramme"\n'
    "<S1> N() V() -> S(*V)\n",
    "w.gramme": '* LEXICON MORPH\n"café" : N(BASE="café")\n"plaît" : V(BASE="plaire")\n',
    "pp.cfg": "S -> V N | V N PP\nN -> N PP | 'café' | 'thé'\nPP -> P N\nV -> 'goûte'\nP -> 'à'\n",
    "op.cfg": "E -> E O E | 'x'\nO -> 'dès' | 'où'\n",
    "pp.lrg": '%skip " "\ns : ^v np | ^s pp ;\nnp : n | ^np pp ;\npp : ^p np ;\n'
    'v = "goûte" ; n = "café" | "thé" ; p = "à" ;\n',
    "in.txt": "café plaît\n\nthé plaît\n",
    "one.txt": "café\nplaît\n",
    "tagged.txt": "été/noun plaît/plaît\n",
    "prose.txt": "le café plaît\n\nle thé plaît\n",
    "script.txt": "café plaît\n\nthé plaît\n",
    "t.mrg": TREES,
    "gold.mrg": TREES,
    "u.units": "# é\nNN le café\n",
    "p.pairs": "# é\ngoûte à\n",
    "o.ops": "# é\ninfixl 6 dès\ninfixl 7 où\n",
    "c.cases": "1 goûte café à thé V\n2 voit été de thé N\n",
    "r.txt": "# é\n1: café plaît\nthé plaît\n  (s (noun thé)\n     plaît)\n",
    "l.json": '{"format": "lrgen-lattice", "version": 1, "edges": [\n'
    '{"from": 0, "to": 1, "word": "café"},\n{"from": 1, "to": 2, "word": "plaît"}]}\n',
}
MADE = {
    "table.json": "table g.lrg -o table.json",
    "pcfg.json": "train pcfg t.mrg -o pcfg.json",
    "pp.json": "train attachment c.cases -o pp.json",
}
PARSE = "--format sexpr --text café_plaît"
ATTACH = "--format sexpr --text goûte_café_à_thé"
CALLS = [  # the file to save again, and a command; `_` is a space, and `<` gives standard input
    *((name, f"parse {name} {PARSE}") for name in FILES if name.startswith("g.")),
    ("w.lrg", f"parse g.lrg {PARSE}"),
    ("w.gramme", f"parse g.gramme {PARSE}"),
    ("table.json", f"parse table.json {PARSE}"),
    ("one.txt", "parse g.lrg --format sexpr one.txt"),
    ("one.txt", "parse g.gramme --format sexpr one.txt"),
    ("one.txt", "parse g.cfg --format sexpr <"),
    ("in.txt", "parse g.lrg --format sexpr --lines in.txt"),
    ("in.txt", "parse g.lrg --format sexpr --lines <"),
    ("tagged.txt", "parse g.lrg --format sexpr --tagged tagged.txt"),
    ("script.txt", "shell g.lrg <"),
    ("l.json", "parse g.cfg --format sexpr --lattice l.json"),
    ("r.txt", "test g.lrg r.txt"),
    ("p.pairs", f"parse pp.lrg --resolver p.pairs {ATTACH}"),
    ("pp.json", f"parse pp.lrg --resolver pp.json {ATTACH}"),
    ("o.ops", "parse op.cfg --resolver o.ops --format sexpr --text x_où_x_dès_x"),
    ("c.cases", "train attachment c.cases -o out.json"),
    ("t.mrg", "train pcfg t.mrg -o out.json"),
    ("t.mrg", "score gold.mrg t.mrg"),
    ("pcfg.json", "analyze pcfg.json --format sexpr prose.txt"),
    ("prose.txt", "analyze pcfg.json --format sexpr prose.txt"),
    ("prose.txt", "analyze pcfg.json --format sexpr <"),
    ("u.units", "analyze pcfg.json --format sexpr --units u.units prose.txt"),
]
WAYS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "joined": lambda text: text.replace("\n", "\n\ufeff", 1).encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-32-be": lambda text: text.encode("utf-32-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "ctrl-z": lambda text: (text + "\x1a").encode(),
    "decomposed": lambda text: normalize("NFD", text).encode(),
}


@pytest.mark.parametrize(("name", "call"), CALLS)
def test_a_file_saved_in_another_way_gives_the_same(name, call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for other, text in FILES.items():
        (tmp_path / other).write_text(text, "utf-8")
    for made, making in MADE.items():
        assert made not in call or CliRunner().invoke(main, making).exit_code == 0
    text, out = (tmp_path / name).read_text("utf-8"), tmp_path / "out.json"

    def run(data, *options, path=name):
        (tmp_path / path).write_bytes(data)
        words = [path if w == name else w.replace("_", " ") for w in call.split() if w != "<"]
        result = CliRunner().invoke(main, [*words, *options], data)
        shown = result.stdout + (out.read_text("utf-8") if out.exists() else "")
        return result.exit_code, normalize("NFC", shown.replace(path, name)), result.stderr

    clean = run(text.encode())
    assert clean[0] == 0, clean
    for way, save in WAYS.items():
        assert (found := run(save(text)))[:2] == clean[:2], (way, found[2])
    assert run(text.encode(), path=name.upper())[:2] == clean[:2]
    for codec, named in ("utf-8-sig", "utf-8"), ("utf-8", "cp949"), ("cp850", "cp850"):
        assert (found := run(text.encode(codec), "--encoding", named))[:2] == clean[:2], found[2]
    status, _, message = run(text.encode("cp850"))
    assert status > 0
    assert "--encoding" in message
