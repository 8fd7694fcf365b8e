"""Outside knowledge for shift-first's decisions: the protocol, and the resolvers that come with it.

The names in `__all__` are public.
"""

from lrgen.resolvers.asking import ask
from lrgen.resolvers.attachment import AttachmentModel
from lrgen.resolvers.operators import Operators
from lrgen.resolvers.pairs import WordPairs
from lrgen.resolvers.protocol import Candidate, Decision, Resolver, Veto
from lrgen.resolvers.structural import high, low, minimal

__all__ = [
    "AttachmentModel",
    "Candidate",
    "Decision",
    "Operators",
    "Resolver",
    "Veto",
    "WordPairs",
    "ask",
    "high",
    "low",
    "minimal",
]
