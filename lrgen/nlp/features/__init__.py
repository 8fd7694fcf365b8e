"""Feature grammars: unification, GrammE's constraints and lexicons, and a chart for both."""
