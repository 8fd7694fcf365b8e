"""From text, or from a list of words, to a `TokenList`."""
