"""Reading, decoding and writing files."""
