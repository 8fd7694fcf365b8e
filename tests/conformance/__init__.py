"""One list of cases, run by every route from a grammar and a text to a tree."""
