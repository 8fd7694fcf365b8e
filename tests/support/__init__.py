"""What several test modules share: grammars to test on, and independent oracles."""
