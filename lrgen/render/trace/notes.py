"""The terms that a step illustrates, each with a few words for someone who is learning them."""

from __future__ import annotations

from lrgen.render.trace.narration import Narrator
from lrgen.runtime.steps import Step

GLOSSARY = {
    "δ-shift": "shift now, and keep the reductions in a tag",
    "δ-propagation": "the result inherits the tag of its leftmost symbol",
    "pure": "no tag in the handle, except on its leftmost symbol",
    "impure": "a tag inside the handle competes with this reduction",
    "decision": "the resolver ranks the candidates",
    "sent back": "finished subtrees return to the input",
    "pseudo-shift": "a whole subtree is shifted, by the goto on its symbol",
    "subtree split": "its children take its place in the input",
    "dead end": "no way on from here",
    "back-up": "return to the latest untried candidate",
    "hand-over": "GLR finds which readings can be completed, and the resolver picks among them",
    "conflict": "the cell has several actions, and LR takes one",
    "split": "every action of the cell is taken",
    "merge": "two stacks reach one state, and share it",
    "packed": "one node holds several readings",
    "dies": "this branch is dropped",
}

_OF_ACTION = {
    "delta-shift": "δ-shift",
    "decide": "decision",
    "send-back": "sent back",
    "split": "subtree split",
    "dead-end": "dead end",
    "back-up": "back-up",
    "hand-over": "hand-over",
    "die": "dies",
}


def notes_on(narrator: Narrator, number: int) -> list[str]:
    """Keys of `GLOSSARY`."""
    step, strategy = narrator.step(number), narrator.trace.strategy
    reduces = step.action == "reduce" and strategy == "shift-first"
    applies = {
        "pseudo-shift": step.action.endswith("shift") and step.stack and step.stack.node >= 0,
        "pure": reduces and step.pure,
        "impure": (reduces and not step.pure) or step.kind == "shift/reduce",
        "δ-propagation": reduces and step.stack and step.stack.tag,
        "conflict": strategy == "lr" and step.passed_over,
        "split": step.forked,
        "merge": step.merged,
        "packed": step.packed,
    }
    own = [_OF_ACTION[step.action]] if step.action in _OF_ACTION else []
    return own + [term for term, holds in applies.items() if holds]


def is_choice(step: Step) -> bool:
    """Whether a step meets a conflict, settles one, or shows its outcome."""
    stops = step.action in ("decide", "back-up", "hand-over", "error")
    return stops or step.forked or step.packed or bool(step.passed_over)
