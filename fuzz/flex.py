"""The Flex reader. A form feed parts the lexer from its overrides."""

import lrgen
from fuzz.using import BACKENDS, LIMITS, observed, refusable, scratch
from lrgen.grammar.lint import lint

_GRAMMAR = b"""%token NAME NUMBER STRING IF LAST END 0
%%
s : %empty | s t ;
t : NAME | NUMBER | STRING | IF NAME | LAST | '(' s ')' | '+' ;
"""
_TEXTS = ("", 'if a (1 + "b\\"") /* c */\n#d\n', "\u00e9 1..2 /* (", '"')


def read_and_use(data):
    """The backends must agree, and a saved table must load with the same lexer."""
    lexer, _, overrides = data.partition(b"\f")
    scratch("lexer.overrides", overrides)
    with refusable():
        paths = scratch("main.y", _GRAMMAR), scratch("lexer.l", lexer)
        grammar = lrgen.load_grammar(paths[0], lexer=paths[1], limits=LIMITS)
        assert all(map(str, lint(grammar)))
        parsers = [lrgen.Parser(grammar, backend=b, recover=True, limits=LIMITS) for b in BACKENDS]
        for text in _TEXTS:
            first, *others = (observed(parser.run(text)) for parser in parsers)
            assert all(other == first for other in others)
        parsers[0].table.save(saved := scratch("saved.json"))
        try:
            assert lrgen.load_grammar(saved, limits=lrgen.Limits()).lexer == grammar.lexer
        except lrgen.Error as error:
            raise AssertionError(f"a saved table does not load: {error}") from error
