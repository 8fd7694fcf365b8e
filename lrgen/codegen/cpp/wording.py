"""What syntax errors need of a grammar, as fields of `Data` in native/standalone/language.hpp."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.grammar.wording import wording_of
from lrgen.lr.frames import frames_of
from lrgen.lr.rows import Rows, mask_words
from lrgen.lr.table import Table


def wording_fields(table: Table) -> dict[str, Rows | Sequence[int] | Sequence[str]]:
    wording, bits = wording_of(table.grammar), table.grammar.terminal_count
    masks: dict[str, int] = {}
    classes = Rows(
        (masks.setdefault(members, len(masks)), masks.setdefault(after, len(masks)), least, fresh)
        for _, members, after, least, fresh in wording.classes
    )
    return {
        "shown": wording.shown,
        "closers": wording.closers,
        "leading": wording.leading,
        "class_names": [name for name, *_ in wording.classes],
        "classes": classes,
        "masks": Rows(mask_words(int(mask, 16), bits) for mask in masks),
        "keywords": [word for word, _ in wording.words],
        "keyword_terminals": [terminal for _, terminal in wording.words],
        "unclosed": [wording.unclosed],
        "frames": frames_of(table),
    }
