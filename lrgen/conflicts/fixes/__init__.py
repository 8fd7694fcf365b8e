"""Fixes for conflicts: proposing them, judging them, and writing them into the grammar's text."""
