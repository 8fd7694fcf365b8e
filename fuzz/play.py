"""The playground's requests. The first byte chooses the path, and the rest is the body."""

import json
import os
from unittest import mock

from fuzz.using import LIMITS, scratch
from lrgen.base.limits import use_limits
from lrgen.play.answers import VIEWS, answer
from lrgen.play.files import EditedFile
from lrgen.play.routes import Routes
from lrgen.play.settings import PlaySettings
from lrgen.play.stages import Stages

PATHS = ("/query", "/save", "/files", "/cancel", "/other")
_GRAMMAR = 'e : e "+" e | "x" ;\n'


class _InThisProcess:
    def __init__(self, path):
        self._stages = Stages(PlaySettings(grammar_path=path))

    def run(self, query):
        return answer(self._stages, query)

    def cancel(self):
        pass


def play(given):
    path = scratch("play.lrg", _GRAMMAR.encode())
    routes = Routes(_InThisProcess(str(path)), {"grammar": EditedFile(str(path), None)}, {})
    route, before = PATHS[given[0] % len(PATHS) if given else 0], sorted(os.listdir(path.parent))
    drawn = mock.patch("lrgen.play.views.of_grammar.lay_out", return_value=b"<svg/>")
    with use_limits(LIMITS), drawn:  # Graphviz would take most of the time
        response = routes.post(route, given[1:])
    assert response.status in (200, 400, 404)
    assert response.status == 404 or isinstance(json.loads(response.body), dict)
    assert sorted(os.listdir(path.parent)) == before
    assert route == "/save" or path.read_bytes() == _GRAMMAR.encode()


def seeds():
    texts = {"grammar": _GRAMMAR, "input": "x+x+x"}
    queries = [
        {},
        *({"view": view} for view in VIEWS),
        {"view": "tree", "number": 2, "export": ".sexpr"},
        {"view": "tree", "input": "x++x", "recover": True, "method": "lr1", "start": "e"},
        {"view": "steps", "resolver": "high", "versus": "glr"},
        {"view": "steps", "strategy": "earley", "number": 3},
        {"view": "conflicts", "fix": "1a"},
        {"view": "items", "example": "calc", "given_syntax": "bnf", "grammar": "S -> x S | ε"},
    ]
    save = {"file": "grammar", "text": 's : "é" ;\r\n', "overwrite": True}
    requests = [*((0, texts | query) for query in queries), (1, save), (2, {}), (3, {})]
    return [
        bytes([path]) + json.dumps(body, ensure_ascii=False).encode() for path, body in requests
    ]
