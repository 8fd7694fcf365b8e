"""A tree's dependencies in CoNLL-U, the format of Universal Dependencies, version 2.

FEATS and DEPREL allow few characters. What cannot be spelt there goes to MISC, so it is not lost.

- `sent_id` is the input's number. Where several trees are listed, `3-2` is the third's second.
- LEMMA is the grammar's search key, or else `BASE`.
- XPOS is the category. So is UPOS, if in capitals it is one of the 17 universal tags.
- FEATS has the other features, sorted. A set is `ACC,NOM`, and a binary feature `Yes` or `No`.
- DEPREL is the link in lower case: `NMOD_POSS` is `nmod:poss`. With none, it is `punct` or `dep`.
- MISC has `SpaceAfter=No`, and a link that DEPREL cannot spell as `Link`. `%`, `|` and `=` are
  percent-encoded.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from lrgen.base.diagnostics import on_one_line
from lrgen.render.nlp.heads import DependencyWord, words_of
from lrgen.trees.features import Features, Logic, value_text
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

UNIVERSAL_TAGS = frozenset(
    ("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM")
) | frozenset(("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"))

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*")
_VALUE = re.compile(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)*")
_RELATION = re.compile(r"[a-z]+(:[a-z]+)?")
_IN_MISC = str.maketrans({character: f"%{ord(character):X}" for character in "%|="})
_OUR_KEYS = ("Link", "SpaceAfter")


def conllu_lines(tree: Tree | Token, sent_id: str = "1", lemma: str = "BASE") -> Iterator[str]:
    """One sentence and its blank line, or nothing if it has no word. `lemma` names a feature."""
    words = words_of(tree)
    if not words:
        return
    tokens = [word.token for word in words]
    joined = [a.start < a.end == b.start for a, b in pairwise(tokens)]
    joined.append(False)
    text = (_field(t.text) + " " * (not tight) for t, tight in zip(tokens, joined, strict=True))
    yield f"# sent_id = {_field(sent_id, '_')}"
    yield f"# text = {''.join(text).rstrip()}"
    for word, tight in zip(words, joined, strict=True):
        yield "\t".join(_columns(word, lemma, tight))
    yield ""


def _columns(word: DependencyWord, lemma: str, tight: bool) -> list[str]:
    features = dict(word.features)
    key = next((name for name in features if name.casefold() == lemma.casefold()), "")
    base = features.pop(key) if isinstance(features.get(key), str) else ""
    feats, left_over = _feats(features)
    misc = [
        f"{_in_misc(name) + '_' * (name in _OUR_KEYS)}={_in_misc(value_text(value))}"
        for name, value in left_over.items()
    ]
    relation = word.relation.lower().replace("_", ":")
    if word.head and (relation == "root" or not _RELATION.fullmatch(relation)):
        relation = "dep"
        misc.append(f"Link={_in_misc(word.link)}")
    return [
        str(word.number + 1),
        _field(word.token.text),
        _field(base),
        word.category.upper() if word.category.upper() in UNIVERSAL_TAGS else "_",
        _field(word.category, "_"),
        "|".join(f"{name}={feats[name]}" for name in sorted(feats, key=str.lower)) or "_",
        str(word.head.number + 1 if word.head else 0),
        relation,
        "_",
        "|".join(misc + ["SpaceAfter=No"] * tight) or "_",
    ]


def _feats(features: dict[str, object]) -> tuple[dict[str, str], dict[str, object]]:
    """What FEATS can hold, and the rest."""
    feats: dict[str, str] = {}
    left_over: dict[str, object] = {}
    for name, value in features.items():
        pairs = _pairs(name, value)
        names = {each.lower() for each in (*feats, *(each for each, _ in pairs))}
        if all(map(all, pairs)) and len(names) == len(feats) + len(pairs):
            feats.update(pairs)
        else:
            left_over[name] = value
    return feats, left_over


def _pairs(name: str, value: object) -> list[tuple[str, str]]:
    """Nested features become layered ones: `AGR=[NUM=sg]` is `NUM[agr]=Sg`. "" if unwritable."""
    if not isinstance(value, Features):
        return [(_spelt(name, _NAME), _values(value))]
    layer = _spelt(name, _NAME).lower()
    spelt = ((_spelt(inner, _NAME), _values(each)) for inner, each in value.items())
    return [(inner and layer and f"{inner}[{layer}]", each) for inner, each in spelt]


def _values(value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    members = value if isinstance(value, frozenset) else [value]
    if any(isinstance(each, Logic) for each in members):
        return ""
    spelt = {_spelt(str(each), _VALUE) if isinstance(each, str | int) else "" for each in members}
    return ",".join(sorted(sorted(spelt), key=str.lower)) if all(spelt) else ""


def _spelt(text: str, form: re.Pattern[str]) -> str:
    pieces = text.split("_") if form.fullmatch(text) else []
    return "".join(piece[0].upper() + piece[1:] for piece in pieces)


def _field(text: str, space: str = " ") -> str:
    """Two spaces end a column for some readers, so a run of them becomes one."""
    return unicodedata.normalize("NFC", space.join(on_one_line(text).split())) or "_"


def _in_misc(text: str) -> str:
    return _field(text).translate(_IN_MISC)
