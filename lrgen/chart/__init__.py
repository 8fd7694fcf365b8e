"""Parsers that need no LR table: filtered charts, Earley and best-first."""
