"""From a key in the playground to the new tree on the screen, in Chromium."""

from __future__ import annotations

import ctypes
import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from itertools import cycle

from benchmarks.measure import Failure, Job
from benchmarks.model import ROOT, Claim, Row

BROWSER = os.environ.get("LRGEN_BROWSER") or next(
    filter(shutil.which, ("chromium-browser", "google-chrome", "chrome")), "chromium"
)
_PR_SET_PDEATHSIG = 1
_NEW_TREE = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const tree = () => document.querySelector('[aria-busy="false"]:not(.stale) #picture svg');
  const deadline = performance.now() + 60_000;
  while ((!tree() || tree() === window.lastTree) && performance.now() < deadline) await frame();
  await new Promise(setTimeout);  // the frame is painted
  const isNew = tree() !== window.lastTree;
  window.lastTree = tree();
  return isNew && tree()?.querySelectorAll("[data-node]").length;
}"""


def key_to_tree(editor: str, lines: int) -> Job:
    """Types a blank at the end of an editor, or takes it away again, by turns."""
    from playwright.sync_api import sync_playwright

    text = "\n".join((ROOT / "grammars" / "lua.txt").read_text("utf-8").splitlines()[:lines])
    server = subprocess.Popen(
        [sys.executable, "-m", "lrgen", "play", "lua", "--no-browser", "--text", text],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
        # This process is killed when the race is over, and the server must end with it.
        preexec_fn=lambda: ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM),
    )
    browser = sync_playwright().start().chromium.launch(executable_path=shutil.which(BROWSER))
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(server.stdout.readline().strip())
    page.evaluate(_NEW_TREE)
    page.press(f"#{editor} textarea", "Control+End")

    def press(keys: Iterator[str]) -> int:
        page.keyboard.press(next(keys))
        if not (nodes := page.evaluate(_NEW_TREE)):
            raise Failure("no new tree was drawn")
        return nodes

    return Job(press, [cycle(["Space", "Backspace"])], int)


def rows(quick: bool) -> Iterator[Row]:
    editors = ("input", "grammar")
    yield Row(
        "play",
        "waits",
        {name: partial(key_to_tree, name, 1 if quick else 2) for name in editors},
        [Claim(f"Playground: a key in Lua's {name}", ours=name) for name in editors],
        ("playwright",),
        (BROWSER,),
        rounds=9,
    )
