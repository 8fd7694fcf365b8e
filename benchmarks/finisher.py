"""The finisher against its pipeline: `python -m benchmarks.finisher MASC [--held-out] [--memory]`.

MASC holds `train` and `dev`. With `--held-out`, every sixth file of `train` stands in for `dev`.
The first table has the latent model and the plain one on gold tokens. The exit status is 1 if the
latent model has an F1 below 0.78 there, or is the slower.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from lrgen import Analyzer, Token, Tree
from lrgen.nlp.finisher.latent.training import with_latent_grammars
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.pieces import detokenise, is_mark
from lrgen.nlp.scoring import Scores, score
from lrgen.nlp.treebank import read_treebanks

STYLES = ("printed", "no marks", "no marks or capitals")
LEAST_F1 = 0.78

_PEAK = """import sys; from lrgen.cli import main
try: main(sys.argv[1:])
finally: sys.stderr.write(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"""


def restyled(node: Tree | Token, style: str) -> list[Tree | Token]:
    if isinstance(node, Tree):
        children = [new for child in node.children for new in restyled(child, style)]
        return [Tree(node.symbol, children)] if children else []
    if style != "printed" and is_mark(node.text):
        return []
    return [Token(node.symbol, node.text.lower() if "capitals" in style else node.text)]


def running_text(trees: Sequence[Tree]) -> str:
    return " ".join(detokenise(tree.tokens()) for tree in trees)


def measure(analyzer: Analyzer, trees: Sequence[Tree], style: str) -> Scores:
    gold = [new for tree in trees for new in restyled(tree, style) if isinstance(new, Tree)]
    return score(gold, analyzer.analyze(running_text(gold)))


def measure_tokenised(name: str, model: Path, gold: Sequence[Tree]) -> tuple[float, float]:
    """Prints a row. The result is the F1 and the words a second."""
    text = "\n".join(" ".join(token.text for token in tree.tokens()) for tree in gold)
    began = time.process_time()
    analyzer = Analyzer(model, tokenised=True)
    loaded = time.process_time()
    found = list(analyzer.analyze(text))
    speed = len(text.split()) / (time.process_time() - loaded)
    scores = score(gold, found)
    figures = f"{scores.brackets.f1:.3f} | {scores.tags.recall:.3f} | {speed:,.0f}"
    size = model.stat().st_size / 1e6
    print(f"| {name} | {figures} | {loaded - began:.1f} | {size:.1f} |", flush=True)
    return scores.brackets.f1, speed


def peak_megabytes(model: Path, text: str) -> float:
    command = [sys.executable, "-c", _PEAK, "analyze", str(model), "-", "-o", f"{model}.txt"]
    return int(subprocess.run(command, input=text.encode(), capture_output=True).stderr) / 1024


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("masc", type=Path)
    options.add_argument("--held-out", action="store_true")
    options.add_argument("--memory", action="store_true")
    asked = options.parse_args()
    train, test = sorted((asked.masc / "train").iterdir()), [asked.masc / "dev"]
    if asked.held_out:
        train, test = [file for file in train if file not in train[::6]], train[::6]
    gold = list(read_treebanks(test))
    with tempfile.TemporaryDirectory() as folder:
        trees, began = list(read_treebanks(train)), time.process_time()
        (counts := Model.train(trees)).save(plain := Path(folder, "plain.json"))
        with_latent_grammars(counts, trees).save(model := Path(folder, "model.json"))
        print(f"trained in {time.process_time() - began:.0f} CPU seconds", flush=True)
        if asked.memory:
            for times in 1, 10:
                peak = peak_megabytes(model, running_text(gold * times))
                print(f"{len(gold)} sentences {times} times: {peak:.1f} MB", flush=True)
            return
        print("| Model | F1 | Tags | Words a second | Seconds to load | MB |")
        f1, speed = measure_tokenised("latent", model, gold)
        _, plain_speed = measure_tokenised("plain", plain, gold)
        print("| Text | Analysis | F1 | Tags | Boundary F1 | CPU seconds |")
        for style in STYLES:
            for name in "finisher", "pipeline":
                analyzer = Analyzer(model, pipeline=name == "pipeline")
                began = time.process_time()
                brackets, tags, ends = measure(analyzer, gold, style)
                figures = f"{brackets.f1:.3f} | {tags.recall:.3f} | {ends.f1:.3f}"
                seconds = time.process_time() - began
                print(f"| {style} | {name} | {figures} | {seconds:.1f} |", flush=True)
    sys.exit(int(f1 < LEAST_F1 or speed < plain_speed))


if __name__ == "__main__":
    main()
