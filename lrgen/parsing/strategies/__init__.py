"""A strategy takes an input through the lexer and a runtime. `choice.py` picks one for a parser."""
