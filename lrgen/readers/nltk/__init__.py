"""NLTK's formats: `.cfg`, `.pcfg` and `.fcfg`."""
