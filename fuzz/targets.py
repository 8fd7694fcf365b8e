"""Each target with its seeds. A target takes any bytes, and raises only on a fault of lrgen's."""

import json
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import lrgen
from fuzz import data, engine, flex, grammars, larkapi, lexer, play, tables
from fuzz.sanitized import ROOT
from fuzz.using import small_budgets
from lrgen.lr.store.writer import dump_table

_SEEDS, _SAMPLES, _BUNDLED = ROOT / "fuzz" / "seeds", ROOT / "tests" / "samples", ROOT / "grammars"


class Target(NamedTuple):
    function: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]

    def run(self, given):
        with small_budgets():
            self.function(given)


def _files(suffix):
    folders = (_SEEDS, _SAMPLES, _BUNDLED)
    return [path.read_bytes() for folder in folders for path in sorted(folder.glob(f"*{suffix}"))]


def _grammar_target(suffix):
    return Target(partial(grammars.read_and_use, suffix), partial(_files, suffix))


def _nltk_seeds():
    suffixes = enumerate(grammars.NLTK_SUFFIXES)
    return [bytes([kind]) + text for kind, suffix in suffixes for text in _files(suffix)]


def _table_seeds():
    names = ["pp-attachment", _SAMPLES / "frozen.lrg", _SAMPLES / "frozen-v2.lrg"]
    names += (_SEEDS / name for name in ("cycles.lrg", "blocks.lrg", "glr.y", "weights.pcfg"))
    documents = [json.loads(dump_table(lrgen.build_table(lrgen.load_grammar(n)))) for n in names]
    for document in documents:  # these are not read back
        del document["conflicts"], document["summary"]
    return [json.dumps(document, separators=(",", ":")).encode() for document in documents]


def _data_seeds():
    korean = (_BUNDLED / "korean.txt").read_text("utf-8")
    encoded = [korean.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-be", "cp949")]
    seeds = {
        data.decoding: [*encoded, "café crème\r\n".encode("cp1252")],
        data.pcfg_model: _files("pcfg-model-v1.json"),
        data.units: [b"# units\nIN in front of\nVP saw <NP> in\n"],
        data.running_text: [b'"It isn\'t," said Mr. Lee (at 3.30 p.m.)...\n\nTHE DOG RAN! a b'],
        data.treebank: [*_files(".mrg"), b"( (S (NP-SBJ-1 (-NONE- *T*)) (VP=2 (VB go)) (. .)) )"],
        data.resolver: [
            *_files("attachment-model-v1.json"),
            b"saw ... with\nman in\n",
            b"infixl 6 +, -\ninfixr 7 *\nprefix 9 -\npostfix 8 !\ninfix 4 <\n",
        ],
        data.attachment_cases: [b"1 saw man with telescope V\nsaw Kim in 1984 N\n"],
        data.lattice: _files("lattice-v1.json"),
        data.regression: [b"# cases\n2: a b\ninf : c\nd e\n  (s (x d)\n     e)\n  (s d e)\nf\n"],
        data.analysed: [
            b'Kim : NOUN(AGR=P3SG, CASE=NOM, +PROPER) dozes : VERB(BASE="sleep", AGR={P3SG})'
            b' NOUN() . : PUNC(BASE=".")'
        ],
        data.tagged: [b"I/n saw/v a/det man/n"],
    }
    return [bytes([at]) + seed for at, kind in enumerate(data.KINDS) for seed in seeds[kind]]


def _random_seeds():
    return [random.Random(seed).randbytes(120) for seed in range(40)]


TARGETS = {
    "lrg": _grammar_target(".lrg"),
    "yacc": _grammar_target(".y"),
    "flex": Target(flex.read_and_use, partial(_files, ".l")),
    "lark": _grammar_target(".lark"),
    "larkapi": Target(larkapi.larkapi, larkapi.seeds),
    "nltk": Target(grammars.nltk, _nltk_seeds),
    "gramme": _grammar_target(".gramme"),
    "bnf": _grammar_target(".bnf"),
    "ply": _grammar_target(".py"),
    "antlr": _grammar_target(".g4"),
    "table": Target(tables.table, _table_seeds),
    "data": Target(data.data, _data_seeds),
    "engine": Target(engine.engine, _random_seeds),
    "lexer": Target(lexer.lexer, _random_seeds),
    "play": Target(play.play, play.seeds),
}
