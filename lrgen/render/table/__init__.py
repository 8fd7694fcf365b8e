"""Tables and their automata."""
