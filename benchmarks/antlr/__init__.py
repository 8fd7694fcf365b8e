"""lrgen against ANTLR: whether they agree, and how fast they are."""
