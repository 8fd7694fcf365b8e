"""The routes that run in this process. Each gives an outcome for every input of a case.

They use only the public interface and the command line. An input that one cannot take gets None.
"""

import json
import pickle
import re
from collections.abc import Callable
from functools import cache
from keyword import iskeyword
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from click.testing import CliRunner, Result

import lrgen
from conformance.cases import FEATURE_FORMATS, Accepted, Case, Input
from conformance.flex_cases import FlexCase
from conformance.outcomes import Outcome, observe, of_error, spans_text
from lrgen.cli import main

Outcomes = list[Outcome | None]


class Run(NamedTuple):
    case: Case
    strategy: str
    backend: str
    folder: Path
    """For the files of the route."""

    def parser(self, **more: Any) -> lrgen.Parser:
        case = self.case
        return lrgen.Parser(case.grammar, self.strategy, self.backend, **case.options, **more)


def on_texts(case: Case, parse: Callable[[str], Any]) -> Outcomes:
    return [observe(parse, given.text, lrgen.ParseError) for given in case.inputs]


def on_tokens(parse: Callable[[Any], Any], tokens: list[lrgen.Token] | None) -> Outcome | None:
    """lrgen places a user's tokens by line and column, and a `Token` made by hand is on line 1.

    So their offsets are those of the text, unless a token has a line break in it.
    """
    if tokens is None:
        return None
    outcome = observe(parse, tokens, lrgen.ParseError)._replace(line_and_column=None)
    return outcome._replace(spans=None) if any("\n" in t.text for t in tokens) else outcome


@cache
def tokens_of(case: Case, given: Input) -> list[lrgen.Token] | None:
    """Those that the input names. Else, if it is accepted, those that the lexer finds in it."""
    if given.terminals is not None or not isinstance(given, Accepted):
        return given.tokens()
    options = {**case.options, "keep_skipped": case.syntax not in FEATURE_FORMATS}
    found = lrgen.Parser(case.grammar, backend="python", **options).parse(given.text).tokens()
    return [lrgen.Token(t.symbol, t.text, t.start, t.end) for t in found if t.symbol != "$skip"]


def by_parse(run: Run) -> Outcomes:
    return on_texts(run.case, run.parser().parse)


def by_best(run: Run) -> Outcomes:
    parser = run.parser()
    return on_texts(run.case, lambda text: parser.forest(text).best())


def by_index(run: Run) -> Outcomes:
    parser = run.parser()
    return on_texts(run.case, lambda text: parser.forest(text)[0])


def by_actions(run: Run) -> Outcomes:
    """Every rule and label has an action that builds its node again."""

    def action(name: str) -> Callable[..., lrgen.Tree]:
        return lambda *children: lrgen.Tree(name, children)

    def parse(text: str) -> lrgen.Tree:
        tree = parser.parse(text)
        rebuilt = [node.rule is None for node in tree.walk() if isinstance(node, lrgen.Tree)]
        assert all(rebuilt), f"an action was not called for {text!r}"
        return tree

    symbols = run.case.grammar.to_networkx().nodes(data="terminal")
    terminals = {name for name, is_terminal in symbols if is_terminal}
    names = {*re.findall(r"[^\W\d]\w*", run.case.source), *dict(symbols)} - terminals
    methods = {name + "_" * iskeyword(name): action(name) for name in names}
    parser = run.parser(actions=SimpleNamespace(**methods))
    return on_texts(run.case, parse)


def by_tokens(run: Run) -> Outcomes:
    parser = run.parser()
    return [on_tokens(parser.parse, tokens_of(run.case, given)) for given in run.case.inputs]


def by_pairs(run: Run) -> Outcomes:
    """Pairs have the offsets of their texts joined by spaces, so only such inputs compare."""

    def spaced_tokens(given: Input) -> list[lrgen.Token] | None:
        tokens = tokens_of(run.case, given)
        return tokens if " ".join(token.text for token in tokens or ()) == given.text else None

    def parse(tokens: list[lrgen.Token]) -> lrgen.Tree:
        return parser.parse([(token.symbol, token.text) for token in tokens])

    parser = run.parser()
    return [on_tokens(parse, spaced_tokens(given)) for given in run.case.inputs]


def by_push(run: Run) -> Outcomes:
    def parse(tokens: list[lrgen.Token]) -> lrgen.Tree:
        push = parser.push()
        try:
            for token in tokens:
                push.feed(token)
            return push.finish()
        except lrgen.ParseError as error:
            # Where Yacc's token 0 could stand, an error names that token alone, and `push` "$" too.
            assert {*push.expected, "$"} == {*error.expected, "$"}, tokens
            raise

    parser = run.parser()
    return [on_tokens(parse, tokens_of(run.case, given)) for given in run.case.inputs]


def by_saved_table(run: Run) -> Outcomes:
    path = run.folder / f"{run.case.name}.json"
    if not path.exists():
        run.case.table.save(path)
    options = {k: v for k, v in run.case.options.items() if k not in ("method", "start")}
    parser = lrgen.Parser(lrgen.load_table(path), run.strategy, run.backend, **options)
    return on_texts(run.case, parser.parse)


def by_pickle(run: Run) -> Outcomes:
    return on_texts(run.case, pickle.loads(pickle.dumps(run.parser())).parse)


def command(name: str, case: Case, strategy: str, folder: Path, *more: str) -> Result:
    """Run a command of lrgen on the grammar of a case, with its options."""
    path = folder / f"{case.name}.grammar"
    path.write_text(case.source, "utf-8")
    arguments = [name, str(path), f"--syntax={case.syntax}", f"--strategy={strategy}", *more]
    if isinstance(case, FlexCase):
        (lexer := folder / f"{case.name}.l").write_text(case.lexer, "utf-8")
        arguments.append(f"--lexer={lexer}")
    for option, value in case.options.items():
        flag = "--" + option.replace("_", "-")
        arguments.append(flag if value is True else f"{flag}={value}")
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code in (0, 1), result.stderr
    return result


def by_command_line(run: Run) -> Outcomes:
    """The trees come from `--format sexpr`, and the rest from `--format json`."""
    flags = [f"--backend={run.backend}", *(f"--text={given.text}" for given in run.case.inputs)]
    as_json, as_sexpr = (
        command("parse", run.case, run.strategy, run.folder, *flags, f"--format={form}")
        for form in ("json", "sexpr")
    )
    reports = [json.loads(line) for line in as_json.stdout.split("\n")[:-1]]
    trees = iter(as_sexpr.stdout.split("\n"))
    status = 0 if all(report["accepted"] for report in reports) else 1
    assert (as_json.exit_code, as_sexpr.exit_code) == (status, status)
    return [
        Outcome(next(trees), _json_spans(report["trees"][0]))
        if report["accepted"]
        else of_error(*(report["error"][key] for key in ("offset", "line", "column", "expected")))
        for report in reports
    ]


def _json_spans(tree: dict[str, Any]) -> str:
    leaves, todo = [], [tree]
    while todo:
        node = todo.pop()
        if node is not None and "children" in node:
            todo += reversed(node["children"])
        else:
            leaves.append(None if node is None else (node["start"], node["end"]))
    return spans_text(leaves)


ROUTES: dict[str, Callable[[Run], Outcomes]] = {
    "parse": by_parse,
    "best": by_best,
    "index": by_index,
    "actions": by_actions,
    "tokens": by_tokens,
    "pairs": by_pairs,
    "push": by_push,
    "saved-table": by_saved_table,
    "pickle": by_pickle,
    "command-line": by_command_line,
}
