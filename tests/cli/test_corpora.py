"""`--jobs`, `--scheduler`, streams of inputs, and the limit on trees."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from support.workers import local_cluster, sentence, trees_of

from lrgen.cli import formatting, workers
from lrgen.parsing.parallel import progress

PP = "pp-attachment"
posix = pytest.mark.skipif(os.name != "posix", reason="needs process groups and terminals")


@pytest.fixture(autouse=True)
def sentences(in_empty_folder):
    lines = [sentence(number % 4) if number % 9 else "I saw" for number in range(60)]
    Path("s.txt").write_text("\n".join(lines))


def seen(run):
    return run.stdout, run.stderr, run.exit_code


@pytest.mark.parametrize(
    "options",
    [
        *(f"--format {form}" for form in ("text", "latex", "conllu", "long", "dot")),
        "--count --stats",
        "--all --format json --max-trees 4",
        "--limit 2 --format sexpr --probability",
        "--nth 2",
        "--recover --format json",
        "--count --max-forest-nodes 20",
        "--lattice --count",
    ],
)
def test_two_jobs_give_what_one_does(lrgen, options):
    command = ["parse", PP, "s.txt", "missing.txt", "s.txt", "--lines", *options.split()]
    one = lrgen(*command)
    assert one.exit_code == 2 and one.stdout
    assert seen(lrgen(*command, "--jobs", 2)) == seen(one)


def test_a_result_too_long_for_a_worker_to_send_is_streamed(lrgen, monkeypatch):
    monkeypatch.setattr(formatting, "MOST_GATHERED", 500)
    command = ["parse", PP, "s.txt", "--lines", "--all"]
    assert seen(lrgen(*command, "--jobs", 2)) == seen(lrgen(*command))


@pytest.mark.parametrize("options", [[], ["--format", "json"], ["--max-forest-nodes", 200]])
def test_the_test_command_takes_jobs(lrgen, options):
    Path("t.txt").write_text("".join(f"{trees_of(n % 9)}: {sentence(n)}\n" for n in range(20)))
    one = lrgen("test", PP, "t.txt", *options)
    assert one.exit_code == (2 if 200 in options else 1)
    assert seen(lrgen("test", PP, "t.txt", *options, "--jobs", 2)) == seen(one)


def test_a_file_that_cannot_be_read_is_reported_in_its_place(lrgen):
    Path("a.txt").write_text(sentence(2))
    command = ["parse", PP, "a.txt", "missing.txt", "s.txt", "a.txt", "--max-file-size", 1000]
    counted = lrgen(*command, "--count")
    assert (counted.stdout.split(), counted.exit_code) == (["5", "error", "error", "5"], 2)
    records = list(map(json.loads, lrgen(*command, "--format", "json").stdout.splitlines()))
    assert [record["count"] for record in records] == [5, None, None, 5]
    assert [r["error"]["code"] for r in records[1:3]] == ["cannot-read", "file-too-large"]


@pytest.mark.parametrize("option", [["--all"], ["--k-best", 10**6]])
def test_too_many_trees_give_a_few_and_an_error(lrgen, option):
    run = lrgen(
        "parse", PP, "--text", sentence(30), "--text", sentence(1), *option, "-o", "t.sexpr"
    )
    assert run.exit_code == 2 and "--max-trees" in run.stderr and "--limit" in run.stderr
    assert len(Path("t.sexpr").read_text().splitlines()) == 10 + 2


def test_an_explicit_limit_is_obeyed(lrgen):
    options = ["--all", "--limit", 30, "--max-trees", 20, "--format", "sexpr"]
    run = lrgen("parse", PP, "--text", sentence(5), *options)
    assert (len(run.stdout.splitlines()), run.exit_code) == (30, 0)


@posix
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_pipe_is_answered_line_by_line_and_ctrl_c_leaves_nothing(process, jobs):
    command = "parse", PP, "--lines", "--count", "--jobs", jobs
    with process(*command, stdin=subprocess.PIPE, start_new_session=True) as running:
        for phrases in range(4):
            running.stdin.write(f"{sentence(phrases)}\n".encode())
            running.stdin.flush()
            assert int(running.stdout.readline()) == trees_of(phrases)
        children = psutil.Process(running.pid).children(recursive=True)
        os.killpg(running.pid, signal.SIGINT)
        assert (running.wait(60), running.stderr.read()) == (130, b"")
    assert bool(children) == (int(jobs) > 1)
    assert psutil.wait_procs(children, 30)[1] == []  # a fork server ends just after its parent


def test_progress_is_drawn_on_a_terminal_alone_and_wiped(capsys, monkeypatch):
    monkeypatch.setattr(progress, "FIRST_DRAWN", 0)
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (False, True):
        monkeypatch.setattr(sys.stderr, "isatty", lambda answer=is_terminal: answer)
        with progress.Progress(4) as bar:
            bar.advance()
        out, err = capsys.readouterr()
        assert not out and ("25%" in err and err.endswith("   \r") if is_terminal else not err)


@pytest.mark.parametrize("options", ["--jobs -1", "--jobs many", "--jobs 2 --resolver ask"])
def test_bad_jobs_are_refused(lrgen, options):
    run = lrgen("parse", PP, "s.txt", *options.split())
    assert (run.exit_code, run.stdout) == (2, "") and "jobs" in run.stderr


def test_a_scheduler_needs_the_extra(lrgen, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with socket.create_server(("127.0.0.1", 0)) as server:
        run = lrgen("parse", PP, "s.txt", "--scheduler", f"127.0.0.1:{server.getsockname()[1]}")
    assert run.exit_code == 2 and "dask[distributed]" in run.stderr


def test_a_scheduler_that_says_nothing_is_given_up(process):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with process("parse", PP, "s.txt", "--scheduler", address) as running:
            try:
                out, err = running.communicate(timeout=12 * workers.PATIENCE)
            finally:
                running.kill()
    assert (running.returncode, out) == (2, b"") and err.startswith(b"error[no-scheduler]")


def test_a_dask_cluster_gives_what_one_job_does(process):
    def run(*options):
        with process(
            "parse", PP, "s.txt", "--lines", "--all", "--max-trees=9", *options
        ) as running:
            return *running.communicate(timeout=300), running.returncode

    with local_cluster() as client:
        assert run("--scheduler", client.scheduler.address.removeprefix("tcp://")) == run()
