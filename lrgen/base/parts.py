"""The optional parts of the runtime. lrgen itself has them all.

A generated Python parser is cut from these sources, and leaves out what its grammar does not need.
The generator gives each name below a value, and keeps only the branches that can still run. It
understands `if parts.NAME:` and `if not parts.NAME:`, each also followed by `and` and other tests.
"""

ENGINE = True
"""The native backend."""
BUILDER = True
"""Reading grammars and building tables."""
AMBIGUITY = True
"""GLR, shift-first, the charts, lattices, and forests of more than one tree."""
PROCESSES = True
"""Parsing in other processes, and the progress bar."""
ADVICE = True
"""A table's annotated cells, `with_start`, and guesses at the encoding of an unreadable file."""
HOOKS = True
"""A user's own code in the lexer."""
STREAMING = True
"""`Parser.stream`."""
VALUES = True
"""Common actions, keywords, actions with `keep_skipped`, and warnings of misspelt methods."""
TRACING = True
"""`Parser.trace`."""
FEATURES = True
"""Feature structures that are not empty."""
WEIGHTS = True
CONTEXT = True
"""Patterns that need `re`, and keywords that must not be cut off a longer word."""
PUSHDOWNS = True
"""Patterns that call themselves."""
MODES = True
INDENTATION = True
ERROR_RULES = True
"""Recovery by Yacc's `error` token."""
UNSPACED = True
"""`%noskip`."""
END_TOKEN = True
ORDER = True
"""Ordered alternatives, as ANTLR has them."""
NEAR_MISSES = True
"""The hint "did you mean" of a syntax error, and the repairs for grammars with keywords."""
DELIMITED = True
"""The errors of strings and comments that are not closed, or hold a bad escape."""
EXCERPTS = True
"""Pickles and copies that keep only their own part of the input."""
MEMOISED = True
"""Patterns over which `re` would backtrack too much."""
