"""Standalone parsers, put together from the sources of the runtimes."""
