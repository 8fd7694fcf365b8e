"""Parse trees: the `Tree` that users see, and the `Arena` that makes its children on demand."""

from lrgen.trees.tree.node import Tree
from lrgen.trees.tree.records import Arena

__all__ = ["Arena", "Tree"]
