"""Bison as an oracle: what its XML report says of a grammar, in lrgen's convention."""

import os
import re
import subprocess
from typing import NamedTuple
from xml.etree import ElementTree


class Report(NamedTuple):
    counts: tuple[int, int, int, int]
    """Useful rules, states, shift/reduce and reduce/reduce conflicts."""
    rules: list[tuple[str, int]]
    """The left side and the length of each rule, in Bison's order."""


def bison_report(text, folder):
    """The report on a grammar, or None if Bison refuses it."""
    (folder / "g.y").write_text(text, "utf-8")
    (folder / "g.xml").unlink(missing_ok=True)
    command = ["bison", "-Wnone", "--report=state", "--xml=g.xml", "g.y"]
    environment = {**os.environ, "LC_ALL": "C", "M4": "true"}  # no parser is wanted
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if not (folder / "g.xml").exists():
        return None
    root = ElementTree.parse(folder / "g.xml").getroot()
    rules = [
        (re.sub("^@", "$@", rule.findtext("lhs")), len(rule.findall("rhs/symbol")))
        for rule in root.findall("grammar/rules/rule")
        if rule.get("usefulness") != "useless-in-grammar"
    ]
    described = (folder / "g.output").read_text("utf-8", "replace")
    summary = "\n".join(re.findall(r"^State \d+ conflicts:.*", described, re.MULTILINE))
    conflicts = (
        sum(map(int, re.findall(rf"(\d+) {kind}/", summary))) for kind in ("shift", "reduce")
    )
    return Report((len(rules) - 1, len(root.findall("automaton/state")) - 1, *conflicts), rules[1:])


class Verdict(NamedTuple):
    passes: bool
    """Whether the conflicts are those that the grammar expects."""
    never_reduced: list[int]
    """The numbers of the rules, counting only the useful ones."""
    transitions: list[dict[str, int]]
    """For each state, where each symbol leads."""


def bison_verdict(text, folder, *options):
    """What Bison makes of a grammar's conflicts, or None if it refuses the grammar."""
    (folder / "g.y").write_text(text, "utf-8")
    (folder / "g.xml").unlink(missing_ok=True)
    strict = ["-Werror=conflicts-sr", "-Werror=conflicts-rr"]
    command = ["bison", "-fno-caret", *strict, *options, "--xml=g.xml", "g.y"]
    environment = {**os.environ, "LC_ALL": "C", "M4": "true"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)
    if not (folder / "g.xml").exists():
        return None
    root = ElementTree.parse(folder / "g.xml").getroot()
    useless = root.findall("grammar/rules/rule[@usefulness='useless-in-parser']")
    return Verdict(
        not re.search(rb"error: .*/reduce conflict", done.stderr),
        [int(rule.get("number")) for rule in useless],
        [
            {move.get("symbol"): int(move.get("state")) for move in state.iter("transition")}
            for state in root.findall("automaton/state")
        ],
    )
