"""Operator precedence as data, so that it can change while a grammar and its table do not."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import chain, count, pairwise
from typing import Literal, NamedTuple, cast, get_args

from lrgen.base.diagnostics import Source
from lrgen.base.errors import check_choice
from lrgen.base.io.files import StrPath
from lrgen.base.io.lists import BadRow, ListFormat, ListRow, ListWord, read_list
from lrgen.base.io.text import read_source
from lrgen.grammar.accents import composed
from lrgen.resolvers.protocol import Candidate, Decision
from lrgen.trees.tokens import Token

Fixity = Literal["infixl", "infixr", "infix", "prefix", "postfix"]

_FIXITIES = get_args(Fixity)
_LEVEL = re.compile(r"-?[0-9]{1,9}")
_NAMES_COLUMN = "op(erator)?s?|symbols?|tokens?|names?"

_Key = tuple[str, str]  # infix, prefix or postfix; and the operator


class _Binding(NamedTuple):
    fixity: str
    level: int


def _key(fixity: str, operator: str) -> _Key:
    return "infix" if fixity.startswith("infix") else fixity, composed(operator)


class Operators:
    """A resolver that decides by the precedence and associativity of operators.

    `declarations` are triples such as `("infixl", 6, "+")`, as in `declare`. A declaration in the
    input, such as `infixl 6 +, -`, holds from there to the end of that input. Where an operator has
    no declaration, the resolver abstains.
    """

    def __init__(self, declarations: Iterable[tuple[Fixity, int, str]] = ()) -> None:
        self._table: dict[_Key, _Binding] = {}
        for declaration in declarations:
            self.declare(*declaration)

    @staticmethod
    def load(path: StrPath, *, encoding: str | None = None) -> Operators:
        """Read a declaration a line: `infixl 6 + -`, `infixl 6 +, -;` or `infixl,6,+,-`.

        `,` and `;` are operators where they stand alone, and so is `#` unless it begins a comment.
        Quotes make any of them an operator. Raises `FileError` for a bad line or an empty file.
        `encoding` is as in `load_grammar`.
        """
        return read_operators(read_source(path, encoding))

    def declare(self, fixity: Fixity, level: int, *operators: str) -> None:
        """Add or replace operators. The next decision sees them, even in a running parse.

        `fixity` is `infixl`, `infixr`, `infix`, `prefix` or `postfix`. A higher `level` binds
        tighter.
        """
        check_choice("fixity", fixity, _FIXITIES)
        self._table.update({_key(fixity, name): _Binding(fixity, level) for name in operators})

    def __call__(self, decision: Decision) -> Candidate | None:
        if decision.kind != "shift/reduce" or decision.candidates[0].postponed:
            return None
        current, *postponed = decision.candidates
        if (right := self._operator(decision, current)) is None:
            return None
        for candidate in postponed:
            if left := self._operator(decision, candidate):
                return candidate if _left_wins(decision, left, right) else current
        return None

    def _operator(self, decision: Decision, candidate: Candidate) -> tuple[Token, _Binding] | None:
        """A child of one word that is declared for the place that it has in the rule."""
        last = len(candidate.children) - 1
        for index, child in enumerate(candidate.children):
            word = child.head if child.symbol != candidate.symbol else None
            if word and (word.start, word.end) == (child.start, child.end):
                place = "prefix" if index == 0 else "postfix" if index == last else "infix"
                key = place, composed(word.text)
                if binding := _declared(decision).before(key, word) or self._table.get(key):
                    return word, binding
        return None


def _left_wins(
    decision: Decision, left: tuple[Token, _Binding], right: tuple[Token, _Binding]
) -> bool:
    (first, one), (second, other) = left, right
    if one.level != other.level:
        return one.level > other.level
    infix = {one.fixity, other.fixity} - {"prefix", "postfix"}
    if len(infix) > 1 or "infix" in infix:
        message = (
            f"cannot mix '{first.text}' ({one.fixity} {one.level}) "
            f"and '{second.text}' ({other.fixity} {other.level})"
        )
        raise decision.error(message, second, "add parentheses")
    return infix == {"infixl"}


class _InputDeclarations:
    """The declarations in one input, read once, as far as the parser has come."""

    def __init__(self) -> None:
        self._read = 0
        self._history: dict[_Key, list[tuple[int, _Binding]]] = {}

    def catch_up(self, decision: Decision) -> None:
        word, starts = decision.word, decision._arena.tokens.starts
        for position in range(self._read, decision.position):
            if (fixity := word(position)) in _FIXITIES and _LEVEL.fullmatch(word(position + 1)):
                entry = starts[position], _Binding(fixity, int(word(position + 1)))
                for at in count(position + 2, 2):
                    self._history.setdefault(_key(fixity, word(at)), []).append(entry)
                    if word(at + 1) != ",":
                        break
        self._read = max(self._read, decision.position)

    def before(self, key: _Key, use: Token) -> _Binding | None:
        entries = self._history.get(key, [])
        index = bisect_left(entries, use.start, key=lambda entry: entry[0])
        return entries[index - 1][1] if index else None


def _declared(decision: Decision) -> _InputDeclarations:
    if _InputDeclarations not in decision.memo:
        decision.memo[_InputDeclarations] = _InputDeclarations()
    declared: _InputDeclarations = decision.memo[_InputDeclarations]
    declared.catch_up(decision)
    return declared


def declares_operators(source: Source) -> bool:
    """`prefix to` is a word pair."""
    start = r"[^\w#]*+(?:infix[lr]\b|(?:infix|prefix|postfix)\W+\d+\W+?\S)"
    start += r"|[^#]*[,;\t][ \"]*+infix[lr]\b|\W*fixity\W+(?:level|prec)"  # in a table
    return any(re.match(start, line.text, re.IGNORECASE) for line in source.lines())


def read_operators(source: Source) -> Operators:
    hint = f"write {', '.join(_FIXITIES[:-1])} or postfix, a level and operators: infixl 6 + -"
    columns = "fixity|assoc(iativity)?|kind|type", "level|prec(edence)?|priority", _NAMES_COLUMN
    form = ListFormat("operator declaration", "operator", hint, columns, _declarations)
    return Operators(chain.from_iterable(read_list(source, form)))


def _declarations(row: ListRow) -> list[tuple[Fixity, int, str]]:
    """A line may have several, as an input may: `infixl 6 +; infixl 7 *`."""
    texts = row.bare_words()
    starts = [
        at
        for at, (fixity, level) in enumerate(pairwise(texts))
        if fixity.lower() in _FIXITIES and _LEVEL.fullmatch(level)
    ]
    if starts[:1] != [0]:
        has_bad_level = len(texts) > 2 and texts[0].lower() in _FIXITIES
        raise BadRow(hint=f"a level is a whole number, not '{texts[1]}'" if has_bad_level else "")
    found = []
    for start, end in pairwise([*starts, len(texts)]):
        if not (words := row.words[start + 2 : end]):
            raise BadRow
        _refuse_foreign_comment(words)
        fixity, level = cast(Fixity, texts[start].lower()), int(texts[start + 1])
        found += [(fixity, level, name) for word in words for name in _operators_in(word)]
    return found


def _operators_in(word: ListWord) -> list[str]:
    if word.is_quoted:
        return [word.text]
    if not word.text.strip(",;"):
        return [word.text.removesuffix(",") or word.text]
    if re.fullmatch(r"[<(\[{]+[,;][>)\]}]+,?", word.text):  # one operator, such as <,>
        return [word.text.removesuffix(",")]
    return [name for name in re.split("[,;]", word.text) if name]


def _refuse_foreign_comment(words: Sequence[ListWord]) -> None:
    """`--` and `//` are operators, but a list of operators does not go on as a sentence does."""
    for at, word in enumerate(words):
        if at and word.text in ("--", "//", "/*") and not word.is_quoted:
            rest = "".join("w" if w.text.isalpha() else "s" for w in words[at + 1 :])
            if re.search("www|wws", rest):
                hint = "begin a comment with #, or put the operator in quotes"
                raise BadRow(f"'{word.text}' may be an operator or begin a comment", word, hint)
            return
