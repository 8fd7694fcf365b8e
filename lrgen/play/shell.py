"""The playground's page, as one document with its styles and scripts in it."""

from __future__ import annotations

import json
import os
from functools import cache

import jinja2

from lrgen.lr.table import METHODS
from lrgen.parsing.options import STRATEGIES
from lrgen.play.examples import examples
from lrgen.play.requests import LONGEST_TEXT
from lrgen.play.settings import PlaySettings
from lrgen.readers import SUFFIXES, SYNTAXES
from lrgen.readers.notation import NOTATIONS
from lrgen.render.document import page
from lrgen.render.text import Json


def opening_state(settings: PlaySettings, example: str, text: str | None, chosen: Json) -> Json:
    return {
        "example": example,
        "text": text,
        "chosen": chosen | {"resolver": ", ".join(settings.resolvers)},
        "examples": {name: each._asdict() for name, each in examples().items()},
        "choices": {
            "syntax": SYNTAXES,
            "method": METHODS,
            "strategy": STRATEGIES[1:],
            "resolver": list(settings.resolver_chains()),
        },
        "suffixes": SUFFIXES,
        "comments": {name: notation.comment for name, notation in NOTATIONS.items()},
        "longest": LONGEST_TEXT,
    }


def shell_html(state: Json, nonce: str) -> str:
    data = json.dumps(state).replace("<", "\\u003c")
    return _environment().get_template("play.html").render(data=data, nonce=nonce)


@cache
def _environment() -> jinja2.Environment:
    """That of the standalone pages, whose styles and viewer this page shares."""
    shared = page._environment()
    assert shared.loader
    own = jinja2.FileSystemLoader(os.path.join(os.path.dirname(__file__), "page"))
    return shared.overlay(loader=jinja2.ChoiceLoader([own, shared.loader]))
