"""The predicates of `protobuf/protobuf3` in grammars-v4: `Parser(grammar, predicates=PREDICATES)`.

Whether a type is a message or an enum depends on its declaration, which may come later in the file.
"""

from collections.abc import Sequence
from functools import lru_cache

from lrgen import PredicateContext, Token

Path = tuple[str, ...]

_INTEGERS = {
    f"{kind}{bits}" for kind in ("int", "uint", "sint", "fixed", "sfixed") for bits in (32, 64)
}
_BUILT_IN = {*_INTEGERS, "double", "float", "bool", "string", "bytes", "true", "false"}


@lru_cache(maxsize=1)
def outline(tokens: Sequence[Token]) -> tuple[dict[Path, str], list[Path]]:
    """The keyword that declares each name, and for each token the names around it."""
    declared, scopes, stack = dict[Path, str](), list[Path](), list[Path]([()])
    for index, token in enumerate(tokens):
        scopes.append(stack[-1])
        if token.text == "{":
            keyword, name = (tokens[max(index - back, 0)].text for back in (2, 1))
            is_declaration = keyword in ("message", "enum", "service")
            stack.append((*stack[-1], name) if is_declaration else stack[-1])
            declared.setdefault(stack[-1], keyword)
        elif token.text == "}" and len(stack) > 1:
            stack.pop()
    return declared, [*scopes, ()]


def kind_of_type(at: PredicateContext) -> str:
    """A name that the file does not declare is taken for a message."""
    declared, scopes = outline(at.tokens)
    ahead = 1 + (at.next().text == ".")
    scope, name = scopes[min(at.index, len(scopes) - 1)], at.next(ahead).text
    while scope and (*scope, name) not in declared:
        scope = scope[:-1]
    path = (*scope, name)
    while at.next(ahead + 1).text == ".":
        ahead += 2
        path = (*path, at.next(ahead).text)
    return declared.get(path, "message")


PREDICATES = {
    "IsNotKeyword": lambda at: at.next().text not in _BUILT_IN,
    "IsMessageType_": lambda at: kind_of_type(at) == "message",
    "IsEnumType_": lambda at: kind_of_type(at) == "enum",
}
