"""A GrammE grammar as C++: `Gramme` in native/standalone/features/gramme.hpp."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

from lrgen.codegen.cpp.data import Fields, assignments
from lrgen.codegen.cpp.gramme_rules import RuleWriter
from lrgen.codegen.cpp.unicode_data import unicode_fields
from lrgen.grammar.features.gramme import (
    Atom,
    Atoms,
    Constant,
    CopyHead,
    Gramme,
    GrammeRule,
    LexicalEntry,
    in_order,
)
from lrgen.grammar.model import Grammar
from lrgen.lr.rows import Rows, mask_words
from lrgen.nlp.features.chart import MOST_STEPS, MOST_STRUCTURES, FeatureIndex
from lrgen.nlp.features.constraints import Interpreter
from lrgen.nlp.features.lexicon import MOST_MARKS
from lrgen.nlp.features.relevance import RulePlan, parts_of, plans_of
from lrgen.nlp.features.structures import Structure, StructurePool, Value

_ATOM, _ATOMS, _STRUCTURE = 1, 2, 3
_KIND_BITS = 3


def gramme_function(grammar: Grammar, tagged: bool = False) -> str:
    gramme, plans = cast(Gramme, grammar.features), plans_of(grammar)
    store = _Store(gramme)
    rules = [cast(GrammeRule, rule.features) for rule in grammar.rules[1:]]
    rules += (plan.rule for plan in plans.values())
    parts = (part for rule in rules for part in parts_of(rule))
    in_rules = (atom for part in parts if isinstance(part, Atoms) for atom in part.members)
    ordered = in_order([*gramme.constants, *in_rules, *store.atoms()])
    atoms = {atom: number for number, atom in enumerate(ordered)}
    data: Fields = {
        "tagged": tagged,
        "most_steps": MOST_STEPS,
        "most_structures": MOST_STRUCTURES,
        "most_marks": MOST_MARKS,
        **_symbols(grammar),
        **_rules(grammar, gramme, plans),
        **_declarations(gramme),
        **_texts("constants", [atom.name for atom in ordered if isinstance(atom, Constant)]),
        **_texts("numbers", [repr(atom) for atom in ordered if isinstance(atom, int | float)]),
        **_texts("strings", [atom for atom in ordered if isinstance(atom, str)]),
        **store.fields(atoms),
        **unicode_fields(),
    }
    lines = [
        "namespace lrgen {\nnamespace {\n",
        *RuleWriter(gramme, atoms).code(grammar, plans),
        "}  // namespace\n\nGramme generated_gramme() {\n    Gramme data{};",
        "    data.functions = rule_functions;",
        *assignments(data),
        "    return data;\n}\n\n}  // namespace lrgen\n",
    ]
    return "\n".join(lines)


def _symbols(grammar: Grammar) -> Fields:
    index, symbols = FeatureIndex(grammar, grouped=False), range(len(grammar.symbols))
    return {
        "start": grammar.start,
        **_texts("names", grammar.names),
        "corners": Rows(mask_words(index.corners[symbol], len(symbols)) for symbol in symbols),
        "opens": Rows([group.rules[0] for group in index.opens[symbol]] for symbol in symbols),
    }


def _rules(grammar: Grammar, gramme: Gramme, plans: Mapping[int, RulePlan]) -> Fields:
    rules = [GrammeRule(), *(cast(GrammeRule, rule.features) for rule in grammar.rules[1:])]
    links = {gramme.valued[link]: link for link in gramme.links}
    return {
        **_texts("rule_names", [rule.name or str(number) for number, rule in enumerate(rules)]),
        "lhs": [rule.lhs for rule in grammar.rules],
        "rhs": Rows(rule.rhs for rule in grammar.rules),
        "heads": [rule.head for rule in grammar.rules],
        "starred": [int(any(isinstance(a, CopyHead) for a in rule.actions)) for rule in rules],
        "is_word": [int(rule.is_word) for rule in rules],
        "kept_until": Rows([(), *(plans[rule.number].kept_until for rule in grammar.rules[1:])]),
        "left": Rows([gramme.terminals[name] for name in rule.left] for rule in rules),
        "right": Rows([gramme.terminals[name] for name in rule.right] for rule in rules),
        "links": Rows([links.get(name, -1) for name in rule.links] for rule in rules),
    }


def _declarations(gramme: Gramme) -> Fields:
    features = {name.casefold(): number for number, name in enumerate(gramme.valued)}
    features |= {name.casefold(): ~bit for bit, name in enumerate(gramme.binary)}
    constants = {constant.name: constant.number for constant in gramme.constants}
    return {
        **_texts("binary", gramme.binary),
        **_texts("valued", gramme.valued),
        **_dictionary("categories", "terminals", gramme.terminals),
        **_dictionary("folded_names", "folded_features", features),
        **_dictionary("constant_names", "constant_atoms", constants),
        "nonhead": mask_words(gramme.nonhead, len(gramme.binary)),
        "is_link": [int(number in gramme.links) for number in range(len(gramme.valued))],
        "search_key": -1 if gramme.search_key is None else gramme.search_key,
        "text_key": -1 if gramme.text_key is None else gramme.text_key,
    }


class _Store:
    """The lexicons, with each entry's structure computed in advance and interned."""

    def __init__(self, gramme: Gramme) -> None:
        self._gramme, self._pool = gramme, StructurePool()
        self._numbers: dict[Structure, int] = {}
        self._sets: dict[tuple[Atom, ...], int] = {}
        self._interpreter = Interpreter(gramme, self._make)
        self._lexicons = self._lexicon("morph", gramme.morph)
        self._lexicons |= self._lexicon("syntax", gramme.syntax)

    def atoms(self) -> Iterator[Atom]:
        values = (value for structure in self._numbers for value in structure.values)
        return (atom for value in values if isinstance(value, tuple) for atom in value)

    def fields(self, atoms: Mapping[Atom, int]) -> Fields:
        stored = Rows(list(self._pairs(structure, atoms)) for structure in self._numbers)
        sets = Rows([atoms[atom] for atom in members] for members in self._sets)
        return {**self._lexicons, "stored": stored, "sets": sets}

    def _make(self, plus: int, minus: int, values: tuple[Value | None, ...]) -> Structure:
        structure = self._pool.make(plus, minus, values)
        self._numbers.setdefault(structure, len(self._numbers))
        return structure

    def _lexicon(self, name: str, lexicon: Mapping[str, tuple[LexicalEntry, ...]]) -> Fields:
        words = sorted(lexicon)
        entries = Rows(list(self._entries(lexicon[word])) for word in words)
        return {**_texts(f"{name}.words", words), f"{name}.entries": entries}

    def _entries(self, entries: Iterable[LexicalEntry]) -> Iterator[int]:
        for entry in entries:
            yield self._gramme.terminals[entry.category]
            yield self._numbers[self._interpreter.apply(entry.actions, ())]

    def _pairs(self, structure: Structure, atoms: Mapping[Atom, int]) -> Iterator[int]:
        known = structure.plus | structure.minus
        for bit in (bit for bit in range(known.bit_length()) if known >> bit & 1):
            yield from (~bit, structure.plus >> bit & 1)
        for feature, value in enumerate(structure.values):
            if isinstance(value, Structure):
                kind, number = _STRUCTURE, self._numbers[value]
            elif not isinstance(value, tuple):
                continue
            elif len(value) == 1:
                kind, number = _ATOM, atoms[value[0]]
            else:
                kind, number = _ATOMS, self._sets.setdefault(value, len(self._sets))
            yield from (feature, number << _KIND_BITS | kind)


def _texts(name: str, texts: Sequence[str]) -> Fields:
    return {f"{name}.first": texts, f"{name}.count": len(texts)}


def _dictionary(keys: str, values: str, numbers: Mapping[str, int]) -> Fields:
    """UTF-8 sorts as code points do, so C++ can search the keys."""
    names = sorted(numbers)
    return {**_texts(keys, names), values: [numbers[name] for name in names]}
