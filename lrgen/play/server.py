"""HTTP on the loopback address. A request is let in only if it comes from the playground's page.

The token keeps out other users and pages. The check of `Host` keeps out a site whose name has been
rebound to this address, and that of `Origin` any other page that has learnt the token.
"""

from __future__ import annotations

import hmac
import secrets
import socketserver
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import parse_qs

from lrgen.base.errors import UsageError
from lrgen.base.io.files import reason_of
from lrgen.play.requests import MOST_REQUEST_BYTES
from lrgen.play.routes import FRAMES, PlayResponse, Routes, refusal

LOOPBACK = "127.0.0.1"
TOKEN_HEADER = "X-Lrgen-Token"
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class PlayServer(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, which looks up its own name as it starts."""

    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there, it would let two servers share a port
    request_queue_size = 64
    routes: Routes

    def __init__(self, port: int) -> None:
        try:
            super().__init__((LOOPBACK, port), _PlayHandler)
        except OSError as error:
            message = f"cannot listen on port {port}: {reason_of(error)}"
            hint = "without --port, any free one is taken"
            raise UsageError.of("cannot-listen", message, hint=hint) from None
        port = self.server_address[1]
        self.token = secrets.token_urlsafe(24)
        self.address = f"http://{LOOPBACK}:{port}/?token={self.token}"
        self.hosts = {name + f":{port}" * (port != 80) for name in (LOOPBACK, "localhost")}

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a page that was closed is no error
            super().handle_error(request, client_address)


class _PlayHandler(BaseHTTPRequestHandler):
    server: PlayServer
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 60

    def do_GET(self) -> None:
        self._send(self._refusal() or self.server.routes.get(self.path.partition("?")[0]))

    def do_POST(self) -> None:
        self._send(self._refusal() or self._post())

    def version_string(self) -> str:
        return "lrgen"

    def log_message(self, format: str, *args: Any) -> None:
        """Nothing is logged: an address holds the token."""

    def _refusal(self) -> PlayResponse | None:
        hosts, (path, _, query) = self.headers.get_all("Host", []), self.path.partition("?")
        if len(hosts) != 1 or hosts[0] not in self.server.hosts:
            return refusal(HTTPStatus.FORBIDDEN, "the playground answers only at its own address")
        if any(origin != f"http://{hosts[0]}" for origin in self.headers.get_all("Origin", [])):
            return refusal(HTTPStatus.FORBIDDEN, "the playground answers only its own page")
        if self.command == "GET" and self.server.routes.has_frame(path):
            return None  # its path is a secret of its own, so the frame never sees the token
        token = self.headers.get(TOKEN_HEADER, "")
        if self.command == "GET" and not path.startswith(FRAMES):
            token = token or parse_qs(query).get("token", [""])[0]
        if not hmac.compare_digest(token.encode("utf-8", "replace"), self.server.token.encode()):
            message = (
                "the token is missing or wrong: open the whole address that lrgen play printed"
            )
            return refusal(HTTPStatus.FORBIDDEN, message)
        return None

    def _post(self) -> PlayResponse:
        length = self.headers.get("Content-Length", "")
        if "Transfer-Encoding" in self.headers or not (length.isascii() and length.isdigit()):
            return refusal(HTTPStatus.LENGTH_REQUIRED, "a request must give its length")
        if len(length) > 18 or int(length) > MOST_REQUEST_BYTES:
            message = f"the request passes the limit of {MOST_REQUEST_BYTES:,} bytes"
            return refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
        return self.server.routes.post(self.path, self.rfile.read(int(length)))

    def _send(self, response: PlayResponse) -> None:
        self.send_response(response.status)
        headers = {
            **_HEADERS,
            "Content-Type": f"{response.media_type}; charset=utf-8",
            "Content-Length": str(len(response.body)),
            "Content-Security-Policy": response.policy,
        }
        if response.status != HTTPStatus.OK:  # the request's body may be unread
            headers["Connection"] = "close"
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(response.body)
