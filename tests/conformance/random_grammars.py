"""Seeded random grammars, with what each format can say. Empty and useless rules both occur."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from conformance.model import Alternative, Group, Spec, Symbol, Use


def _literal(word: str, quote: str) -> Symbol:
    return Symbol(quote + word + quote, (word,), anonymous=True)


def _plain(
    rng: Random, terminals: list[Symbol], names: Sequence[str], shortest: int = 0, most: int = 3
) -> Spec:
    """Binary operators and sequences are common, because they make inputs ambiguous."""
    names, words = names[: rng.randint(2, len(names))], [t.name for t in terminals]

    def side(name: str) -> list[str]:
        if rng.random() < 0.2:
            return [name, *rng.sample(words, rng.choice([0, 1, 1])), rng.choice([name, *names])]
        length = max(shortest, rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 3]))
        return rng.choices([*names, *words], k=length)

    rules = {
        name: [Alternative(tuple(map(Use, side(name)))) for _ in range(rng.randint(1, most))]
        for name in names
    }
    return Spec(terminals, rules)


def _alternatives(spec: Spec) -> list[Alternative]:
    return [alternative for alternatives in spec.rules.values() for alternative in alternatives]


def _rewrite(spec: Spec, change: Callable[[Use], Use | Group]) -> None:
    for alternative in _alternatives(spec):
        alternative.items = tuple(map(change, alternative.items))


def _add_ebnf(
    rng: Random, spec: Spec, operators: Sequence[str], mark: Callable[[Use], Use]
) -> None:
    def terminal() -> Use:
        return mark(Use(rng.choice(spec.terminals).name))

    def change(plain: Use) -> Use | Group:
        use = mark(plain)
        if rng.random() < 0.7:
            return use
        choices = rng.choice([((use,),), ((use,),), ((terminal(), use),), ((use,), (terminal(),))])
        return Group(choices, rng.choice(operators))

    _rewrite(spec, change)


def _add_shapes(rng: Random, spec: Spec) -> None:
    """The start symbol keeps its node, because the root has rules of its own."""
    others = [name for name in list(spec.rules)[1:] if name not in spec.inline]
    spec.collapse = {name for name in others if rng.random() < 0.5}
    for name, alternatives in spec.rules.items():
        for alternative in alternatives:
            if name not in spec.inline and alternative.items and rng.random() < 0.2:
                alternative.label = rng.choice(["first", "second"])


def _add_precedence(rng: Random, spec: Spec) -> None:
    """The start symbol gains operators, so that there are conflicts to settle."""
    start, *_ = spec.rules
    operators = [terminal.name for terminal in rng.sample(spec.terminals, 2)]
    for operator in operators:
        spec.rules[start].append(Alternative((Use(start), Use(operator), Use(start))))
        kind = rng.choice(["left", "left", "right", "right", "nonassoc", "precedence"])
        spec.levels.append((kind, operator))
    for alternative in _alternatives(spec):
        if rng.random() < 0.15:
            alternative.prec = rng.choice(operators)


def lrg(rng: Random, seed: int) -> Spec:
    terminals = [_literal("a", '"'), _literal("é", '"'), Symbol("N", ("n",))]
    spec = _plain(rng, terminals, ["s", "p", "q"])
    if seed % 2:
        _add_precedence(rng, spec)
    _add_ebnf(rng, spec, ["", "?", "*", "+"], lambda use: replace(use, dropped=rng.random() < 0.15))
    spec.inline = {name for name in list(spec.rules)[1:] if rng.random() < 0.3}
    _add_shapes(rng, spec)
    return spec


def yacc(rng: Random, seed: int) -> Spec:
    terminals = [_literal("+", "'"), _literal("=>", '"'), Symbol("N", ("N",))]
    spec = _plain(rng, [*terminals, Symbol("LE", ("<=",))], ["s", "p", "q"])
    if seed % 2:
        _add_precedence(rng, spec)
    if seed % 3 == 1:
        spec.end_token = "END"
        spec.terminals += [Symbol("END", ("END",)), _literal(";", "'")]
        endings = ["END", "';'"][: rng.randint(1, 2)]
        spec.rules = {"top": [Alternative((Use("s"), Use(end))) for end in endings], **spec.rules}
    return spec


def lark(rng: Random, seed: int) -> Spec:
    terminals = [Symbol("A", ("a",)), Symbol("E", ("é",)), Symbol("_B", ("b",)), _literal("+", '"')]
    spec = _plain(rng, terminals, ["start", "p", "_r", "q"])
    hidden = ("_B", '"+"')
    operators = ["", "?", "*", "+", "[]", "[]"]
    _add_ebnf(rng, spec, operators, lambda use: replace(use, dropped=use.name in hidden))
    spec.inline = {"_r"} & spec.rules.keys()
    _add_shapes(rng, spec)
    if seed % 2:  # a second rule for the same text, which only a priority can choose between
        twin = rng.choice(spec.rules["p"])
        spec.rules["twin"] = [Alternative(twin.items)]
        spec.rules["start"] += [Alternative((Use(name),)) for name in ("p", "twin")]
        ranks = rng.sample(range(1, 6), len(spec.rules))
        spec.priorities = dict(zip(spec.rules, ranks, strict=True))
    return spec


def nltk(rng: Random, seed: int) -> Spec:
    return _plain(rng, [_literal(word, "'") for word in "abé"], "SPQ", most=4)


def pcfg(rng: Random, seed: int) -> Spec:
    spec = nltk(rng, seed)
    for alternatives in spec.rules.values():
        shares = [rng.randint(1, 5) for _ in alternatives]
        for alternative, share in zip(alternatives, shares, strict=True):
            alternative.weight = round(share / sum(shares), 6)
    return spec


def _add_features(rng: Random, spec: Spec, bearers: Sequence[str]) -> None:
    """Every left side gets a value. GrammE's `=~` fails without one, where unification passes."""
    values = ["", "", "?v", "?v", "?v", "x", "y"]
    _rewrite(spec, lambda use: replace(use, feature=rng.choice(values) * (use.name in bearers)))
    for alternative in _alternatives(spec):
        is_bound = any(use.feature == "?v" for use in alternative.items)
        alternative.feature = rng.choice(["x", "y", *["?v"] * 3 * is_bound])


