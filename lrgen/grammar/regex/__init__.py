"""Token patterns: from regular expressions to a deterministic automaton."""
