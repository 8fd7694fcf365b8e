"""From the text of a `.g4` file to its syntax tree, by recursive descent."""

from __future__ import annotations

from typing import Literal

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import Call, run
from lrgen.readers.antlr.cursor import G4Cursor
from lrgen.readers.antlr.model import Alternative, Element, GrammarFile, LexerCommand, RuleSpec
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Mention

_STARTS_ELEMENT = frozenset(("name", "literal", "set", ".", "~", "(", "code"))


def parse_file(source: Source) -> GrammarFile:
    cursor = G4Cursor(source)
    file, mode = _heading(cursor), "DEFAULT_MODE"
    while cursor.word.kind != "end":
        if _declaration(cursor, file):
            continue
        if cursor.kind_after() == "name" and cursor.keyword("mode"):
            file.modes.append(cursor.name())
            mode = file.modes[-1].name
            cursor.expect(";")
        else:
            rule = _rule(cursor, mode)
            (file.lexer_rules if is_token_name(rule.name.name) else file.parser_rules).append(rule)
    return file


def is_token_name(name: str) -> bool:
    return name[:1].isupper()


def _heading(cursor: G4Cursor) -> GrammarFile:
    kind: Literal["lexer", "parser", "combined"] = "combined"
    if word := cursor.keyword("lexer", "parser"):
        kind = "lexer" if word.text == "lexer" else "parser"
    if not cursor.keyword("grammar"):
        raise cursor.unexpected("'grammar'", "an ANTLR 4 grammar begins as in: grammar Name;")
    file = GrammarFile(cursor.source, kind, cursor.name())
    cursor.expect(";")
    return file


def _declaration(cursor: G4Cursor, file: GrammarFile) -> bool:
    if cursor.take("options{"):
        file.options.update(cursor.options())
    elif word := cursor.take("tokens{") or cursor.take("channels{"):
        names = file.tokens if word.text == "tokens" else file.channels
        while not cursor.take("}"):
            names.append(cursor.name())
            if cursor.word.kind != "}":
                cursor.expect(",", "ANTLR 4 lists only names here, as in {A, B}")
    elif cursor.take("@"):
        file.code.append(cursor.named_action())
    elif cursor.keyword("import"):
        while True:
            name = cursor.name()
            file.imports.append(cursor.name() if cursor.take("=") else name)
            if not cursor.take(","):
                break
        cursor.expect(";")
    else:
        return False
    return True


def _rule(cursor: G4Cursor, mode: str) -> RuleSpec:
    first = cursor.word
    is_fragment = cursor.keyword("fragment") is not None
    while cursor.kind_after() == "name" and cursor.keyword("public", "private", "protected"):
        pass
    if cursor.word.kind != "name":
        raise cursor.unexpected("the name of a rule")
    name = cursor.name()
    rule, code = RuleSpec(name, (), name.span, is_fragment, mode), []
    cursor.take("arguments")
    while not cursor.take(":"):
        if cursor.keyword("returns", "locals"):
            cursor.expect("arguments")
        elif cursor.keyword("throws"):
            cursor.name()
            while cursor.take(","):
                cursor.name()
        elif cursor.take("options{"):
            rule.options.update(cursor.options())
        elif cursor.take("@"):
            code.append(cursor.named_action())
        else:
            raise cursor.unexpected(f"':' after '{name.name}'")
    rule.alternatives = run(_alternatives(cursor, 0))
    is_set = cursor.word.kind == "arguments"
    cursor.expect(";", "a set of characters belongs in a lexer rule" * is_set)
    while word := cursor.keyword("catch", "finally"):
        if word.text == "catch":
            cursor.expect("arguments")
        code.append(cursor.span(cursor.expect("code")))
    rule.span, rule.code = cursor.since(first), tuple(code)
    return rule


def _alternatives(cursor: G4Cursor, depth: int) -> Call[tuple[Alternative, ...]]:
    alternatives: list[Alternative] = []
    while not alternatives or cursor.take("|"):
        first, options, elements = cursor.word, cursor.element_options(), []
        while cursor.word.kind in _STARTS_ELEMENT:
            label = _label(cursor)
            is_block = cursor.word.kind == "("
            element = (yield _block(cursor, depth + 1)) if is_block else _atom(cursor)
            element.label = label
            if element.kind not in ("action", "predicate") and cursor.word.kind in ("?", "*", "+"):
                element.suffix = cursor.expect(cursor.word.kind).text
                element.greedy = not cursor.take("?")
            elements.append(element)
        alternative = Alternative(tuple(elements), cursor.since(first), options=options)
        if cursor.take("->"):
            alternative.commands = _commands(cursor)
        if cursor.take("#"):
            alternative.label = cursor.name()
        alternatives.append(alternative)
    return tuple(alternatives)


def _label(cursor: G4Cursor) -> Mention | None:
    sign = cursor.kind_after() if cursor.word.kind == "name" else ""
    if sign == ":":
        message = f"expected ';' before the rule '{cursor.word.text}'"
        raise GrammarError.of("syntax", message, cursor.since(cursor.word), "add ';' after this")
    if sign not in ("=", "+="):
        return None
    label = cursor.name()
    cursor.expect(sign)
    return label


def _block(cursor: G4Cursor, depth: int) -> Call[Element]:
    first = cursor.expect("(")
    check_nesting(depth, "this block", cursor.span(first))
    if cursor.take("options{"):
        cursor.options()
    while cursor.take("@"):
        cursor.named_action()
    cursor.take(":")
    alternatives = yield from _alternatives(cursor, depth)
    if not cursor.take(")"):
        raise cursor.unexpected("')'", f"the '(' is on line {cursor.span(first).line}")
    return Element("block", cursor.since(first), alternatives=alternatives)


def _atom(cursor: G4Cursor) -> Element:
    first = cursor.word
    if cursor.take("code"):
        is_predicate = cursor.take("?")
        element = Element("predicate" if is_predicate else "action", cursor.since(first))
        element.text = first.text[1:-1]
    elif cursor.take("."):
        element = Element("any", cursor.span(first))
    elif cursor.take("~"):
        is_list = cursor.take("(")
        members = [_member(cursor)]
        while is_list and not cursor.take(")"):
            cursor.expect("|", "'~' takes single tokens or characters, as in ~(A | B)")
            members.append(_member(cursor))
        return Element("not", cursor.since(first), members=tuple(members))
    elif not is_token_name(first.text) and cursor.take("name"):
        element = Element("rule", cursor.span(first), first.text)
        cursor.take("arguments")
    else:
        return _member(cursor)
    cursor.element_options()
    return element


def _member(cursor: G4Cursor) -> Element:
    first = cursor.word
    if cursor.take("set"):
        return Element("set", cursor.span(first), first.text)
    if cursor.take("literal"):
        element = Element("literal", cursor.span(first), first.text)
        if cursor.take(".."):
            last = cursor.expect("literal")
            ends = element, Element("literal", cursor.span(last), last.text)
            element = Element("range", cursor.since(first), members=ends)
    elif is_token_name(first.text) and cursor.take("name"):
        element = Element("token", cursor.span(first), first.text)
    else:
        raise cursor.unexpected("a token, a literal or a set")
    cursor.element_options()
    return element


def _commands(cursor: G4Cursor) -> tuple[LexerCommand, ...]:
    commands: list[LexerCommand] = []
    while not commands or cursor.take(","):
        name, argument = cursor.name(), None
        if cursor.take("("):
            word = cursor.take("number") or cursor.expect("name")
            argument = Mention(word.text, cursor.span(word))
            cursor.expect(")")
        commands.append(LexerCommand(name, argument))
    return tuple(commands)
