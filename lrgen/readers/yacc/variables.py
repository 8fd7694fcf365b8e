"""The variables of `%define` in Bison 3.8 and its skeletons, with their older names."""

_CURRENT = """
    api.filename.type api.header.include api.location.file api.location.include api.location.type
    api.namespace api.package api.parser.abstract api.parser.annotations api.parser.class
    api.parser.extends api.parser.final api.parser.implements api.parser.public api.parser.strictfp
    api.position.type api.prefix api.pure api.push-pull api.symbol.prefix api.token.constructor
    api.token.prefix api.token.raw api.value.automove api.value.type api.value.union.name
    cex.timeout define-location-comparison init-throws lex-throws locations lr.default-reduction
    lr.keep-unreachable-state lr.type parse.assert parse.error parse.lac
    parse.lac.es-capacity-initial parse.lac.memory-trace parse.trace posix throws tool.xsltproc
"""
_OLDER = """
    abstract annotations api.tokens.prefix extends filename-type final global-tokens-and-yystype
    implements lex-symbol location-type lr.default-reductions lr.keep-unreachable-states namespace
    package parser-class-name position-type public strictfp stype variant
"""
VARIABLES = (*_CURRENT.split(), *_OLDER.split())
"""Each is spelt with `-` for `_`."""
