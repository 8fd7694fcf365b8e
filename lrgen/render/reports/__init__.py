"""The reports on conflicts and comparisons."""
