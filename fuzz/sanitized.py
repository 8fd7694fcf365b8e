"""The engine with sanitizers, in a folder of its own, and a Python process that can load it."""

import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("LRGEN_BUILD", ROOT / "build")).resolve()
_ENGINE = "lrgen.native._engine"


def program(names, package):
    """The first of these programs that is installed."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    return found or sys.exit(f"{names[0]} is needed: {package}")


def module_folder(name):
    spec = importlib.util.find_spec(name) or sys.exit(f"{name} is needed: pip install {name}")
    return Path(spec.origin).parent


def build(name, compiler, *options):
    """Bring the engine in `BUILD / name` up to date, and give its path."""
    cmake, folder = program(["cmake"], "pip install cmake"), BUILD / name
    settings = [
        "LRGEN_SANITIZE=ON",
        "CMAKE_BUILD_TYPE=None",
        f"CMAKE_CXX_COMPILER={compiler}",
        f"Python_EXECUTABLE={sys.executable}",
        f"nanobind_DIR={module_folder('nanobind') / 'cmake'}",
        *options,
    ]
    print(f"building the engine in {folder}", flush=True)
    for arguments in (
        ["-S", ROOT, "-B", folder, *(f"-D{setting}" for setting in settings)],
        [
            "--build",
            folder,
            "--parallel",
            os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(cores())),
        ],
    ):
        done = subprocess.run([cmake, *arguments], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{done.stdout}{done.stderr}the engine did not build")
    return folder / f"_engine{sysconfig.get_config_var('EXT_SUFFIX')}"


def cores():
    return len(os.sched_getaffinity(0))


def library(compiler, name):
    path = subprocess.check_output([compiler, f"-print-file-name={name}"], text=True).strip()
    return path if os.path.isabs(path) else sys.exit(f"{compiler} has no {name}")


def environment(engine, *runtimes):
    """Python frees little at its exit, so leaks are not looked for here."""
    return os.environ | {
        "LRGEN_SANITIZED_ENGINE": str(engine),
        "LD_PRELOAD": " ".join(map(str, runtimes)),
        "ASAN_OPTIONS": "detect_leaks=0:handle_abort=1:quarantine_size_mb=64:malloc_context_size=2",
        "UBSAN_OPTIONS": "print_stacktrace=1",
    }


def load_engine():
    """Put the engine that `environment` names in the ordinary one's place."""
    if "lrgen" in sys.modules:
        sys.exit("lrgen was imported before the sanitized engine")
    os.environ.pop("LD_PRELOAD", None)  # the programs that this one starts need no sanitizer
    spec = importlib.util.spec_from_file_location(_ENGINE, os.environ["LRGEN_SANITIZED_ENGINE"])
    sys.modules[_ENGINE] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[_ENGINE])
