"""The search for sentences that show a conflict."""
