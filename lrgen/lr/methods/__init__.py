"""The table methods: LR(0), LALR(1), IELR(1) and canonical LR(1)."""
