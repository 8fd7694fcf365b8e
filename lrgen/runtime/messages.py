"""Putting into words a rejected input, and a conflict that LR passed over.

`native/standalone/messages.hpp` is the twin.
"""

from __future__ import annotations

import re

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic, Span, listing, plural, with_lazy_hint
from lrgen.base.errors import ParseError
from lrgen.base.limits import flag_of
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import END, Grammar
from lrgen.grammar.wording import LINE_BREAK_NAME, wording_of
from lrgen.lexing.matching import is_word_character
from lrgen.lexing.unfinished import unfinished_at
from lrgen.lr.table import Table
from lrgen.readers.lexer_files import missing_lexer_hint
from lrgen.runtime.hints import LOOK_BACK, expectation, misspelt_before, misspelt_here, open_pair
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.trail import ReadTokens
from lrgen.trees.tokens import UNCLOSED, TokenList

_OTHER_STRATEGIES = "the glr and shift-first strategies try every action"
_QUOTE = r"\w{0,3}[\"'`]"
_BAD_DIGITS = "it is incomplete or out of range"
_ON_ITS_LINE = "it is not closed on its line"
_UNTIL_THE_END = "the input ends before it is closed"


def parse_error(
    grammar: Grammar,
    tokens: TokenList,
    outcome: Outcome,
    tagged: bool,
    read: ReadTokens | None = None,
    count: int | None = None,
    note: str = "",
) -> ParseError:
    """The error at the token `outcome.position`. Its hint is worded when it is first read.

    The parser had taken the first `count` tokens of `read`; by default, as many as that position.
    Recovery gives its repaired tokens there, and in the `note` what it did.
    """
    at = outcome.position
    count = at if count is None else count
    terminals = sorted(outcome.expected)
    if terminals[:1] == [END]:
        terminals.append(terminals.pop(0))
    if parts.ERROR_RULES and grammar.error_token and grammar.error_token in terminals:
        terminals.remove(grammar.error_token)
    span, refused, text = tokens.span(at), tokens.categories(at), tokens.text(at)
    code, message, fixed = "syntax", f"unexpected {_quoted(span)}", ""
    if parts.AMBIGUITY and tokens.overlaps:
        read = None
    if parts.AMBIGUITY and outcome.unsure:
        note = f"; not every reading was tried, because of {flag_of('forest_nodes')}{note}"
    if outcome.endless:
        code, fixed = "endless-reductions", _OTHER_STRATEGIES
        message = "the defaults at this grammar's conflicts make LR reduce forever here"
    elif refused == (END,):
        message = "unexpected end of input"
    elif refused:
        name = wording_of(grammar).shown[refused[0]] if not text.isprintable() or not text else ""
        if not text or name == LINE_BREAK_NAME:
            message = "unexpected " + re.sub("^an? ", "", name)
    elif parts.MODES and tokens.faults.get(span.start) == UNCLOSED:
        noun = "string" if re.match(_QUOTE, text) else wording_of(grammar).unclosed
        code, message, fixed = "unclosed", f"unterminated {noun}", _UNTIL_THE_END
    elif tokens.faults.get(span.start):
        code, message = "unwanted-gap", f"no text may be skipped at {_quoted(span)}"
    elif parts.INDENTATION and grammar.lexer.indentation and not text:
        message = "this indentation matches no enclosing level"
    else:
        code, message = "unknown-token", _unknown(grammar, span, tagged)
        if text.isspace() and not (grammar.lexer.skips or grammar.lexer.modes):
            note = r"; to skip blanks, add %skip /\s+/ to the grammar" + note
    if parts.DELIMITED and read and read.runtimes.lexer.scans and not fixed:
        found = _unfinished(read, count, span, is_unknown=code == "unknown-token")
        message, span, fixed = found or (message, span, "")

    def hint() -> str:
        wording, expected = wording_of(grammar), mask_of(terminals)
        previous = -1 if not read else mask_of(read.tokens.categories(count - 1)) if count else 1
        cause = ""
        if parts.NEAR_MISSES and not tagged:
            cause = misspelt_here(wording, text, expected, refused)
            if read and not cause:
                cause = misspelt_before(wording, read, count, refused)
        if read and not cause:
            cause = open_pair(wording, read, count, expected, refused)
        advice = expectation(wording, expected, previous) + cause + note
        if parts.BUILDER and code == "unknown-token" and not tagged:
            advice += missing_lexer_hint(grammar)  # which lists a folder
        return advice

    diagnostic = Diagnostic("error", code, message, span, fixed + note)
    names = tuple(map(grammar.names.__getitem__, terminals))
    return ParseError(diagnostic if fixed else with_lazy_hint(diagnostic, hint), names)


def _unfinished(
    read: ReadTokens, count: int, span: Span, is_unknown: bool
) -> tuple[str, Span, str] | None:
    """The message, place and hint for a broken string or comment at an error or just before it."""
    lexer, source, text = read.runtimes.lexer, span.source, span.source.text
    lexicon, tokens = lexer.lexicon(text), read.tokens
    recent = *map(tokens.span, range(count)[-LOOK_BACK:]), span
    tries = [(token.start, token.end, 0) for token in recent if token.start < token.end]
    tries += [(span.start, 0, mode) for mode in range(len(lexicon.dfa.starts) * is_unknown)]
    for start, end, mode in tries:
        if (found := unfinished_at(lexicon, text, start, end, mode)) and found.stop >= span.start:
            break
    else:
        is_in_mode = is_unknown and len(lexicon.dfa.starts) > 1
        if parts.MODES and is_in_mode and text.startswith(("\r", "\n"), span.start):
            after = tokens.ends[count - 1] if count else 0
            after = max(after, text.rfind("\n", after, span.start))
            if quote := re.compile("[\"'`]").search(text, after, span.start):
                return "unterminated string", Span(source, quote.start(), span.start), _ON_ITS_LINE
        return None
    stop, escape, terminal = found
    noun = "string"
    if not terminal:
        noun = "comment"
    elif terminal < lexicon.more and not mode and not re.match(_QUOTE, text[start : start + 4]):
        noun = re.sub("^an? ", "", wording_of(lexer.grammar).shown[terminal])
    is_at_line_end = text[stop : stop + 1] in "\r\n"
    if escape >= 0 and not (is_at_line_end and stop == escape + 1):
        place = Span(source, escape, stop + (is_word_character(text[stop]) or stop == escape + 1))
        hint = "a backslash itself is written \\\\" if stop == escape + 1 else _BAD_DIGITS
        return f"bad escape {_quoted(place)} in this {noun}", place, hint
    if is_at_line_end:
        hint = _ON_ITS_LINE if stop < len(text) else _UNTIL_THE_END
        return f"unterminated {noun}", Span(source, start, stop), hint
    place = Span(source, stop, stop + 1)
    line = source.locate(start)[0]
    return f"{_quoted(place)} cannot stand in this {noun}", place, f"it begins on line {line}"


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
