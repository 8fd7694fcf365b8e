"""What is learnt from a treebank, and its file.

Version 1 holds counts, smoothed on loading. Version 2 adds the keys of `latent.model`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import StrPath, write_atomically
from lrgen.base.io.json_file import Value, an_entry_a_line, read_json_file
from lrgen.base.io.text import read_source
from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.boundaries import learn_boundaries
from lrgen.nlp.finisher.labels import plain, read_label, refined
from lrgen.nlp.finisher.latent.model import LatentModel
from lrgen.nlp.finisher.pieces import is_mark
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

FORMAT, VERSION = "lrgen-pcfg-model", 2
EDGE = ""
"""The tag that pads a sentence in trigrams. It is also the parent of the root."""

_COUNTS, _WEIGHTS = range(1, 10**12), range(-(10**5), 10**5)


@dataclass(frozen=True)
class Model:
    rules: dict[tuple[str, ...], int]
    """By parent, label, and the labels of the children."""
    trigrams: dict[tuple[str, ...], int]
    words: dict[tuple[str, ...], int]
    """By word, tag, and the label of the phrase that it is in."""
    boundaries: dict[str, int]
    latent: LatentModel | None = None
    """See `latent.training`, which adds it."""

    @classmethod
    def train(
        cls, trees: Iterable[Tree], min_count: int = 1, tick: Callable[[], None] = lambda: None
    ) -> Model:
        """A rule is dropped if it is used fewer than `min_count` times, under whatever parent.

        `tick` is called now and then, to show that the work goes on.
        """
        rules, trigrams, words = (Counter[tuple[str, ...]]() for _ in range(3))
        sentences = []
        for tree in trees:
            tick()
            sentences.append(tokens := list(tree.tokens()))
            for kept in tokens, [token for token in tokens if not is_mark(token.text)]:
                tags = [EDGE, EDGE, *(token.symbol for token in kept), EDGE]
                trigrams.update(zip(tags, tags[1:], tags[2:], strict=False))
            todo = [(EDGE, tree)]
            while todo:
                parent, node = todo.pop()
                label = refined(node)
                rules[parent, label, *map(refined, node.parts)] += 1
                for part in node.parts:
                    if isinstance(part, Token):
                        words[composed(part.text), part.symbol, plain(label)] += 1
                    else:
                        todo.append((plain(label), part))
        if not words:
            raise UsageError.of("empty-treebank", "there are no trees to learn from")
        uses = Counter[tuple[str, ...]]()
        for rule, count in rules.items():
            uses[rule[1:]] += count
        common = {rule: count for rule, count in rules.items() if uses[rule[1:]] >= min_count}
        return cls(common, trigrams, words, learn_boundaries(sentences, tick))

    def save(self, path: StrPath) -> None:
        tables = {"rules": self.rules, "trigrams": self.trigrams, "words": self.words}
        tables["boundaries"] = {(feature,): n for feature, n in self.boundaries.items()}
        rows = {name: [[*k, n] for k, n in sorted(table.items())] for name, table in tables.items()}
        version, latent = (VERSION, self.latent.entries()) if self.latent else (1, {})
        document = {"format": FORMAT, "version": version, **rows, **latent}
        write_atomically(path, an_entry_a_line(document))

    @classmethod
    def load(cls, path: StrPath) -> Model:
        return read_json_file(read_source(path), FORMAT, VERSION, FileError, cls._read)

    @classmethod
    def _read(cls, file: Value) -> Model:
        rules = _table(file.get("rules"), None, 1)
        trigrams, words = _table(file.get("trigrams"), 4, 3), _table(file.get("words"), 4, 0)
        file.get("words").require(words, "is empty")
        pairs = (row.entries(2) for row in file.get("boundaries"))
        boundaries = {composed(feature.of(str)): _number(n, _WEIGHTS) for feature, n in pairs}
        if file.get("version").raw == 1:
            return cls(rules, trigrams, words, boundaries)
        latent = LatentModel.read(file, {tag for _, tag, _ in words})
        return cls(rules, trigrams, words, boundaries, latent)


def _number(value: Value, allowed: range) -> int:
    value.require(value.of(int) in allowed, "is out of range")
    return value.of(int)


def _table(rows: Value, width: int | None, edges: int) -> dict[tuple[str, ...], int]:
    """Rows of names and a count. The first `edges` names may be `EDGE`."""
    table = Counter[tuple[str, ...]]()
    for row in rows:
        row.require(len(row.of(list)) >= 4, "is too short")
        *names, count = row.entries(width) if width else row
        for at, name in enumerate(names):
            is_word = not edges and not at and name.of(str)
            is_edge = name.of(str) == EDGE and at < edges
            if not is_word and not is_edge:
                read_label(name)
        table[tuple(composed(name.of(str)) for name in names)] += _number(count, _COUNTS)
    return table
