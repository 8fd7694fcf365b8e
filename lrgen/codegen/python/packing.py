"""A table's numbers as compact text, for a generated module to hold."""

from __future__ import annotations

import base64
import json
import zlib

from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import Items
from lrgen.lr.precedence import Ruling
from lrgen.lr.rows import Rows
from lrgen.lr.table import Table


def pack_table(table: Table) -> str:
    """JSON, compressed, in lines of Base64. Each distinct mask of lookaheads is kept once."""
    automaton = table.automaton
    masks: dict[int, int] = {}
    indices = [masks.setdefault(mask, len(masks)) for mask in table.lookaheads]
    parts = (automaton.kernels, automaton.successors, automaton.reductions)
    rows = [list(map(list, part)) for part in parts]
    text = json.dumps([table.method, rows, list(map(hex, masks)), indices, table.rulings])
    return base64.encodebytes(zlib.compress(text.encode())).decode()


def unpack_table(grammar: Grammar, packed: str) -> Table:
    method, rows, masks, indices, rulings = json.loads(zlib.decompress(base64.b64decode(packed)))
    masks = [int(mask, 16) for mask in masks]
    automaton = Automaton(Items(grammar), *map(Rows, rows))
    return Table(method, automaton, [masks[i] for i in indices], [Ruling(*r) for r in rulings])
