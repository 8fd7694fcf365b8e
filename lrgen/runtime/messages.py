"""Putting into words a rejected input, and a conflict that LR passed over."""

from __future__ import annotations

from lrgen.base.diagnostics import Diagnostic, Span, did_you_mean, listing, plural
from lrgen.base.errors import ParseError
from lrgen.base.limits import flag_of
from lrgen.grammar.model import END, Grammar
from lrgen.lr.table import Table
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import UNCLOSED, UNWANTED_GAP, TokenList

_BAD_DEDENT = "this indentation matches no enclosing level"
_FAULTS = {
    UNCLOSED: ("unclosed", "the input ends inside {}"),
    UNWANTED_GAP: ("unwanted-gap", "no text may be skipped at {}"),
}
_OTHER_STRATEGIES = "the glr and shift-first strategies try every action"


def parse_error(grammar: Grammar, tokens: TokenList, outcome: Outcome, tagged: bool) -> ParseError:
    writable = (terminal for terminal in outcome.expected if terminal != grammar.error_token)
    terminals = sorted(writable, key=lambda terminal: (terminal == END, terminal))
    span = tokens.span(outcome.position)
    shown = ("end of input" if t == END else grammar.names[t] for t in terminals)
    hint = f"expected {listing(shown, 'or')}" if terminals else "nothing can follow here"
    code, message = "syntax", f"unexpected {_quoted(span)}"
    if outcome.endless:
        code, hint = "endless-reductions", _OTHER_STRATEGIES
        message = "the defaults at this grammar's conflicts make LR reduce forever here"
    elif tokens.kinds[outcome.position] == END:
        message = "unexpected end of input"
    elif fault := not tokens.categories(outcome.position) and tokens.faults.get(span.start):
        code, message = _FAULTS[fault]
        message = message.format(_quoted(span))
    elif span.start == span.end and (
        grammar.lexer.indentation or tokens.categories(outcome.position)
    ):
        kind = tokens.kinds[outcome.position]
        message = f"unexpected {grammar.names[kind]}" if kind > 0 else _BAD_DEDENT
    elif not tokens.categories(outcome.position):
        code, message = "unknown-token", _unknown(grammar, span, tagged)
        words = (word for terminal in terminals for word in grammar.symbols[terminal].literals)
        text = tokens.text(outcome.position)
        if text.isspace() and not (grammar.lexer.skips or grammar.lexer.modes):
            hint += r"; to skip blanks, add %skip /\s+/ to the grammar"
        elif len(text) < 40 and (close := did_you_mean(text, words)):
            hint += f"; {close}"
    if outcome.unsure:
        hint += f"; not every reading was tried, because of {flag_of('forest_nodes')}"
    names = tuple(grammar.names[terminal] for terminal in terminals)
    return ParseError(Diagnostic("error", code, message, span, hint), names)


def _quoted(span: Span) -> str:
    text = span.source.text[span.start : min(span.end, span.start + 41)]
    return f"'{text[:37]}...'" if len(text) > 40 else f"'{text}'"


def _unknown(grammar: Grammar, span: Span, tagged: bool) -> str:
    if tagged:
        return f"{_quoted(span)} is not word/TERMINAL with a terminal of the grammar"
    if grammar.lexer.splits_words:
        return f"unknown word {_quoted(span)}"
    return f"no token matches {_quoted(span)}"


def passed_over_conflict(table: Table, tokens: TokenList, outcome: Outcome) -> Diagnostic:
    """The warning for an LR run that met conflicts. It shows the first."""
    grammar = table.grammar
    state, terminal, position, _ = next(iter(outcome.conflicts.values()))
    if terminal < 0:
        kind, taken = "shift/shift", f"took the word as {grammar.names[~terminal]}"
    else:
        target, rules = table.options(state, terminal)
        kind = "reduce/reduce" if target is None else "shift/reduce"
        winner, *losers = (f"rule {rule} ({grammar.rule_text(rule)})" for rule in rules)
        if target is None:
            taken = f"reduced by {winner}, not {listing(losers, 'or')}"
        else:
            verb = "accepted" if terminal == END else "shifted"
            taken = f"{verb} instead of reducing by {listing([winner, *losers], 'or')}"
    message = f"LR passed over a {kind} conflict in state {state}: it {taken}"
    if more := sum(met.times for met in outcome.conflicts.values()) - 1:
        message += f"; {plural(more, 'more conflict')} followed"
    return Diagnostic("warning", "conflict", message, tokens.span(position), _OTHER_STRATEGIES)
