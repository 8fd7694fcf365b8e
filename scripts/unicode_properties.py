"""Writes the Unicode properties that Python lacks: `python scripts/unicode_properties.py`.

They are read from the `regex` package, whose tables are made from the Unicode Character Database.
"""

from __future__ import annotations

import re
import sys
from collections import defaultdict
from importlib.metadata import metadata
from itertools import pairwise
from pathlib import Path

import regex

TARGET = Path(__file__).resolve().parent.parent / "lrgen" / "grammar" / "regex" / "properties.txt"
BINARY = """
    Alphabetic,Alpha ASCII_Hex_Digit,AHex Bidi_Control,Bidi_C Cased Case_Ignorable,CI Dash
    Default_Ignorable_Code_Point,DI Diacritic,Dia Emoji Emoji_Component,EComp Emoji_Modifier,EMod
    Emoji_Modifier_Base,EBase Emoji_Presentation,EPres Extended_Pictographic,ExtPict Extender,Ext
    Grapheme_Base,Gr_Base Grapheme_Extend,Gr_Ext Hex_Digit,Hex ID_Continue,IDC ID_Start,IDS
    Ideographic,Ideo Join_Control,Join_C Lowercase,Lower Math Noncharacter_Code_Point,NChar
    Other_ID_Continue,OIDC Other_ID_Start,OIDS Pattern_Syntax,Pat_Syn Pattern_White_Space,Pat_WS
    Quotation_Mark,QMark Regional_Indicator,RI Sentence_Terminal,STerm Terminal_Punctuation,Term
    Unified_Ideograph,UIdeo Uppercase,Upper Variation_Selector,VS White_Space,WSpace,Space
"""
HEADER = """\
# From the Unicode Character Database, version {version}. Copyright Unicode, Inc., under the
# Unicode License (https://www.unicode.org/license.txt). scripts/unicode_properties.py writes this.
# A line has a kind, the names of a property, and the code points at which membership flips, each
# as its distance from the one before, in hexadecimal.
"""


def values_of(key: str) -> list[str]:
    """The names of each value of a property, with commas between them."""
    names = defaultdict(list)
    for name, number in regex._regex.get_properties()[key][1].items():
        names[number].append(name.title())
    return sorted(",".join(aliases) for aliases in names.values())


def main() -> None:
    (version,) = re.findall(r"supports Unicode ([\d.]+\d)", str(metadata("regex")))
    characters = "".join(map(chr, range(sys.maxunicode + 1)))
    lines = [HEADER.format(version=version)]
    for kind, query, entries in (
        ("binary", "{}=Yes", BINARY.split()),
        ("script", "sc={}", values_of("SCRIPT")),
        ("block", "blk={}", values_of("BLOCK")),
        ("break", "gcb={}", values_of("GRAPHEMECLUSTERBREAK")),
    ):
        for names in entries:
            runs = regex.finditer(rf"\p{{{query.format(names.split(',')[0])}}}+", characters)
            edges = [0, *(edge for run in runs for edge in run.span())]
            lines.append(
                " ".join([kind, names, *(f"{b - a:x}" for a, b in pairwise(edges))]) + "\n"
            )
    TARGET.write_text("".join(lines), "ascii", newline="\n")


if __name__ == "__main__":
    main()
