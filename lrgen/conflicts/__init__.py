"""Conflicts explained and compared. This is data: `render` prints it."""
