"""The predicates of `java/java` in grammars-v4: `Parser(grammar, predicates=PREDICATES)`."""

from lrgen import PredicateContext


def is_not_assignment(at: PredicateContext) -> bool:
    """In an annotation, `name = value` is a pair, and not an expression."""
    return at.next(2).symbol != "ASSIGN"


def has_varargs_only_last(at: PredicateContext) -> bool:
    """It is asked after a record's components, so it looks back to their opening bracket."""
    back, depth, is_last = 1, 0, True
    while depth >= 0 and (symbol := at.previous(back).symbol) != "$":
        depth += (symbol == "RPAREN") - (symbol == "LPAREN")
        if symbol == "ELLIPSIS" and not is_last:
            return False
        is_last &= symbol != "COMMA" or depth > 0
        back += 1
    return True


PREDICATES = {
    "IsNotIdentifierAssign": is_not_assignment,
    "DoLastRecordComponent": has_varargs_only_last,
}
