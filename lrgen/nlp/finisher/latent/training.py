"""Learns the latent part of a model from a treebank.

Text may come without sentence punctuation or capitals, so the grammars see some sentences without
their marks, and the classifier also sees runs of sentences in each style of `boundaries`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lrgen import native
from lrgen.base.errors import UsageError
from lrgen.nlp.finisher.boundaries import CAPITALS, MARKED, PLAIN
from lrgen.nlp.finisher.labels import refined
from lrgen.nlp.finisher.latent import inside_outside
from lrgen.nlp.finisher.latent.binarising import BinaryTreebank, without_marks
from lrgen.nlp.finisher.latent.classifier import NO_WORD, TraitLexicon, features
from lrgen.nlp.finisher.latent.model import (
    GRAMMARS,
    LEAST,
    MOST,
    MOST_WEIGHTS,
    STEPS,
    TAG,
    ClassifierWeights,
    LatentGrammar,
    LatentModel,
)
from lrgen.nlp.finisher.latent.regression import EPOCHS, learn_weights
from lrgen.nlp.finisher.latent.split_merge import AFTER_MERGE, AFTER_SPLIT, SplitMerge
from lrgen.nlp.finisher.latent.text_rules import word_classes
from lrgen.nlp.finisher.lexicon import folded
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.viterbi import NONE
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_WORDS_FOR_ROUNDS = (0, 500, 5000, 200_000)
_PRUNING_ROUND, _FEW_SENTENCES, _BARE_SHARE = 2, 100, 0.3
_RUN, _COMMON_PHRASE = 4, 30
_MOST_TO_SPLIT = 1 << 22
"""A split makes eight weights of each, and splitting more than these takes gigabytes."""
_NEGLIGIBLE = 1e-3
"""The expected count below which a combination of children's states gets the least weight."""


