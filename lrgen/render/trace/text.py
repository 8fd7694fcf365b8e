"""A trace as a table of text, and as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from lrgen.base.diagnostics import printable
from lrgen.base.errors import ParseError
from lrgen.grammar.model import RuleId
from lrgen.render.document.blocks import Sheet
from lrgen.render.text import ELLIPSIS, Json, columns, error_as_json, to_json
from lrgen.render.trace.narration import ConfigurationView, Narrator, StackView
from lrgen.runtime.trace import Trace

WIDEST_INPUT = 40


def tag_text(rules: tuple[RuleId, ...]) -> str:
    """`δ{7}`: a tag, with the rules that it postpones."""
    shown = [*map(str, rules[:4]), *[ELLIPSIS] * (len(rules) > 4)]
    return f"δ{{{','.join(shown)}}}"


def trace_sheet(trace: Trace, numbers: range) -> Sheet:
    """As in the textbooks, a row shows the stack and the input before its action."""
    narrator = Narrator(trace)
    rows: list[tuple[str, ...]] = []
    for number in numbers:
        now = narrator.before(number)
        states = [*map(_states_text, now.stacks), *["and more"] * now.more_stacks] or ["none left"]
        symbols = map(_symbols_text, now.stacks)
        rest = [_input_text(narrator, number, now)], [narrator.sentence(number)]
        rows += zip_longest([str(number)], states, symbols, *rest, fillvalue="")
    stack = "stacks" if trace.strategy == "glr" else "stack"
    return Sheet(rows, ("step", stack, "symbols", "input", "action"))


def trace_lines(trace: Trace, numbers: range) -> Iterator[str]:
    sheet = trace_sheet(trace, numbers)
    return columns([sheet.head, *((f"{n:>4}", *map(printable, rest)) for n, *rest in sheet.rows)])


def _states_text(stack: StackView) -> str:
    return " ".join([ELLIPSIS] * stack.cut + [str(cell.state) for cell in stack.cells])


def _symbols_text(stack: StackView) -> str:
    cells = (cell for cell in stack.cells if cell.symbol)
    symbols = [cell.symbol + (f":{tag_text(cell.tag)}" if cell.tag else "") for cell in cells]
    return " ".join([ELLIPSIS] * stack.cut + symbols)


def _input_text(narrator: Narrator, number: int, now: ConfigurationView) -> str:
    parts = [f"[{symbol} {words}]" if symbol else words for words, symbol in now.ahead]
    cut = now.more_ahead
    if cut and narrator.trace.strategy != "shift-first":  # only tokens lie ahead, so fill the room
        unread = range(narrator.step(number).position, len(narrator.tokens) + 1)
        parts = list(map(narrator.word, unread[: WIDEST_INPUT // 2]))
        cut = len(parts) < len(unread)
    while len(parts) > 1 and len(" ".join(parts)) > WIDEST_INPUT:
        parts.pop()
        cut = True
    return " ".join(parts + [ELLIPSIS] * cut)


def trace_as_json(trace: Trace, numbers: range) -> str:
    narrator = Narrator(trace)
    steps = (_step_as_json(narrator, number) for number in numbers)
    return run_as_json({"strategy": trace.strategy}, trace.error, steps)


def run_as_json(head: Json, error: ParseError | None, steps: Iterable[Json]) -> str:
    """Each step is encoded as it is made, since its text is much smaller than its objects."""
    head = head | {"accepted": error is None}
    if error:
        head["error"] = error_as_json(error)
    return f'{to_json(head)[:-1]}, "steps": [{", ".join(map(to_json, steps))}]}}'


def _step_as_json(narrator: Narrator, number: int) -> Json:
    step, names, strategy = narrator.step(number), narrator.grammar.names, narrator.trace.strategy
    entry: Json = {"step": number, "action": step.action}
    if step.action == "reduce":
        entry["rule"] = step.rule
        if strategy == "shift-first":
            entry["pure"] = step.pure
    terminal = None if step.terminal is None else names[step.terminal]
    entry.update(position=step.position, state=step.state, token=terminal)
    if step.target is not None:
        entry["target"] = step.target
    if step.passed_over and strategy != "glr":
        entry["postponed" if step.action == "delta-shift" else "passed_over"] = step.passed_over
    if step.kind:
        entry["kind"] = step.kind
        entry["candidates"] = [
            {"token": names[option.terminal]}
            if step.kind == "shift/shift"
            else {"reduce": option.rule, "postponed": option.depth > 0}
            for option in step.options
        ]
    if strategy == "glr":
        entry.update(forked=step.forked, merged=step.merged, packed=step.packed)
    entry["explanation"] = narrator.sentence(number)
    return entry | _configuration_as_json(narrator.after(number))


def _configuration_as_json(now: ConfigurationView) -> Json:
    stacks = [
        [
            {"state": state, "symbol": symbol or None} | ({"tag": tag} if tag else {})
            for state, symbol, _, tag in stack.cells
        ]
        for stack in now.stacks
    ]
    ahead = [{"text": words} | ({"subtree": name} if name else {}) for words, name in now.ahead]
    cut = now.more_stacks or now.more_ahead or any(stack.cut for stack in now.stacks)
    return {"stacks": stacks, "input": ahead, "abridged": cut}
