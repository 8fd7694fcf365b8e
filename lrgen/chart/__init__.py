"""Parsers that need no LR table: filtered charts, Earley, the finisher and three phases."""
