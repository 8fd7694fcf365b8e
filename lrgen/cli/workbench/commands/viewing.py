"""The commands that show results: print, lprint, bfeature, vfeature, show, why and dribble."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from lrgen.base.diagnostics import did_you_mean, plural
from lrgen.base.errors import FileError, UsageError
from lrgen.cli.output import check_writable
from lrgen.cli.workbench.commands.arguments import paths_in
from lrgen.cli.workbench.session import FeatureFilter, Session
from lrgen.cli.workbench.vocabulary import categories_of, features_of
from lrgen.readers import syntax_of
from lrgen.readers.textfile import is_bundled
from lrgen.render.nlp.feature_text import dependency_lines, long_lines, phrase_lines
from lrgen.render.text import count_in_words, trees_in_words
from lrgen.trees.forest.forest import Forest

MOST_TREES = 20

_Form = Callable[..., Iterable[str]]


def print_(session: Session, arguments: str) -> None:
    _print(session, arguments, dependency_lines if session.as_links else phrase_lines)


def lprint(session: Session, arguments: str) -> None:
    _print(session, arguments, dependency_lines if session.as_links else long_lines)


def show(session: Session, arguments: str) -> None:
    session.as_links = arguments == "dlink" if arguments else session.as_links
    session.screen.print(f"trees are shown as {'dlink' if session.as_links else 'phrase'}")


def bfeature(session: Session, arguments: str) -> None:
    session.binary = _chosen(session, session.binary, arguments, binary=True)


def vfeature(session: Session, arguments: str) -> None:
    session.valued = _chosen(session, session.valued, arguments, binary=False)


def why(session: Session, arguments: str) -> None:
    analysis = session.analysis
    category, *numbers = arguments.split() or [""]
    first, last = _span(session, numbers) if numbers else (0, len(analysis.words()))
    if category:
        category = _known(category, categories_of(session.engine.grammar), "category")
    elif forest := analysis.result.forest:
        hint = "to ask about a phrase, type: why CATEGORY n1 n2"
        session.screen.print(f"the sentence has {trees_in_words(forest.count())}; {hint}")
        return
    session.screen.print_all(analysis.why(category or None, first, last))


def dribble(session: Session, arguments: str) -> None:
    screen = session.screen
    if not arguments:
        path = screen.dribble
        screen.stop_dribble()
        screen.print(f"stopped copying to {path}" if path else "nothing is being copied")
        return
    (path,) = paths_in(arguments)
    reads = [*session.loaded.files, *session.loaded.roots] if session.loaded else []
    check_writable(path, [*reads, *(case.sentence.name for case in session.cases[:1])])
    if is_bundled(path) or (syntax_of(path) and os.path.exists(path)):
        raise FileError.of("cannot-write", f"cannot write {path}: it is a grammar's place")
    screen.print(f"copying to {path}")
    screen.start_dribble(path)


def _print(session: Session, arguments: str, form: _Form) -> None:
    analysis, numbers = session.analysis, arguments.split()
    if arguments == "morph":
        _print_words(session)
    elif len(numbers) == 2:
        first, last = _span(session, numbers)
        forests = analysis.phrases(first, last)
        if not forests:
            session.screen.print(f"there is no phrase from {first} to {last}")
        for forest in forests:
            name = f"{forest.root.symbol} [{first}:{last}]"
            session.screen.print(f"{name}: {trees_in_words(forest.count())}")
            _print_trees(session, forest, form)
    elif (whole := analysis.result.forest) is None:
        session.screen.print("the sentence has no tree; 'why' says what is missing")
    elif not numbers:
        _print_trees(session, whole, form)
        if whole.count() > MOST_TREES:
            session.screen.print("'print N' shows any one of them")
    elif 1 <= int(numbers[0]) <= whole.count():
        _print_tree(session, whole, int(numbers[0]) - 1, form)
    else:
        has = trees_in_words(whole.count())
        raise UsageError.of(
            "no-such-tree", f"there is no tree {numbers[0]}: the sentence has {has}"
        )


def _print_trees(session: Session, forest: Forest, form: _Form) -> None:
    count = forest.count()
    for index in range(int(min(count, MOST_TREES))):
        if count > 1:
            session.screen.print(f"tree {index + 1} of {count_in_words(count)}")
        _print_tree(session, forest, index, form)
    if count > MOST_TREES:
        session.screen.print(f"and {count_in_words(count - MOST_TREES)} more")


def _print_tree(session: Session, forest: Forest, index: int, form: _Form) -> None:
    tree = session.engine.renumbered(forest[index])
    session.screen.print_all(form(tree, shown=session.shows))


def _print_words(session: Session) -> None:
    analysis = session.analysis
    for start, (word, entries) in enumerate(zip(analysis.words(), analysis.entries(), strict=True)):
        session.screen.print(f"[{start}:{start + 1}] {word}{'' if entries else ' is unknown'}")
        for entry in entries:
            session.screen.print_all(f"  {ln}" for ln in phrase_lines(entry, shown=session.shows))


def _span(session: Session, numbers: list[str]) -> tuple[int, int]:
    (first, last), length = map(int, numbers), len(session.analysis.words())
    if not first < last <= length:
        message = f"{first} {last} is no span of a sentence of {plural(length, 'word')}"
        raise UsageError.of("bad-span", message, hint="'*' shows the places between the words")
    return first, last


def _chosen(session: Session, old: FeatureFilter, arguments: str, binary: bool) -> FeatureFilter:
    known = features_of(session.workspace.grammar, binary)
    kind = "binary feature" if binary else "valued feature"
    shown = FeatureFilter(old.default, dict(old.exceptions))
    for word in arguments.split():
        if word in ("all", "no"):
            shown = FeatureFilter(word == "all")
        else:
            name = word[1:] if word[0] in "+-" else word
            shown.exceptions[_known(name, known, kind)] = word[0] != "-"
    listed = " ".join("-+"[name in shown] + name for name in known)
    session.screen.print(f"{kind}s: {listed}" if known else f"the grammar has no {kind}s")
    return shown


def _known(name: str, known: list[str], kind: str) -> str:
    """The name as the grammar spells it."""
    alike = [name] if name in known else [k for k in known if k.casefold() == name.casefold()]
    if len(alike) != 1:
        message = f"the grammar has no {kind} '{name}'"
        raise UsageError.of("bad-argument", message, hint=did_you_mean(name, known))
    return alike[0]
