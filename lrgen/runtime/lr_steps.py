"""An LR run that reports its steps, for traces. It reads them off the records of each token."""

from __future__ import annotations

from typing import Any

from lrgen.grammar.model import SymbolId
from lrgen.lr.table import Table
from lrgen.runtime.deterministic_loop import Stop
from lrgen.runtime.lr import LrRun
from lrgen.runtime.stacks import Frame
from lrgen.runtime.steps import Listener, Step, StepKind
from lrgen.trees.arena import RULE, record_after
from lrgen.trees.tokens import TokenList


class ReportingLrRun(LrRun):
    """The tokens must be settled, since a step that was reported cannot be taken back."""

    def __init__(self, table: Table, tokens: TokenList, listener: Listener) -> None:
        super().__init__(table, tokens)
        self.listener, self.top = listener, Frame()

    def advance(self) -> Stop:
        table, records, terminal = self.table, self.records, self.choose_category()
        node = len(records)
        stop = self.loop.take((terminal,))
        while node < len(records):
            rule = table.grammar.rules[records[node + RULE]]
            top, node = self.top.reduced(table, rule, node), record_after(records, node)
            others = table.options(self.top.state, terminal)[1][1:]
            details = {"rule": rule.number, "target": top.state, "passed_over": others}
            self.report("reduce", terminal, top, records=node, **details)
        top = self.top
        if stop in ("stuck", "endless"):
            self.report("error", terminal, top, records=node)
            return stop
        target, rules = table.options(top.state, terminal)
        if stop == "accept" or target is None:
            self.report("accept", terminal, top, records=node, passed_over=rules)
        else:
            top = Frame(target, terminal, ~top.end, top.end + 1, top)
            self.report("shift", terminal, top, records=node, target=target, passed_over=rules)
        return stop

    def report(self, action: StepKind, terminal: SymbolId, top: Frame, **details: Any) -> None:
        before, self.top = self.top, top
        column = terminal if terminal >= 0 else None
        self.listener(Step(action, before.end, before.state, column, stack=top, **details))
