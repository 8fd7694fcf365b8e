"""One list of cases, run by every route from a grammar and a text to a tree.

Routes are compared on the verdict, the tree's S-expression, the offsets of its leaves, and an
error's position and expected terminals, as far as each has them. Where an input has several trees,
all routes and strategies must choose the same one. Shift-first may choose another, but the same by
every route. For `.lark`, the tree must be that of Lark's LALR parser wherever that accepts, and for
`.pcfg` a most probable one.
"""
