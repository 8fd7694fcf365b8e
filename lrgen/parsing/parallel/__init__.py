"""Doing one piece of work on each input of a corpus, on many cores or machines."""
