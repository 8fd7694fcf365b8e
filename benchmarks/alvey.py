"""The Alvey grammar against NLTK's `FeatureChartParser`, on the shorter of its test sentences.

python -m benchmarks.alvey NLTK_FOLDER [EVERY]

It takes every tenth sentence, or every EVERY-th. NLTK builds its chart, and lrgen its forest.
"""

from __future__ import annotations

import re
import sys
from pathlib import Path

import lrgen
from benchmarks.measure import cpu_each

SHORTER = 129


def main(folder: str, every: str = "10") -> None:
    import nltk

    path = Path(folder, "alvey.fcfg")
    text = Path(folder, "alvey_sentences.txt").read_text("latin-1")
    sentences = [line.split() for line in re.findall(r"^\d+ *:(.*)", text, re.MULTILINE)]
    sample = sentences[: SHORTER : int(every)]
    grammar = nltk.grammar.FeatureGrammar.fromstring(path.read_text("utf-8"))
    slow, charts = cpu_each(nltk.FeatureChartParser(grammar, max_time=None).chart_parse, sample)
    parser = lrgen.Parser(lrgen.load_grammar(path))
    quick, results = cpu_each(parser.run, sample)
    theirs = [len(list(chart.parses(grammar.start()))) for chart in charts]
    if theirs != [result.forest.count() if result.forest else 0 for result in results]:
        sys.exit("the counts of trees differ")
    print(f"{len(sample)} sentences: NLTK {slow:.2f} s, lrgen {quick * 1000:.1f} ms each")
    print(f"lrgen is {slow / quick:.0f} times as fast")
    each, _ = cpu_each(parser.run, sentences[SHORTER:])
    print(f"the {len(sentences) - SHORTER} longer sentences: lrgen {each * 1000:.0f} ms each")


if __name__ == "__main__":
    main(*sys.argv[1:])
