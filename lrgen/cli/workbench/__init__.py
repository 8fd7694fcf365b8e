"""The parts of `lrgen shell` and `lrgen test`."""
