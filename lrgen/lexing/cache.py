"""A large lexicon in the folder of built tables (`lrgen.lr.store.cache`)."""

from __future__ import annotations

import json
import re
from itertools import chain
from unicodedata import unidata_version

from lrgen.base.io.files import StrPath
from lrgen.base.limits import in_force
from lrgen.grammar.accents import Form
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.bounded import bounded_pattern
from lrgen.grammar.regex.dfa import Dfa, Question
from lrgen.grammar.regex.pushdown import Pushdown
from lrgen.lexing.building import build_lexicon
from lrgen.lexing.engine import cells_of
from lrgen.lexing.lexicon import Lexicon, Matcher
from lrgen.lr.rows import int_array
from lrgen.lr.store.cache import cached, default_folder

_LEAST_SIZE = 2000
"""A lexer whose literals and patterns are shorter in all is built about as fast as it is read."""


def cached_lexicon(cache: StrPath | bool, grammar: Grammar, forms: tuple[Form, ...]) -> Lexicon:
    terminals = grammar.symbols[: grammar.terminal_count]
    spec = grammar.lexer
    texts = chain(
        spec.skips,
        (rule.pattern for mode in spec.modes for rule in mode.rules),
        *((*symbol.literals, *symbol.patterns) for symbol in terminals),
    )
    if sum(map(len, texts)) < _LEAST_SIZE:
        return build_lexicon(grammar, forms)
    spellings = [(s.literals, s.patterns, s.caseless, s.priority) for s in terminals]
    facts = spec, spellings, forms, in_force().dfa_states, unidata_version
    folder = default_folder() if isinstance(cache, bool) else cache
    return cached(folder, facts, lambda: build_lexicon(grammar, forms), _packed, _unpacked, "lexer")


def _packed(lexicon: Lexicon) -> bytes:
    """A line of JSON, and then the cells of the automaton."""
    dfa = lexicon.dfa
    masks = {mask: number for number, mask in enumerate(dict.fromkeys(dfa.live))}
    irregular = [
        (number, [p if isinstance(p, Pushdown) else p.pattern for p in patterns])
        for number, patterns in lexicon.irregular.items()
    ]
    fields = (
        (dfa.bounds, dfa.classes, dfa.accepts, dfa.starts, [*dfa.questions.items()]),
        ([*map(hex, masks)], [*map(masks.__getitem__, dfa.live)]),
        (lexicon.matchers, lexicon.more, lexicon.verdicts, irregular, lexicon.skip_names),
        ([*map(hex, (lexicon.reserved, lexicon.ordinary, *lexicon.ties))], lexicon.has_rivals),
    )
    return f"{json.dumps(fields)}\n".encode() + bytes(cells_of(dfa))


def _unpacked(data: bytes) -> Lexicon:
    line, _, rest = data.partition(b"\n")
    automaton, (masks, live), plain, (sets, has_rivals) = json.loads(line)
    bounds, classes, accepts, starts, questions = automaton
    matchers, more, verdicts, irregular, names = plain
    cells, masks = int_array(rest), [int(mask, 16) for mask in masks]
    width = len(cells) // len(accepts)
    dfa = Dfa(
        bounds,
        classes,
        [cells[at : at + width].tolist() for at in range(0, len(cells), width)],
        list(map(tuple, accepts)),
        starts,
        {state: Question(*asked) for state, asked in questions},
        list(map(masks.__getitem__, live)),
    )
    reserved, ordinary, *ties = (int(mask, 16) for mask in sets)
    return Lexicon(
        dfa,
        [Matcher._make((*m[:-2], tuple(map(tuple, m[-2])), tuple(m[-1]))) for m in matchers],
        more,
        verdicts,
        {number: tuple(map(_compiled, patterns)) for number, patterns in irregular},
        tuple(names),
        reserved,
        ordinary,
        has_rivals,
        frozenset(ties),
    )


def _compiled(stored: str | tuple[str, list[int]]) -> re.Pattern[str] | Pushdown:
    if isinstance(stored, str):
        return bounded_pattern(stored)
    return Pushdown(stored[0], tuple(stored[1]))
