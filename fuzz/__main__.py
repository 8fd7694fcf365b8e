"""Fuzz the targets side by side, or replay a finding."""

import argparse
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fuzz import sanitized
from fuzz.targets import TARGETS

_WORK = sanitized.BUILD / "fuzzing"
_BOUNDS = ("-timeout=60", "-rss_limit_mb=2048", "-max_len=12000")
_CLANGS = ["clang++", *(f"clang++-{version}" for version in range(20, 13, -1))]


def _environment():
    atheris = sanitized.module_folder("atheris")
    # A preloaded libFuzzer looks for the mutator once, before Python starts.
    runtimes = atheris.parent / "asan_with_fuzzer.so", *atheris.glob("custom_mutator.*.so")
    clang = sanitized.program(_CLANGS, "apt-get install clang libclang-rt-dev")
    engine = sanitized.build("fuzz", clang, "LRGEN_FUZZ=ON")
    environment = sanitized.environment(engine, *runtimes, sanitized.library(clang, "libstdc++.so"))
    return environment | {"PYTHONMALLOC": "malloc"}  # slower, but Python's arrays get bounds too


def _worker(name, environment, *arguments, **options):
    command = [sys.executable, "-m", "fuzz.worker", name, *_BOUNDS, *arguments]
    return subprocess.run(command, env=environment, cwd=sanitized.ROOT, **options).returncode


def _fuzz(name, seconds, environment):
    """Whether the target ran clean. Its corpus is kept for the next run."""
    corpus, findings, log = _WORK / "corpus" / name, _WORK / "findings", _WORK / f"{name}.log"
    for folder in corpus, findings:
        folder.mkdir(parents=True, exist_ok=True)
    flags = f"-max_total_time={seconds}", f"-artifact_prefix={findings / name}-"
    with log.open("w") as file:
        status = _worker(name, environment, *flags, corpus, stdout=file, stderr=file)
    text = log.read_text(errors="replace")
    if status == 0 and "found LLVMFuzzerCustomMutator" not in text:
        status, report = 1, f"{name}: FAILED: libFuzzer did not use the mutator; the log is {log}"
    elif status == 0:
        runs, edges, memory = re.findall(r"#(\d+)\s+DONE +cov: (\d+).* rss: (\d+)", text)[-1]
        report = f"{name}: clean after {int(runs):,} inputs; {int(edges):,} edges, {memory} MB"
    else:
        lines = [line for line in text.splitlines() if not re.match(r"#\d|INFO:|\t", line)]
        saved = re.findall(r"Test unit written to (.*)", text)[-1:]
        replay = [f"replay it with: make fuzz REPLAY={path}" for path in saved]
        tail = [line[:200] for line in lines[-30:]]
        report = "\n".join([f"{name}: FAILED; the log is {log}", *tail, *replay])
    print(report, flush=True)
    return status == 0


def main():
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--jobs", type=int, default=sanitized.cores())
    parser.add_argument("--replay", type=Path, help="a saved input, named TARGET-...")
    options = parser.parse_args()
    names = [options.replay.name.split("-")[0]] if options.replay else options.targets or TARGETS
    for name in set(names) - set(TARGETS):
        parser.error(f"there is no target '{name}': choose from {', '.join(TARGETS)}")
    if min(options.seconds, options.jobs) < 1:
        parser.error("the seconds and the jobs are at least 1")
    environment = _environment()
    if options.replay:
        return int(_worker(names[0], environment, options.replay.resolve()) != 0)
    with ThreadPoolExecutor(options.jobs) as pool:
        clean = list(pool.map(lambda name: _fuzz(name, options.seconds, environment), names))
    return int(not all(clean))


if __name__ == "__main__":
    sys.exit(main())
