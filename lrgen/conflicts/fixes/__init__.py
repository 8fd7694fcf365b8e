"""Fixes for conflicts: proposing them, judging them, and writing them into the grammar's text.

No fix adds a conflict, overturns a decision of the grammar's own precedence, or leaves a rule that
is never reduced. Each fix in a report stands alone. `--fix` plans the safe ones together, and goes
on while one makes room for another, so it can remove more conflicts than the report shows.
"""
