"""Applying one function to each input of a corpus, on many cores or machines."""
