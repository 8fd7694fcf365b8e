- id: lrgen-conflicts
  name: Check the conflicts of grammars
  description: Fails on a conflict that %expect does not allow. With --fix, mends what is safe.
  entry: lrgen conflicts --check --each
  language: python
  files: \.(y|yy|ypp|yxx|lrg)$
