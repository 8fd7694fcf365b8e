"""What the server answers to a request that it has let in. Nothing here touches a socket."""

from __future__ import annotations

import json
import secrets
import threading
from collections.abc import Mapping
from http import HTTPStatus
from typing import NamedTuple, Protocol

from lrgen.base.errors import Error, check_choice
from lrgen.play.files import ChangedOnDisk, EditedFile
from lrgen.play.problems import problems
from lrgen.play.requests import PlayQuery, SaveRequest, read_request
from lrgen.play.shell import shell_html
from lrgen.render.text import Json

FRAMES = "/frame/"
_MOST_FRAMES = 4
_NOTHING = "default-src 'none'; base-uri 'none'; form-action 'none'"
_STYLED = f"{_NOTHING}; style-src 'unsafe-inline'"
_FRAME_POLICY = (
    f"{_STYLED}; script-src 'unsafe-inline'; sandbox allow-scripts; frame-ancestors 'self'"
)
_PAGE_POLICY = (
    f"{_STYLED}; script-src 'nonce-{{}}'; connect-src 'self'; frame-src 'self'; img-src data:; "
    "frame-ancestors 'none'"
)


class PlayResponse(NamedTuple):
    status: HTTPStatus
    media_type: str
    body: bytes
    policy: str = f"{_NOTHING}; frame-ancestors 'none'"


class QueryRunner(Protocol):
    def run(self, query: PlayQuery) -> Json: ...
    def cancel(self) -> None: ...


def refusal(status: HTTPStatus, message: str) -> PlayResponse:
    return PlayResponse(status, "text/plain", f"{message}\n".encode())


class Routes:
    def __init__(self, runner: QueryRunner, files: Mapping[str, EditedFile], opening: Json) -> None:
        """`opening` is what the page starts from, apart from the files."""
        self._runner, self._files, self._opening = runner, files, opening
        self._frames: dict[str, bytes] = {}
        self._lock = threading.Lock()

    def has_frame(self, path: str) -> bool:
        return path in self._frames

    def get(self, path: str) -> PlayResponse:
        if path == "/":
            nonce = secrets.token_urlsafe(16)
            page = _encoded(shell_html(self._opening | {"files": self._describe_files()}, nonce))
            return PlayResponse(HTTPStatus.OK, "text/html", page, _PAGE_POLICY.format(nonce))
        if frame := self._frames.get(path):
            return PlayResponse(HTTPStatus.OK, "text/html", frame, _FRAME_POLICY)
        return refusal(HTTPStatus.NOT_FOUND, "there is no such page")

    def post(self, path: str, body: bytes) -> PlayResponse:
        status, reply = HTTPStatus.OK, Json()
        try:
            if path == "/query":
                reply = self._query(read_request(PlayQuery, body))
            elif path == "/cancel":
                self._runner.cancel()
            elif path == "/files":
                reply = self._describe_files()
            elif path == "/save":
                reply = self._save(read_request(SaveRequest, body))
            else:
                return refusal(HTTPStatus.NOT_FOUND, "there is no such request")
        except ChangedOnDisk as error:
            reply = {"question": error.diagnostics[0].message}
        except Error as error:
            status, reply = HTTPStatus.BAD_REQUEST, {"failure": problems(error.diagnostics)}
        return PlayResponse(status, "application/json", json.dumps(reply).encode())

    def _query(self, query: PlayQuery) -> Json:
        """A view that has scripts is kept here, for the page to load in a sandboxed frame."""
        reply = dict(self._runner.run(query))
        if isinstance(page := reply.get("frame"), str):
            reply["frame"] = new = FRAMES + secrets.token_urlsafe(24)
            with self._lock:
                self._frames[new] = _encoded(page)
                for path in list(self._frames)[:-_MOST_FRAMES]:
                    del self._frames[path]
        return reply

    def _describe_files(self) -> Json:
        with self._lock:
            return {role: file.describe() for role, file in self._files.items()}

    def _save(self, request: SaveRequest) -> Json:
        check_choice("file that the playground was given", request.file, self._files)
        with self._lock:
            return self._files[request.file].save(request.text, request.version, request.overwrite)


def _encoded(page: str) -> bytes:
    return page.encode("utf-8", "backslashreplace")
