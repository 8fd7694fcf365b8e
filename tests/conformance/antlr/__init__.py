"""Small grammars of our own, on which we must agree with ANTLR's interpreters."""
