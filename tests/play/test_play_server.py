"""The playground's guards, its worker and its end, through a real server."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.playground import BACKTRACKING, playing

from lrgen.cli import main

GRAMMAR = '%import "words.lrg"\ns : WORD ;\n'
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or limits memory")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("play")
    (folder / "g.lrg").write_text(GRAMMAR)
    (folder / "words.lrg").write_text('WORD = "a" ;\n')
    for suffix in (".lrg", ".lark", ".gramme", ".txt"):
        (folder / f"other{suffix}").write_text("private ? text\n")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with playing(folder / "g.lrg", "--memory", 160) as server:
        yield server


def test_the_page_is_served_at_the_printed_address_under_a_policy(server):
    assert server.host.startswith("127.0.0.1:")
    response = server.request("GET", f"/?token={server.token}", X_Lrgen_Token=None)
    assert response.status == 200
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "script-src 'nonce-" in policy


@pytest.mark.parametrize("path", ["/", "/query", "/save", "/files", "/cancel", "/frame/x"])
@pytest.mark.parametrize(
    "headers",
    [
        {"X_Lrgen_Token": None},
        {"X_Lrgen_Token": "wröng"},
        {"Host": "localhost:1"},
        {"Host": "other.invalid"},
        {"Origin": "http://other.invalid"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_a_request_from_elsewhere_is_refused(server, path, headers):
    for method in ("GET", "POST"):
        assert server.request(method, path, **headers).status == 403


def test_a_request_is_limited_and_checked(server):
    assert server.request("POST", "/query", Content_Length=str(2**23 + 1)).status == 413
    assert server.request("POST", "/query", Content_Length="-1").status == 411
    for body in ("[", "[" * 100_000, '{"path": "x"}', '{"number": -1}', '{"input": "\\ud800"}'):
        assert server.request("POST", "/query", body).status == 400
    assert server.request("GET", "/g.lrg").status == 404


def test_what_the_given_grammar_imports_is_read_and_followed(server, folder):
    def summary():
        return server.post("/query", grammar=GRAMMAR, input="a", view="tree")["input"]["summary"]

    assert summary() == "Accepted by lr: 1 token, 1 tree"
    (folder / "words.lrg").write_text('WORD = "bb" ;\n')
    assert summary() == "Rejected by lr"


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("lrg", '%import "other.lrg"\ns : "a" ;'),
        ("lark", "%import .other.A\nstart: A\n"),
        ("gramme", '* INCLUDE "other.gramme"\n'),
    ],
)
def test_an_import_typed_into_the_page_reads_no_other_file(server, syntax, text):
    reply = str(server.post("/query", grammar=text, given_syntax=syntax, view="tree"))
    assert "reads only what it was started with" in reply and "private" not in reply


def test_the_page_names_no_file_as_a_resolver_or_to_save(server, folder):
    for name in ("ask", str(folder / "other.txt")):
        reply = server.post("/query", grammar='s : "a" ;', view="tree", resolver=name)
        assert "is not a resolver of this playground" in reply["failure"][0]["message"]
    for name in ("input", str(folder / "other.txt")):
        assert "failure" in server.post("/save", file=name, text="", overwrite=True)


def test_the_step_page_is_sandboxed_and_never_sees_the_token(server):
    path = server.post("/query", grammar='s : "a" ;', input="a", view="steps")["frame"]
    response = server.request("GET", path, X_Lrgen_Token=None)
    assert "sandbox allow-scripts;" in response.headers["Content-Security-Policy"]
    assert response.status == 200 and server.token not in path + response.text


@on_linux
def test_a_grammar_that_explodes_in_memory_gives_a_message(engine, server):
    query = {"grammar": 's : s s s | s s | "x" ;', "view": "tree"}
    assert server.post("/query", input="x" * 900, **query)["failure"][0]["code"] == "out-of-memory"
    assert "svg" in server.post("/query", input="xx", **query)


@on_linux
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM"])
def test_a_signal_leaves_no_process_behind(folder, ending):
    grammar, text = BACKTRACKING
    with playing(folder / "g.lrg", "--timeout", 1) as server, ThreadPoolExecutor() as pool:
        if ending == "SIGINT":  # and the worker is one that took the place of another
            reply = server.post("/query", grammar=grammar, input=text, view="tree")
            assert reply["failure"][0]["code"] == "out-of-time"
        pool.submit(server.post, "/query", grammar=grammar, input=text, view="tree")
        (worker,) = server.children()
        server.process.send_signal(getattr(signal, ending))
        assert server.process.wait(30) == 128 + getattr(signal, ending)
        assert not Path(f"/proc/{worker}").exists()


def test_a_bad_call_is_an_error_before_anything_is_served(server):
    for arguments, words in (
        (["clac"], "did you mean 'calc'?"),
        (["calc", "missing.txt"], "cannot read missing.txt"),
        (["calc", "--resolver", "ask"], "needs a terminal"),
        (["calc", "--port", server.host.partition(":")[2]], "cannot listen on port"),
    ):
        result = CliRunner().invoke(main, ["play", *arguments])
        assert result.exit_code == 2 and words in result.stderr
