"""What feature grammars add to their rules, as data."""
