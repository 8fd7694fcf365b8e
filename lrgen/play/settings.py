"""What the command line gives the playground. The page cannot change any of it."""

from __future__ import annotations

from dataclasses import dataclass, field

from lrgen.base.limits import Limits
from lrgen.readers.lexer_files import LexerFiles
from lrgen.resolvers.chain import NAMED

DEFAULT_SECONDS = 30
DEFAULT_MEGABYTES = 2048


@dataclass(frozen=True, kw_only=True)
class PlaySettings:
    grammar_path: str | None = None
    grammar_text: str = ""
    """As it was at the start. What this text imports may be read, and no other file."""
    given_syntax: str | None = None
    lexer: str | None = None
    overrides: str | None = None
    resolvers: tuple[str, ...] = ()
    encoding: str | None = None
    backend: str | None = None
    limits: Limits = field(default_factory=Limits)
    seconds: float = DEFAULT_SECONDS
    megabytes: int = DEFAULT_MEGABYTES

    @property
    def lexer_files(self) -> LexerFiles:
        return LexerFiles(self.lexer, self.overrides)

    def resolver_chains(self) -> dict[str, tuple[str, ...]]:
        """The resolvers that the page can choose from. It sends a key, and never a path."""
        names = [*(name for name in NAMED if name != "ask"), *self.resolvers]
        chains: dict[str, tuple[str, ...]] = {name: (name,) for name in names}
        return chains | ({", ".join(self.resolvers): self.resolvers} if self.resolvers else {})
