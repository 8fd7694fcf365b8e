"""The resolver that asks the user."""

from __future__ import annotations

import sys
from contextlib import suppress

from lrgen.base.diagnostics import printable
from lrgen.resolvers.protocol import Candidate, Decision
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_MOST_CHARACTERS = 40


def ask(decision: Decision) -> Candidate | None:
    """Show the readings on standard error, and read a number. An empty answer abstains."""
    source = decision._arena.tokens.source.text

    def text(part: Tree | Token) -> str:
        words = " ".join(source[part.start : part.end].split())
        half = _MOST_CHARACTERS // 2
        return words if len(words) <= _MOST_CHARACTERS else f"{words[:half]}...{words[-half:]}"

    candidates = decision.candidates
    start = min((c.children[0].start for c in candidates if c.children), default=len(source))
    lines = [f"Which reading? ({decision.kind})"]
    for number, candidate in enumerate(candidates, 1):
        before = []
        for part in candidate.left():
            if part.start < start:
                break
            before.append(text(part))
        inside = " ".join([candidate.symbol, *map(text, candidate.children)])
        reading = [*before[::-1], f"[{inside}]", *map(text, candidate.following)]
        lines.append(printable(f"  {number}. {' '.join(reading)}    ({candidate})"))
    choices = {str(number): candidate for number, candidate in enumerate(candidates, 1)}
    question = (ask, decision.position, *lines)  # backing up or a hand-over can bring it back
    if question not in decision.memo:
        print(*lines, sep="\n", file=sys.stderr)
    while question not in decision.memo:
        print(f"1-{len(choices)}, or Enter to pass: ", end="", file=sys.stderr, flush=True)
        answer = _read_answer().strip()
        if not answer or answer in choices:
            decision.memo[question] = answer
    return choices.get(decision.memo[question])


def _read_answer() -> str:
    """If standard input is used up, as when it held the text, the terminal is asked instead."""
    line = sys.stdin.readline() if sys.stdin else ""
    if not line and sys.stderr.isatty() and not (sys.stdin and sys.stdin.isatty()):
        with suppress(OSError), open("CON" if sys.platform == "win32" else "/dev/tty") as terminal:
            line = terminal.readline()
    if not line.endswith("\n"):
        print(file=sys.stderr)
    return line