def fcfg(rng: Random, seed: int) -> Spec:
    """A sentence must unify with the first left side, so that is a category without features."""
    spec = nltk(rng, seed)
    _add_features(rng, spec, list(spec.rules))
    spec.rules = {"Top": [Alternative((Use("S"),))], **spec.rules}
    return spec


def gramme(rng: Random, seed: int) -> Spec:
    terminals = [Symbol("N", ("n", "m")), Symbol("V", ("v", "é"))]
    spec = _plain(rng, terminals, "SPQ", shortest=1, most=4)
    spec.word_features = {"n": "x", "m": "y", "v": "x", "é": "y"}
    _add_features(rng, spec, [*spec.rules, "N", "V"])
    return spec


def bnf(rng: Random, seed: int) -> Spec:
    terminals = [_literal(word, "") for word in ("(", "é", "]")]
    spec = _plain(rng, terminals, ["S", "S'", "<p q>"], most=4)
    if seed % 2:
        _add_precedence(rng, spec)
    return spec


def ply(rng: Random, seed: int) -> Spec:
    """Every token has a precedence, or none has: there PLY and Yacc agree. No rule is repeated."""
    spec = _plain(rng, [_literal("+", "'"), Symbol("N", ("N",))], ["s", "p", "q"])
    if seed % 2:
        _add_precedence(rng, spec)
        spec.levels = [(kind.replace("precedence", "left"), name) for kind, name in spec.levels]
    for name, sides in spec.rules.items():
        spec.rules[name] = list({side.items: side for side in sides}.values())
    return spec


MAKERS = {maker.__name__: maker for maker in (lrg, yacc, lark, nltk, pcfg, fcfg, gramme, bnf, ply)}
