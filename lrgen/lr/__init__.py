"""LR automata, lookahead methods, precedence, and the annotated table with its file format."""
