"""The table-driven parsers: LR, GLR and shift-first, and the steps that they report."""
