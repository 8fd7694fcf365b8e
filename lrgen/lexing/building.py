"""From a grammar's lexer specification to its `Lexicon`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.grammar.accents import FORMS, Form, composed, with_forms
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.lexer_spec import LexMode, LexRule
from lrgen.grammar.model import END, Grammar
from lrgen.grammar.regex.bounded import bounded_pattern
from lrgen.grammar.regex.dfa import ASCII, UNICODE, Dfa, build_dfa
from lrgen.grammar.regex.nfa import ASSERTED, Nfa
from lrgen.grammar.regex.ordered import OrderedNfa, tests_end
from lrgen.grammar.regex.patterns import parse_pattern, patterns_of, pieces_of
from lrgen.grammar.regex.pushdown import Pushdown
from lrgen.lexing.lexicon import (
    AT_END,
    IF_KEPT,
    IS_ERROR,
    NO_MATCH,
    SKIPPED_TEXT,
    UNSURE,
    Lexicon,
    Matcher,
)
from lrgen.lexing.matching import Matching, is_word_character
from lrgen.lexing.rivals import has_rivals, ties_of

_LITERAL, _PATTERN, _SKIP = range(3)
_Irregular = dict[int, tuple[re.Pattern[str] | Pushdown, ...]]
_BLANK_FIRST = " a\"'\n"


class Spelling(NamedTuple):
    """What a matcher matches."""

    mode: int
    text: str
    is_literal: bool
    is_caseless: bool = False
    span: Span | None = None


def build_lexicon(grammar: Grammar, forms: tuple[Form, ...] = FORMS) -> Lexicon:
    """With literals in these Unicode normal forms too. With none, it is for ASCII text only."""
    grammar = _with_forms(grammar, forms)
    names = grammar.lexer.names_of_skips
    spelt = list(spelt_matchers(grammar))
    matchers, spellings = [matcher for matcher, _ in spelt], [spelling for _, spelling in spelt]
    dfa, irregular = _automaton(grammar, spelt, UNICODE if forms else ASCII)
    words = set(map(composed, grammar.lexer.reserved))
    reserved = mask_of(m.terminal for m, s in spelt if s.is_literal and composed(s.text) in words)
    more = grammar.terminal_count
    lexicon = Lexicon(dfa, matchers, more, [], irregular, names, reserved, 0, True, frozenset())
    patterns = {n for n, (m, s) in enumerate(spelt) if not s.is_literal and END < m.terminal < more}
    broad = 0
    for mode in range(len(dfa.starts)):
        found = Matching(lexicon, _BLANK_FIRST).candidates(0, mode, -1)
        broad |= mask_of(matchers[number].terminal for _, number in found if number in patterns)
    for number, spelling in enumerate(
        spellings if patterns and not grammar.lexer.ordered_patterns else ()
    ):
        if spelling.is_literal and (forms or spelling.text.isascii()):
            guards = tuple(_guards(lexicon, spelling, patterns))
            matchers[number] = matchers[number]._replace(guards=guards)
    by_accepts = {numbers: _verdict(lexicon, spellings, numbers) for numbers in set(dfa.accepts)}
    verdicts = [UNSURE if s in dfa.questions else by_accepts[n] for s, n in enumerate(dfa.accepts)]
    lexicon = replace(lexicon, verdicts=verdicts, ordinary=((1 << more) - 2) & ~broad)
    return replace(lexicon, has_rivals=has_rivals(lexicon), ties=ties_of(lexicon))


def check_patterns(grammar: Grammar) -> None:
    """Raise now the `LimitError` that would otherwise wait for the first input."""
    if any(patterns_of(grammar)):
        build_lexicon(grammar)


def patterns_needing_re(grammar: Grammar, lexicon: Lexicon) -> Iterator[tuple[str, Span | None]]:
    """A description of each, with its span."""
    for number, (matcher, spelling) in enumerate(spelt_matchers(_with_forms(grammar, FORMS))):
        if number in lexicon.irregular and not lexicon.pushdown_code(number):
            symbol = grammar.symbols[matcher.terminal % lexicon.more]
            owner = symbol.name if matcher.terminal % lexicon.more else "skipped text"
            whose = "" if symbol.anonymous else f" of {owner}"
            yield f"the pattern /{spelling.text}/{whose}", spelling.span


def spelt_matchers(grammar: Grammar) -> Iterator[tuple[Matcher, Spelling]]:
    """In the order of their numbers."""
    spec, names = grammar.lexer, grammar.lexer.names_of_skips
    spans = {(terminal, pattern): span for terminal, pattern, span in patterns_of(grammar)}
    soft = set(map(composed, spec.soft))
    for mode, its in enumerate(spec.modes or _one_mode(grammar)):
        for index, rule in enumerate(its.rules):
            symbol = grammar.symbols[rule.terminal or END]
            terminal = grammar.terminal_count if rule.more else rule.terminal or END
            push = -1 if rule.push is None else rule.push
            name = names.index(rule.name) if rule.name else -1
            cut = 0 if rule.keep is None else rule.keep + (rule.keep >= 0)
            literals = () if rule.pattern else filter(None, symbol.literals)
            spellings = [Spelling(mode, text, True, text in symbol.caseless) for text in literals]
            for pattern in [rule.pattern] if rule.pattern else symbol.patterns:
                spellings.append(Spelling(mode, pattern, False, span=spans[rule.terminal, pattern]))
            for spelling in spellings:
                is_hard = spelling.is_literal and composed(spelling.text) not in soft
                is_hard |= not spec.ignores_parser and _is_command_on_literal(rule)
                rank = _LITERAL if is_hard else _PATTERN if terminal else _SKIP
                rank = index if spec.ignores_parser else rank
                matcher = Matcher(
                    terminal,
                    symbol.priority,
                    rank,
                    spelling.is_literal,
                    mode,
                    rule.pops,
                    push,
                    name,
                    cut,
                    IS_ERROR * rule.error,
                    then=rule.then,
                )
                yield matcher, spelling
                if spec.ordered_patterns and not spelling.is_literal and tests_end(spelling.text):
                    yield matcher._replace(rank=rank - len(its.rules)), Spelling(mode, "", False)
        if last := its.at_end:
            push, flags = -1 if last.push is None else last.push, AT_END | IS_ERROR * last.error
            flags |= IF_KEPT * last.more
            matcher = Matcher(last.terminal or END, 0, 0, False, mode, last.pops, push, flags=flags)
            yield matcher, Spelling(mode, "", False)


def _with_forms(grammar: Grammar, forms: tuple[Form, ...]) -> Grammar:
    return grammar if grammar.lexer.ordered_patterns else with_forms(grammar, forms)


def _is_command_on_literal(rule: LexRule) -> bool:
    """As in `"*/" -> skip, pop`, which a reader gives as a pattern."""
    has_command = rule.terminal or rule.more or rule.pops or rule.push is not None
    parts = parse_pattern(rule.pattern) if has_command and rule.pattern else ()
    return bool(parts) and all(str(operator) == "LITERAL" for operator, _ in parts)


def _one_mode(grammar: Grammar) -> tuple[LexMode]:
    spec = grammar.lexer
    names = spec.skip_names or [""] * len(spec.skips)
    skips = [LexRule(None, *pair) for pair in zip(spec.skips, names, strict=True)]
    return (LexMode("main", (*map(LexRule, grammar.terminals[1:]), *skips)),)


def _automaton(
    grammar: Grammar, spelt: list[tuple[Matcher, Spelling]], alphabet: int
) -> tuple[Dfa, _Irregular]:
    """If assertions or lazy repeats make it too large, their patterns are left to `re`. Ordered
    patterns become pushdowns instead."""
    masks = [*(1 << matcher.terminal for matcher, _ in spelt), 1 << grammar.terminal_count]
    first_match, is_ordered = grammar.lexer.first_match, grammar.lexer.ordered_patterns

    def build(nfa: Nfa) -> tuple[Dfa, _Irregular]:
        irregular: _Irregular = {}
        for number, (_, (mode, text, is_literal, is_caseless, span)) in enumerate(spelt):
            while len(nfa.starts) <= mode:
                nfa.add_mode()
            if not text:  # the end of input
                continue
            if is_literal:
                nfa.add_literal(number, text, is_caseless)
            elif not nfa.add_pattern(number, text, span, first_match):
                variants = [text] if first_match else _from_each_alternative(text)
                irregular[number] = tuple(bounded_pattern(v, alphabet) for v in variants)
            elif nfa.lazy and not (first_match or is_ordered):
                # so that no alternative cuts a later one short
                for variant in _from_each_alternative(text)[1:]:
                    nfa.add_pattern(number, variant, span)
        while len(nfa.starts) < len(grammar.lexer.modes):
            nfa.add_mode()
        if isinstance(nfa, OrderedNfa):
            irregular = {number: (pushdown,) for number, pushdown in nfa.pushdowns.items()}
        return build_dfa(nfa, alphabet, masks), irregular

    try:
        return build(extended := OrderedNfa(True) if is_ordered else Nfa(extended=True))
    except LimitError:
        if not extended.can_be_simplified():
            raise
    return build(OrderedNfa(False) if is_ordered else Nfa())


def _from_each_alternative(pattern: str) -> list[str]:
    """`re` takes the first alternative that matches. So in each variant, one more fails."""
    flags = re.match(r"(?:\(\?[a-zL]+\))*", pattern)
    starts, at, depth = [flags.end() if flags else 0], 0, 0
    for piece, depth_after in (*pieces_of(pattern), (None, 0)):
        between = range(at, piece.start() if piece else len(pattern))
        starts += (bar + 1 for bar in between if pattern[bar] == "|" and not depth)
        at, depth = piece.end() if piece else at, depth_after
    variants = [pattern]
    for count, start in enumerate(() if pattern.endswith("(?=)") else starts[:-1]):
        cut = start + len("(?!)") * count
        variants.append(f"{variants[-1][:cut]}(?!){variants[-1][cut:]}")
    return variants


def _guards(lexicon: Lexicon, literal: Spelling, patterns: set[int]) -> Iterator[tuple[int, int]]:
    """The patterns that match a keyword, or its last word, and so could go on after it."""
    text, size = literal.text, 0
    while size < len(text) and is_word_character(text[~size]):
        size += 1
    last_word = text[-size:] if text[:-size][-1:].isspace() else text
    for word in dict.fromkeys((text, last_word)) if size else ():
        terminals = set()
        for case in {word, word.lower(), word.upper()} if literal.is_caseless else [word]:
            found = Matching(lexicon, case).candidates(0, literal.mode, -1)
            whole = (number for end, number in found if end == len(case) and number in patterns)
            terminals |= {lexicon.matchers[number].terminal for number in whole}
        yield from ((len(word), terminal) for terminal in sorted(terminals))


def _verdict(lexicon: Lexicon, spellings: list[Spelling], numbers: tuple[int, ...]) -> int:
    """That of a state that accepts for these matchers."""
    if ASSERTED in numbers:
        return UNSURE
    for number in numbers:
        matcher = lexicon.matchers[number]
        guards_last_word = any(back < len(spellings[number].text) for back, _ in matcher.guards)
        if matcher.priority or guards_last_word or number in lexicon.irregular:
            return UNSURE
    ranked = sorted({(lexicon.matchers[n].rank, lexicon.matchers[n].terminal) for n in numbers})
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
        return UNSURE
    return ranked[0][1] or SKIPPED_TEXT if ranked else NO_MATCH
