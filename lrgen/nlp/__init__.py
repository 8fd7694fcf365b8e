"""Natural language: feature grammars, the finisher, three-phase parsing and treebanks."""
