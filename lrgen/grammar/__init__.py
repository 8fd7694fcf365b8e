"""The grammar model, its analyses and its lint."""
