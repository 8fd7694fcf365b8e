"""Kim's three-phase parsing, its classes of rules, and their acquisition."""
