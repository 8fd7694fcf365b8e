"""A table's and a lexicon's numbers as compact text, for a generated module to hold."""

from __future__ import annotations

import base64
import json
import re
import zlib
from typing import Any

from lrgen.base import parts
from lrgen.base.errors import GrammarError
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.dfa import Dfa, Question
from lrgen.grammar.regex.memoised import MemoisedPattern
from lrgen.grammar.regex.patterns import NEEDS_REGEX
from lrgen.grammar.regex.pushdown import Pushdown
from lrgen.lexing.lexicon import Lexicon, Matcher
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import Items
from lrgen.lr.precedence import Ruling
from lrgen.lr.rows import Rows
from lrgen.lr.table import Table


def pack_numbers(*values: object) -> str:
    """JSON, compressed, in lines of Base64."""
    return base64.encodebytes(zlib.compress(json.dumps(values).encode())).decode()


def unpack_numbers(packed: str) -> Any:
    return json.loads(zlib.decompress(base64.b64decode(packed)))


def pack_table(table: Table) -> str:
    """Each distinct mask of lookaheads is kept once."""
    automaton = table.automaton
    masks: dict[int, int] = {}
    indices = [masks.setdefault(mask, len(masks)) for mask in table.lookaheads]
    parts = (automaton.kernels, automaton.successors, automaton.reductions)
    rows = [list(map(list, part)) for part in parts]
    return pack_numbers(table.method, rows, list(map(hex, masks)), indices, table.rulings)


def unpack_table(grammar: Grammar, packed: str) -> Table:
    method, rows, masks, indices, rulings = unpack_numbers(packed)
    masks = [int(mask, 16) for mask in masks]
    automaton = Automaton(Items(grammar), *map(Rows, rows))
    return Table(method, automaton, [masks[i] for i in indices], [Ruling(*r) for r in rulings])


def pack_lexicon(lexicon: Lexicon) -> str:
    for pattern, *_ in lexicon.irregular.values():
        if NEEDS_REGEX in pattern.pattern:
            shown = pattern.pattern.replace(NEEDS_REGEX, "")
            message = f"the pattern /{shown}/ needs the regex package, so it cannot be generated"
            raise GrammarError.of("irregular-pattern", message, None, "write it for Python's re")
    dfa, masks = lexicon.dfa, (lexicon.reserved, lexicon.ordinary, *lexicon.ties)
    return pack_numbers(
        (dfa.bounds, dfa.classes, dfa.rows, dfa.accepts, dfa.starts),
        [*dfa.questions.items()],
        [*map(hex, dfa.live)],
        lexicon.matchers,
        (lexicon.more, lexicon.verdicts),
        [
            (number, [p if isinstance(p, Pushdown) else p.pattern for p in patterns])
            for number, patterns in lexicon.irregular.items()
        ],
        lexicon.skip_names,
        [*map(hex, masks)],
        lexicon.has_rivals,
    )


def unpack_lexicon(packed: str) -> Lexicon:
    arrays, questions, live, matchers, plain, irregular, names, masks, has_rivals = unpack_numbers(
        packed
    )
    reserved, ordinary, *ties = (int(mask, 16) for mask in masks)
    arrays += {state: Question(*asked) for state, asked in questions}, [int(m, 16) for m in live]
    if parts.PUSHDOWNS:  # then no pattern needs `re`
        compiled = {number: tuple[Any, ...](map(Pushdown._make, own)) for number, own in irregular}
    elif parts.MEMOISED:
        compiled = {number: tuple(map(MemoisedPattern, patterns)) for number, patterns in irregular}
    else:
        compiled = {number: tuple(map(re.compile, patterns)) for number, patterns in irregular}
    fields = Dfa(*arrays), [Matcher(*matcher) for matcher in matchers], plain[0], plain[1], compiled
    return Lexicon(*fields, names, reserved, ordinary, has_rivals, frozenset(ties))
