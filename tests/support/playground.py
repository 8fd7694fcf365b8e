"""`lrgen play` as a process of its own, and requests to it."""

import http.client
import json
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from support.paths import ROOT

BACKTRACKING = 's : X* ;\nX = "a" | /(?=a)(a|aa)+\\1b/ ;\n', "a" * 10_000
"""A grammar and an input that take many minutes: for each token, the pattern reads to the end."""


class Playground:
    def __init__(self, process):
        self.process, self.address = process, process.stdout.readline().strip()
        parts = urlsplit(self.address)
        self.host, self.token = parts.netloc, parse_qs(parts.query)["token"][0]

    def request(self, method, path, body=None, **headers):
        """The response, with its `text`. A header that is None is left out."""
        headers = {"X_Lrgen_Token": self.token, **headers}
        sent = {name.replace("_", "-"): v for name, v in headers.items() if v is not None}
        with closing(http.client.HTTPConnection(self.host, timeout=60)) as connection:
            connection.request(method, path, body, sent)
            response = connection.getresponse()
            response.text = response.read().decode()
        return response

    def post(self, path, **request):
        return json.loads(self.request("POST", path, json.dumps(request)).text)

    def children(self):
        """On Linux, the ids of the processes that it has started."""
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(pid) for task in tasks for pid in _text_if_there(task).split()]


def _text_if_there(path):
    try:
        return path.read_text()
    except OSError:  # its thread has ended
        return ""


@contextmanager
def playing(*arguments):
    command = [sys.executable, str(ROOT / "cli.py"), "play", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield Playground(process)
        finally:
            process.terminate()
