"""The table file, and the cache of built tables."""
