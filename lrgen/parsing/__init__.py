"""`Parser` and its strategies, with actions, recovery, `push` and parallel parsing."""