def with_latent_grammars(
    model: Model,
    trees: Sequence[Tree],
    grammars: int = GRAMMARS,
    rounds: int | None = None,
    backend: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Model:
    """`model` has the counts of `trees`. `progress` is told the work done, and all the work."""
    engine = native.engine if native.choose_backend(backend) == "native" else inside_outside
    if rounds is None:
        rounds = sum(sum(model.words.values()) >= words for words in _WORDS_FOR_ROUNDS)
    passes = (AFTER_SPLIT + AFTER_MERGE) * (2**rounds - 1)
    done, total = 0, (grammars + EPOCHS) * passes

    def advance(work: int) -> None:
        nonlocal done
        progress(done := done + work, total)

    bank = _binarise(model, trees)
    rules, is_kept = np.array(bank.rules), np.array(bank.is_kept)
    stored, room = [], MOST_WEIGHTS
    for seed in range(grammars):
        learner = SplitMerge(_sample(bank, len(trees), seed), rules, seed, engine.expectations)
        for finished in range(rounds + 1):
            for _ in learner.round() if finished else ():
                advance(2 ** (finished - 1))
            size = len(learner.counts)
            if size * (grammars - seed + 2) > room or (finished < rounds and size > _MOST_TO_SPLIT):
                hint = "ask for fewer --rounds or --grammars"
                raise UsageError.of("model-too-large", "the model would be too large", hint=hint)
            stages = [rounds] if seed else [0, min(rounds, _PRUNING_ROUND), rounds]
            for _ in range(stages.count(finished)):
                stored.append(_stored(learner, is_kept))
                room -= size
    kept = [rule for rule, is_used in zip(bank.rules, bank.is_kept, strict=True) if is_used]
    productions = [rule for rule in kept if rule[1] != NONE]
    tags = [tag for tag, left, _ in kept if left == NONE]
    leaves = list(zip(tags, bank.word_classes, strict=True))
    classifier = _learn_classifier(model, bank, len(trees), lambda: advance(passes))
    latent = LatentModel(bank.symbols, productions, leaves, stored, classifier)
    return replace(model, latent=latent)


def _binarise(model: Model, trees: Sequence[Tree]) -> BinaryTreebank:
    """The trees, and then the same without their marks."""
    uses = Counter[str]()
    for (word, _, _), times in model.words.items():
        uses[folded(word)] += times
    common = {rule[1:] for rule in model.rules}
    bare = [without_marks(tree) for tree in trees]
    originals = {key: phrase for _, made in bare for key, phrase in made.items()}

    def word_class(token: Token) -> str:
        word, shape, _ = word_classes(token.text)
        return word if uses[word] > 1 else shape

    def is_common(phrase: Tree) -> bool:
        phrase = originals.get(id(phrase), phrase)
        return (refined(phrase), *map(refined, phrase.parts)) in common

    return BinaryTreebank([*trees, *(tree for tree, _ in bare)], word_class, is_common)


def _sample(bank: BinaryTreebank, sentences: int, seed: int) -> NDArray[np.int64]:
    """The forest for one grammar: each sentence in one form, or in both if there are few."""
    is_bare = np.random.RandomState(seed).random_sample(sentences) < _BARE_SHARE
    is_chosen = np.concatenate([~is_bare, is_bare]) | (sentences < _FEW_SENTENCES)
    stays = np.repeat(is_chosen, np.diff([0, *bank.ends]))
    edges: NDArray[np.int64] = np.array(bank.edges).reshape(len(stays), -1)[stays]
    edges[:, :3] = np.append(np.cumsum(stays) - 1, NONE)[edges[:, :3]]
    return edges


def _stored(learner: SplitMerge, is_kept: NDArray[np.bool_]) -> LatentGrammar:
    layout = learner.layout
    levels = np.clip(np.rint(STEPS * np.log(learner.weights())), LEAST, MOST).astype(int)
    is_negligible = np.bincount(layout.children, learner.counts)[layout.children] < _NEGLIGIBLE
    levels[: layout.leaves][is_negligible[: layout.leaves]] = LEAST
    levels = levels[is_kept[layout.rule]]
    places = np.flatnonzero(levels > LEAST)
    uses = np.ceil(layout.uses(learner.counts).round(3)).clip(1).astype(int)
    gaps = np.diff(places, prepend=-1)
    return LatentGrammar(*(row.tolist() for row in (layout.states, uses, gaps, levels[places])))


def _learn_classifier(
    model: Model, bank: BinaryTreebank, sentences: int, advance: Callable[[], None]
) -> ClassifierWeights:
    tags = sum(symbol.kind == TAG for symbol in bank.symbols)
    symbols = np.array(bank.rules)[np.array(bank.edges[3::6]), 0]
    kinds = [(kind, labels[0]) for kind, labels in bank.symbols]
    uses = Counter(
        kinds[s] for s in symbols[: bank.ends[sentences - 1]] if tags <= s < len(kinds) - 1
    )
    phrases = sorted(kind for kind, times in uses.items() if times >= _COMMON_PHRASE)
    firsts, lasts = np.array(bank.spans).reshape(-1, 2).T
    answers = np.zeros((len(bank.words), tags + 2 * len(phrases)), bool)
    answers[firsts[symbols < tags], symbols[symbols < tags]] = True
    for symbol, kind in enumerate(kinds[:-1]):
        if kind in phrases:
            output, nodes = tags + phrases.index(kind), symbols == symbol
            answers[firsts[nodes], output] = answers[lasts[nodes], output + len(phrases)] = True
    starts = [0, *(int(lasts[end - 1]) + 1 for end in bank.ends)]
    runs = [(range(starts[at], starts[at + 1]), MARKED) for at in range(sentences)]
    for turn, at in enumerate(range(0, sentences, _RUN)):
        style = (PLAIN, CAPITALS, PLAIN, MARKED)[turn % 4]
        skip = 0 if style == MARKED else sentences
        runs.append((range(starts[skip + at], starts[skip + min(at + _RUN, sentences)]), style))
    lexicon = TraitLexicon(model.words)

    def cases() -> Iterator[list[str]]:
        for run, style in runs:
            words = (bank.words[at].lower() if style == PLAIN else bank.words[at] for at in run)
            row = [NO_WORD, NO_WORD, *(lexicon.traits(w, style) for w in words), NO_WORD, NO_WORD]
            yield from (features(row[at : at + 5], style) for at in range(len(run)))

    answers = answers[[at for run, _ in runs for at in run]]
    return ClassifierWeights(phrases, *learn_weights(cases(), answers, tags, advance))
