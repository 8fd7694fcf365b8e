"""Raw Korean text for lrgen, through the morphological analyser Kiwi (`pip install kiwipiepy`).

    python korean.py lattice story.txt | lrgen analyze model.json --lattice
    python korean.py gramme story.txt | lrgen parse korean --analysed --lines

Each writes a line a sentence, with Kiwi's best few analyses of every word. The parser chooses.
"""

from __future__ import annotations

import argparse
import json
import math
import re
import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Any

from kiwipiepy import Kiwi

Morphemes = tuple[tuple[str, str], ...]
"""One analysis of a word: each morpheme with its Sejong tag."""
Word = tuple[str, dict[Morphemes, float]]
"""A word as it was written, and its analyses with their probabilities, the best first."""

BEST = 5
LAST_RESORT, UNLIKELY = 1e-30, 0.05
SEJONG_TAGS = {"SSO": "SS", "SSC": "SS", "SB": "SN", "XSM": "XSA", "UN": "NA", "W_SERIAL": "SN"}

# The categories and features of the bundled grammar `korean`.
CATEGORIES = {"NNG": "NN", "NNP": "NN", "NNB": "NN", "NP": "PN", "MM": "MM", "MAG": "MAG"}
CATEGORIES |= {"XSN": "NN", "SL": "NN"} | dict.fromkeys(("VV", "VA", "XSV", "XSA"), "VV")
PARTICLES = {"JKS": "subjmark", "JKO": "objmark", "JKG": "genmark"}
PARTICLES |= dict.fromkeys(("은/JX", "는/JX", "ᆫ/JX"), "topicmark")
PARTICLES |= dict.fromkeys(("에게/JKB", "한테/JKB", "께/JKB"), "datmark")
PARTICLES |= dict.fromkeys(("에서/JKB", "에/JKB"), "locmark")


def sentences(kiwi: Kiwi, lines: Iterable[str]) -> Iterator[list[Word]]:
    """Kiwi finds the sentences of each line."""
    for line in lines:
        for sentence in kiwi.split_into_sents(line):
            if words := _words(sentence.text, kiwi.analyze(sentence.text, top_n=BEST)):
                yield words


def _words(text: str, analyses: list[tuple[list[Any], float]]) -> list[Word]:
    """Cut the analyses of a sentence at the blanks, unless a morpheme goes across."""
    inside = {at for tokens, _ in analyses for t in tokens for at in range(t.start + 1, t.end)}
    starts = [word.start() for word in re.finditer(r"\S+", text) if word.start() not in inside]
    words: list[Word] = [
        (text[start:end].strip(), {})
        for start, end in zip(starts, [*starts[1:], None], strict=False)
    ]
    shares = [math.exp(score - analyses[0][1]) for _, score in analyses]
    for (tokens, _), share in zip(analyses, shares, strict=True):
        cut: list[list[tuple[str, str]]] = [[] for _ in words]
        for token in (token for token in tokens if token.form.strip()):
            cut[bisect_right(starts, token.start) - 1].append((token.form, _sejong(token.tag)))
        for (_, found), morphemes in zip(words, map(tuple, cut), strict=True):
            if morphemes:
                found[morphemes] = min(1.0, found.get(morphemes, 0) + share / sum(shares))
    return [word for word in words if word[1]]


def _sejong(tag: str) -> str:
    """Kiwi marks irregular stems as `VV-I`, and has tags of its own for addresses and emoji."""
    return SEJONG_TAGS.get(tag, "SW" if "_" in tag else tag.partition("-")[0])


def lattice(words: list[Word]) -> dict[str, Any]:
    """For `Analyzer.analyze`: between two words, a path of morphemes for each analysis.

    The best one is also there without tags, in case the model lacks one that Kiwi gave.
    """
    edges = []
    for at, (_, analyses) in enumerate(words):
        untagged = tuple((form, None) for form, _ in next(iter(analyses)))
        for way, (morphemes, weight) in enumerate([*analyses.items(), (untagged, LAST_RESORT)]):
            nodes = [at, *(f"{at}.{way}.{n}" for n in range(1, len(morphemes))), at + 1]
            for n, (form, tag) in enumerate(morphemes):
                edge = {"from": nodes[n], "to": nodes[n + 1], "word": form, "terminal": tag}
                edges.append(edge if n else edge | {"weight": weight})
    return {"format": "lrgen-lattice", "version": 1, "edges": edges}


def gramme(words: list[Word]) -> str:
    """For `Parser(grammar, analysed=True)`: each word with its entries, then its final marks.

    The grammar has no weights, so unlikely analyses are left out. A word that it has no category
    for becomes a noun without a particle.
    """
    parts = []
    for text, analyses in words:
        stem = text.rstrip(".?!")
        likely = (found for found, share in analyses.items() if share >= UNLIKELY)
        bare = ([m for m in morphemes if m[1] not in ("SF", "SS", "SP")] for morphemes in likely)
        entries = dict.fromkeys(filter(None, map(_entry, bare))) or [f"NN(BASE={_quoted(stem)})"]
        word = stem if stem.isalnum() else _quoted(stem)
        parts += [f"{word} : {' '.join(entries)}"] if stem else []
        parts += (f"{mark} : PUNC(BASE={_quoted(mark)})" for mark in text[len(stem) :][:1])
    return " ".join(parts)


def _entry(morphemes: list[tuple[str, str]]) -> str | None:
    """The stem gives the category and the base form. Particles and endings become features."""
    stem = [m for m in morphemes if m[1][0] not in "JE"]
    if not stem or stem != morphemes[: len(stem)] or stem[-1][1] not in CATEGORIES:
        return None
    category, base = CATEGORIES[stem[-1][1]], "".join(form for form, _ in stem)
    endings, (form, tag) = morphemes[len(stem) :], morphemes[-1]
    if category != "VV":
        marks = [PARTICLES.get(f"{form}/{tag}", PARTICLES.get(tag)) for form, tag in endings]
        features = [f"+{mark}" for mark in marks if mark][:1]
    elif tag in ("EF", "ETM"):
        is_past = any(f in ("었", "았", "였") and t == "EP" for f, t in endings)
        is_past |= tag == "ETM" and form in ("ᆫ", "은") and stem[-1][1] in ("VV", "XSV")
        features = [f"TENSE={'PAST' if is_past else 'PRES'}"]
        features += ["+final" if tag == "EF" else "+adnominal"]
        # Kiwi does not know what a verb takes. The grammar's SYNTAX lexicon overrides this.
        features += ["subcat={V1, V2, V3}" if stem[-1][1] in ("VV", "XSV") else "subcat=V1"]
        base += "다"
    else:
        return None
    return f"{category}({', '.join([f'BASE={_quoted(base)}', *features])})"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def main() -> None:
    options = argparse.ArgumentParser(description="Analyse Korean text for lrgen, with Kiwi.")
    options.add_argument("format", choices=["lattice", "gramme"])
    options.add_argument("file", nargs="?", help="the text; by default standard input")
    options.add_argument("--encoding", default="utf-8-sig")
    asked = options.parse_args()
    try:
        with open(asked.file or sys.stdin.fileno(), encoding=asked.encoding) as file:
            for words in sentences(Kiwi(load_multi_dict=False), file):
                as_lattice = asked.format == "lattice"
                line = (
                    json.dumps(lattice(words), ensure_ascii=False) if as_lattice else gramme(words)
                )
                sys.stdout.buffer.write(f"{line}\n".encode())
    except (OSError, LookupError, UnicodeError) as error:
        options.error(str(error))


if __name__ == "__main__":
    main()
