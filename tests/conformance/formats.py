"""A `Spec` as the text of each format."""

from collections.abc import Callable, Iterable

from conformance.model import Alternative, Group, Spec, Use


def _ebnf(items: Iterable[Use | Group], spell: Callable[[Use], str]) -> str:
    def written(item: Use | Group) -> str:
        if isinstance(item, Use):
            return spell(item)
        inside = " | ".join(_ebnf(choice, spell) for choice in item.choices)
        if item.operator == "[]":
            return f"[{inside}]"
        return (f"({inside})" if " " in inside else inside) + item.operator

    return " ".join(map(written, items))


def _yacc_rules(spec: Spec) -> list[str]:
    """The rules of both Yacc and `.lrg`, whose notation is a superset."""

    def side(alternative: Alternative) -> str:
        symbols = _ebnf(alternative.items, lambda use: "~" * use.dropped + use.name) or "%empty"
        prec = alternative.prec and f" %prec {alternative.prec}"
        return symbols + prec + (alternative.label and f" -> {alternative.label}")

    return [f"{name} : {' | '.join(map(side, sides))} ;" for name, sides in spec.rules.items()]


def _levels(spec: Spec) -> list[str]:
    return [f"%{associativity} {terminal}" for associativity, terminal in spec.levels]


def lrg(spec: Spec) -> list[str]:
    shapes = [f"%inline {name}" for name in sorted(spec.inline)]
    shapes += [f"%collapse {name}" for name in sorted(spec.collapse)]
    tokens = [f'{t.name} = "{t.literals[0]}" ;' for t in spec.terminals if not t.anonymous]
    return [r"%skip /\s+/", *_levels(spec), *shapes, *_yacc_rules(spec), *tokens]


def yacc(spec: Spec) -> list[str]:
    tokens = []
    for name, (word, *_), anonymous in spec.terminals:
        if not anonymous:
            suffix = " 0" if name == spec.end_token else "" if word == name else f' "{word}"'
            tokens.append(f"%token {name}{suffix}")
    return [*tokens, *_levels(spec), "%%", *_yacc_rules(spec)]


def lark(spec: Spec) -> list[str]:
    """The names already show what is inlined and dropped."""
    lines = []
    for name, alternatives in spec.rules.items():
        priority = f".{spec.priorities[name]}" if name in spec.priorities else ""
        sides = (
            _ebnf(side.items, lambda use: use.name) + (side.label and f" -> {side.label}")
            for side in alternatives
        )
        lines.append(f"{'?' * (name in spec.collapse)}{name}{priority}: {' | '.join(sides)}")
    tokens = [f'{t.name}: "{t.literals[0]}"' for t in spec.terminals if not t.anonymous]
    return [*lines, *tokens, r"%ignore /\s+/"]


def nltk(spec: Spec, weighted: bool = False) -> list[str]:
    def category(name: str, feature: str) -> str:
        return name + (feature and f"[F={feature}]")

    return [
        f"{category(name, side.feature)} -> "
        + _ebnf(side.items, lambda use: category(use.name, use.feature))
        + f" [{side.weight:.6f}]" * weighted
        for name, alternatives in spec.rules.items()
        for side in alternatives
    ]


def bnf(spec: Spec) -> list[str]:
    """Every other nonterminal has its alternatives on lines of their own, without blanks."""
    lines = _levels(spec)
    for index, (name, alternatives) in enumerate(spec.rules.items()):
        blank, bar = [(" ", " | "), ("", "\n  | ")][index % 2]
        sides = (
            (blank.join(use.name for use in side.items) or "ε")
            + (side.prec and f" %prec {side.prec}")
            for side in alternatives
        )
        lines.append(f"{name} → {bar.join(sides)}")
    return lines


def ply(spec: Spec) -> list[str]:
    named = [t for t in spec.terminals if not t.anonymous]
    lines = [
        f"tokens = {[t.name for t in named]}",
        f"literals = {[t.literals[0] for t in spec.terminals if t.anonymous]}",
        r't_ignore_BLANKS = r"\s+"',
        *(f"t_{t.name} = {t.literals[0]!r}" for t in named),
        f"precedence = {[(kind, name.strip(chr(39))) for kind, name in spec.levels]}",
    ]
    for name, alternatives in spec.rules.items():
        sides = (
            _ebnf(side.items, lambda use: use.name) + (side.prec and f" %prec {side.prec}")
            for side in alternatives
        )
        lines += [f"def p_{name}(p):", f'    """{name} : ' + "\n    | ".join(sides) + ' """']
    return lines


def gramme(spec: Spec) -> list[str]:
    lines = [
        f"* NODE {' '.join(terminal.name for terminal in spec.terminals)}",
        f"* PHRASE {' '.join(spec.rules)}",
        "* VFEATURE F",
        "* CONST x y",
    ]
    lines += [_gramme_rule(name, side) for name, sides in spec.rules.items() for side in sides]
    entries = (
        f"{word} : {terminal.name}(F={spec.word_features[word]})"
        for terminal in spec.terminals
        for word in terminal.literals
    )
    return [*lines, "* LEXICON MORPH", *entries]


def _gramme_rule(name: str, side: Alternative) -> str:
    """The variable becomes a reference to the first daughter that has it."""
    names = [use.name for use in side.items]
    daughters, values = [], {"x": "x", "y": "y"}
    for index, use in enumerate(side.items):
        constraint = f"F =~ {values[use.feature]}" if use.feature in values else ""
        daughters.append(f"{use.name}({constraint})")
        if use.feature == "?v":
            ordinal = f"#{names[: index + 1].count(use.name)}" * (names.count(use.name) > 1)
            values.setdefault("?v", f"F({use.name}{ordinal})")
    return f"{' '.join(daughters)} -> {name}(F = {values[side.feature]})"


def text_of(spec: Spec, syntax: str) -> str:
    writers = {"lrg": lrg, "yacc": yacc, "lark": lark, "nltk": nltk, "fcfg": nltk, "gramme": gramme}
    writers |= {"bnf": bnf, "ply": ply}
    lines = nltk(spec, weighted=True) if syntax == "pcfg" else writers[syntax](spec)
    return "\n".join(lines) + "\n"
