"""The parser as finisher, after Yuh, "Parser as An Analysis Finisher".

The stages before the parser decide nothing: `pieces` proposes tokens, `boundaries` sentence ends,
`tagging` tags, and `units` multi-word units. A chart chooses among them, and `analyzer` streams.
The chart is that of `latent`, or for a model without latent grammars `chart`, over `viterbi`.

`running` makes a lattice of running text, and `given` of an outside tool's output. `candidates`
then adds the tags, and `forms` the model's own spellings of marks.
"""
