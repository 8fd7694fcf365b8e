"""`lrgen.lark`, against Lark. The first byte chooses the options, and form feeds part the grammar
from its texts."""

import re
import warnings

import lark

import lrgen
from fuzz.using import LIMITS
from lrgen.base.limits import use_limits
from lrgen.lark import Lark

OPTIONS = (
    {"parser": "lalr"},
    {"parser": "lalr", "lexer": "basic", "keep_all_tokens": True, "maybe_placeholders": False},
    {"parser": "lalr", "propagate_positions": True, "g_regex_flags": re.IGNORECASE},
    {"parser": "earley"},
    {"parser": "earley", "lexer": "basic"},
)
_LEFT_ALONE = re.compile(r"%import(?! common\b)|~[\s\d.]*\d\d")  # Lark opens files, and expands `~`
_LONGEST_TEXT = 16  # Lark's own patterns may take exponential time
_SEEDS = (
    'start: sum\n?sum: atom | sum "+" atom -> add\n?atom: NAME | INT | "(" sum ")" | list\n'
    '!list: "[" [sum ("," sum)*] "]"\nNAME: /[^\\W\\d]\\w*/\n%import common (INT, WS)\n%ignore WS\n'
    "\fa + (1)\f[é,\n2]\f1 +\f?",
    'start: _line*\n_line: "if" W [":" W] | pair{W, S}\npair{k, v}: k "=" v~1..2\n'
    'W.2: ("a".."z")+\nS: /(["\']).*?\\1/s\n%ignore " "\n%ignore /#.*/\n'
    "\fif a:b\fiffy='é' #\fa=\"\n\"''\fif",
    'start: e\ne: e e | "a"i | T\nT: /(b+)+(?!c)/ | /\\bd{2,300}/\n\faAa\fbbé\fdd\f',
)


def _seen(value, with_places):
    if isinstance(value, lark.Tree):
        place = sorted(vars(value.meta).items()) if with_places else ()
        own = [field for field in place if not field[0].startswith("container")]
        return value.data, own, [_seen(child, with_places) for child in value.children]
    if isinstance(value, lark.Token):
        return value.type, str(value), value.start_pos, value.line, value.column, value.end_pos
    return value


def _outcome(parser, text, options):
    """Earley's parsers need agree only on what they accept."""
    is_lalr = options["parser"] == "lalr"
    try:
        tree = parser.parse(text)
    except lark.UnexpectedInput as error:
        return (type(error), error.pos_in_stream) if is_lalr else False
    return _seen(tree, "propagate_positions" in options) if is_lalr else True


def larkapi(data):
    options = OPTIONS[sum(data[:1]) % len(OPTIONS)]
    grammar, *texts = data[1:].decode(errors="replace").split("\f")
    if _LEFT_ALONE.search(grammar):
        return
    with warnings.catch_warnings(), use_limits(LIMITS):
        warnings.simplefilter("ignore")  # of `re`, about patterns
        try:
            theirs = lark.Lark(grammar, **options)
        except Exception:  # ours is read by the same code
            return
        try:
            ours = Lark(grammar, **options)
            for text in (text[:_LONGEST_TEXT] for text in texts[:6]):
                try:
                    expected = _outcome(theirs, text, options)
                except Exception:
                    continue
                assert _outcome(ours, text, options) == expected, text
        except lrgen.LimitError as error:
            assert str(error)


def seeds():
    return [bytes([at]) + seed.encode() for at in range(len(OPTIONS)) for seed in _SEEDS]
