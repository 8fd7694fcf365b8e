"""Feature structures, heads and dependencies."""
