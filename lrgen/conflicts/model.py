"""What a conflict report holds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from lrgen.base.io.edits import Edit
from lrgen.grammar.model import RuleId
from lrgen.lr.table import Action, Cell, Table

Sentence = tuple[str, ...]
"""Terminal names, without the end of input."""

Cause = Literal["ambiguity", "merging", "lookahead", "precedence", "undecided"]
"""- ambiguity: one sentence has two trees.
- merging: no one prefix allows both actions; the method merged contexts that LR(1) keeps apart.
- lookahead: the next token does not tell the actions apart, but a later one always does.
- precedence: one action always leads to a cell that precedence has emptied.
- undecided: the search found neither an ambiguity nor a proof that there is none.
"""


@dataclass(frozen=True, slots=True, eq=False)
class PartialDerivation:
    """A derivation tree that is expanded only as far as the conflict needs."""

    symbol: str
    rule: RuleId | None = None
    """None for a leaf: a terminal, a nonterminal that may be anything, or `MARK`."""
    children: tuple[PartialDerivation, ...] = ()
    words: tuple[str, ...] = ()
    """For a leaf, the terminals that stand for it in the sentence."""

    def leaves(self) -> Iterator[PartialDerivation]:
        todo = [self]
        while todo:
            node = todo.pop()
            if node.rule is None:
                yield node
            todo += reversed(node.children)


MARK = PartialDerivation("•")
"""The leaf that shows where the parser is when it meets the conflict."""


@dataclass(frozen=True, slots=True)
class ExampleParse:
    """A sentence for which one of the cell's actions is right."""

    action: Action
    sentence: Sentence
    position: int
    """How many terminals come before the conflict."""
    derivation: PartialDerivation
    """The smallest subtree that shows what the action does. In a unifying counterexample, both
    derivations have the same root symbol and the same leaves."""


@dataclass(frozen=True, slots=True)
class Example:
    ambiguous: bool
    """Whether the counterexample is unifying: one sentence, whose two trees part at the cell."""
    sentence: Sentence
    """The first parse's sentence. With no parse, just the terminals that lead to the cell."""
    position: int
    parses: tuple[ExampleParse, ...]
    """Usually two. An action that is right for no sentence has none."""

    @property
    def shares_prefix(self) -> bool:
        """Whether two parses agree up to the conflict. They do unless the cause is `merging`."""
        prefixes = {parse.sentence[: parse.position] for parse in self.parses}
        return len(self.parses) == 2 and len(prefixes) == 1


@dataclass(frozen=True, slots=True)
class Conflict:
    cell: Cell
    cause: Cause
    example: Example
    rules: tuple[RuleId, ...]
    """The rules that the cell reduces by, then those whose items it shifts."""


@dataclass(frozen=True, slots=True)
class ParseChange:
    """A sentence that a fix makes the parser treat differently."""

    sentence: Sentence
    before: PartialDerivation | None
    """The part of its tree that changes; None if the sentence is rejected."""
    after: PartialDerivation | None
    by_glr: bool = False


@dataclass(frozen=True, slots=True)
class Fix:
    """A change that removes conflicts of a group, adds none, and leaves no rule unreachable."""

    kind: Literal["precedence", "method", "rewrite"]
    advice: str
    """What to do, and which derivation then wins."""
    lines: tuple[str, ...]
    """The new declarations and the changed rules, or an option such as `--method ielr`."""
    safe: bool = False
    """Whether the parser takes the same action everywhere, before and after."""
    removes: tuple[int, int] = (0, 0)
    """The shift/reduce and reduce/reduce conflicts that go, those of other groups included."""
    change: ParseChange | None = None
    """If it is not safe, an example of what changes."""
    edits: tuple[Edit, ...] = ()
    """To the text of the grammar's file. There are none if it must be made by hand."""
    note: str = ""
    """What else to know before applying it."""
    kept_shifts: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    """If it only confirms LR's default, the state and terminal of each cell that it is for."""


@dataclass(frozen=True, slots=True)
class ConflictGroup:
    """Conflicts that share a cause."""

    cause: Cause
    title: str
    """The question that the parser cannot answer, such as `Reduce VP or PP, or shift prep?`."""
    explanation: str
    """Two or three plain sentences on what the parser cannot tell."""
    conflicts: tuple[Conflict, ...]
    """The one with the best example first."""
    fixes: tuple[Fix, ...]
    why_no_fix: str = ""
    """If there is none: why, and what rewriting would help."""


@dataclass(frozen=True, slots=True)
class ConflictReport:
    table: Table
    groups: tuple[ConflictGroup, ...]
    """Largest first."""
    omitted: int
    """The conflicting cells past the limit, which have no entry."""
    steps: int
    budget: int
    starved: int = 0
    """The undecided cells whose search the budget cut short. A larger one is unlikely to decide
    the others."""

    @property
    def conflicts(self) -> list[Conflict]:
        """One for each cell, by state."""
        found = [conflict for group in self.groups for conflict in group.conflicts]
        ids = self.table.grammar.ids
        return sorted(found, key=lambda c: (c.cell.state, ids[c.cell.terminal]))

    @property
    def fixes(self) -> dict[str, Fix]:
        """By id: `2a` is the first fix of the second group."""
        return {
            fix_id(number, index): fix
            for number, group in enumerate(self.groups, 1)
            for index, fix in enumerate(group.fixes)
        }


def fix_id(group: int, index: int) -> str:
    return f"{group}{chr(ord('a') + index)}"
