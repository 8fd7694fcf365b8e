"""Table methods, strategies, chart filters and two versions of a grammar, side by side."""
