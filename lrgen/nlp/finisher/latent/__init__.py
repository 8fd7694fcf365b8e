"""Grammars with latent states, after Petrov, Barrett, Thibaux and Klein, "Learning Accurate,
Compact, and Interpretable Tree Annotation", and Petrov, "Products of Random Latent Variable
Grammars".

`training` makes a `model`: `binarising` turns the treebank into a forest, `split_merge` learns each
grammar, and `regression` the `classifier` of tags and phrase boundaries.

`chart` parses with it. `text_rules` adds rules for units, fragments and sequences of sentences.
`coarse` makes a forest, `inside_outside` scores it, `pruning` thins it, and `decoding` picks a
tree. Those four have twins in the engine. They and the training need numpy, so they are imported
late.
"""
