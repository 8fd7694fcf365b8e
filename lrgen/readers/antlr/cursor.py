"""A position among the words of a `.g4` file, and the phrases that occur at several levels."""

from __future__ import annotations

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError
from lrgen.readers.antlr.lexemes import G4Word, words_of
from lrgen.readers.antlr.model import Options
from lrgen.readers.builder import Mention

_DESCRIPTIONS = {
    "end": "the end of the file",
    "name": "a name",
    "literal": "a literal",
    "code": "code in braces",
    "arguments": "code in brackets",
}


class G4Cursor:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.words = words_of(source)
        self.at = 0

    @property
    def word(self) -> G4Word:
        return self.words[self.at]

    def kind_after(self) -> str:
        """The kind of the word after the current one."""
        return self.words[min(self.at + 1, len(self.words) - 1)].kind

    def take(self, kind: str) -> G4Word | None:
        word = self.words[self.at]
        if word.kind != kind:
            return None
        self.at += 1
        return word

    def keyword(self, *names: str) -> G4Word | None:
        return self.take("name") if self.word.text in names else None

    def expect(self, kind: str, hint: str = "") -> G4Word:
        if word := self.take(kind):
            return word
        raise self.unexpected(_DESCRIPTIONS.get(kind, f"'{kind}'"), hint)

    def unexpected(self, wanted: str, hint: str = "") -> GrammarError:
        word = self.word
        found = f"'{word.text[:40]}'" if word.kind == "name" else _DESCRIPTIONS.get(word.kind)
        message = f"expected {wanted}, not {found or repr(word.text[:40])}"
        return GrammarError.of("syntax", message, self.span(word), hint)

    def span(self, word: G4Word) -> Span:
        return Span(self.source, word.start, word.end)

    def since(self, first: G4Word) -> Span:
        """From a word to the last one taken. If none was taken since, that last one alone."""
        last = self.words[self.at - 1]
        return Span(self.source, min(first.start, last.start), last.end)

    def name(self) -> Mention:
        word = self.expect("name")
        return Mention(word.text, self.span(word))

    def options(self) -> Options:
        """What follows `options {`."""
        options = {}
        while not self.take("}"):
            name = self.name().name
            self.expect("=")
            options[name] = self._value()
            self.expect(";")
        return options

    def element_options(self) -> Options:
        """`<assoc=right>`, if it comes next."""
        options: Options = {}
        if self.take("<"):
            while not self.take(">"):
                if options:
                    self.expect(",")
                name = self._value()
                options[name.name] = self._value() if self.take("=") else Mention("", name.span)
        return options

    def named_action(self) -> Span:
        """What follows the `@` of `@lexer::members {...}`."""
        self.name()
        if self.take("::"):
            self.name()
        return self.span(self.expect("code"))

    def _value(self) -> Mention:
        first = self.word
        if self.take("literal") or self.take("code"):
            return Mention(first.text[1:-1], self.span(first))
        if self.take("number"):
            return Mention(first.text, self.span(first))
        names = [self.name().name]
        while self.take("."):
            names.append(self.name().name)
        return Mention(".".join(names), self.since(first))
