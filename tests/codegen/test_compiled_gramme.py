"""A compiled GrammE grammar answers as the interpreter does."""

import math
import os
import random
import re
import shlex
import shutil
import subprocess
import unicodedata
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.paths import GRAMMARS

import lrgen
from lrgen.cli import main
from lrgen.codegen.cpp.files import compiled_gramme
from lrgen.codegen.cpp.gramme_data import gramme_function

RANDOM = [f"random{seed}" for seed in range(int(os.environ.get("LRGEN_RANDOM_GRAMMES", "10")))]
FORMATS = ("sexpr", "phrase", "long", "dependency")

# Compiling the runtime takes seconds, so one copy serves every grammar. The first argument chooses
# one, and "probe" as the second tries the API instead of the command.
DRIVER = r"""
#include <iostream>
#include <thread>

int chosen;
many::lrgen::Gramme many::lrgen::generated_gramme() {
    Gramme (*const all[])() = {%s};
    return all[chosen]();
}

std::string probe(const many::Forest& forest) {
    const many::Tree tree = forest[1];
    const many::Node& subject = *tree.root().features.find("sbj")->node;
    std::string seen = forest.count() + "|" + std::string(subject.text) + "|";
    seen += subject.features.find("BASE")->atoms[0].text;
    seen += "|" + subject.features.find("PROPER")->text() + "|" + std::string(subject.link);
    return seen + (subject.features.find("TENSE") ? "" : "|unset|") + forest[1ull << 63].sexpr();
}

int main(int count, char** arguments) {
    chosen = std::stoi(arguments[1]);
    if (count < 3 || arguments[2] != std::string("probe"))
        return many::lrgen::command(count - 1, arguments + 1);
    const many::Forest forest = many::forest(arguments[3]);
    std::string theirs;
    std::thread other([&] { theirs = probe(forest); });
    const std::string ours = probe(forest);
    other.join();
    std::cout << ours << "\n" << theirs << "\n";
}
"""
HOSTILE = r"""
* NODE 낱말 class PUNC
* PHRASE S NULL
* VFEATURE BASE int a-b a_b 값 generated
* BFEATURE EOF BITS
* DLINK 앞
* CONST errno it's 하나 2nd
<*/??/> 낱말(BASE !~ "*/ ??/ \\", -b39) // ends in ??/
  -> NULL(*낱말, a-b = "generated::\u202e\u0001", a_b = [int = 값(낱말), 값 = 값(낱말)], +b35) // \

<둘\> NULL(+b35) NULL(-EOF) -> NULL(*NULL#2, 앞 = NULL#1, generated = {it's, 하나, 2nd, -0.5, "é"})
<s> NULL() PUNC() -> S(*NULL, 앞 = PUNC)
<t> NULL() class() -> S(*NULL, 앞 = class)
* LEXICON MORPH
한글 : 낱말(BASE="한글", 값=[int=1, +b33], +b31)
été : 낱말(BASE="été", int={2.0, 0.00001, errno})
οδός : 낱말(BASE="οδός")
ệ : 낱말(BASE="a\"\n\\", +EOF)
U.S. : 낱말(BASE="*/")
's : class()
* LEXICON SYNTAX
été : 낱말(+b39) 낱말(값=7) 낱말(값=8)
""".replace("BITS", " ".join(f"b{bit}" for bit in range(40)))
SMALL = {
    "hostile": HOSTILE,
    "cyclic": "* NODE W\n* PHRASE S A\n<a> W() -> A()\n<b> A() -> S()\n<c> S() -> A()\n"
    "<d> A() A() A() -> S()\n* LEXICON MORPH\nw : W()\n",
    "deep": "* NODE W\n* PHRASE S\n* VFEATURE N\n* DLINK L\n<a> W() -> S(N = [])\n"
    "<b> S() W() -> S(L = S, N = [N = N(S)])\n* LEXICON MORPH\nw : W()\n",
    "growing": "* NODE W\n* PHRASE S\n* VFEATURE N\n<a> W() -> S(N = [])\n"
    "<b> S(N =~ []) -> S(N = [N = N(S)])\n* LEXICON MORPH\nw : W()\n",
}


class RandomGramme:
    """Uses every kind of constraint and action. Only rules of several daughters nest values."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.pick = self.rng.choice

    def text(self):
        lines = [
            "* NODE X Y Z\n* PHRASE S P\n* VFEATURE BASE F G N\n* BFEATURE p q\n"
            "* NONHEAD_BFEATURE r\n* DLINK L M\n* CONST A B C\n* PSEUDO XY = X | Y",
            *(f"<r{number}> {self.rule()}" for number in range(12)),
            "<p> XY() -> P(*XY)\n<s> P() -> S(*P)\n<ss> S() P() -> S(*S, L = P)\n* LEXICON MORPH",
            *(f"{word} : {self.entries(word)}" for word in "abcde"),
            "* LEXICON SYNTAX",
            *(f"{word} : {self.entries(word)}" for word in "ab"),
        ]
        return "\n".join(lines) + "\n"

    def some(self, make, counts, joint=", "):
        return joint.join(make() for _ in range(self.pick(counts)))

    def atoms(self):
        return self.pick(["A", "B", "{A, B}", "{B, C, 1}", '"s"', '{2.5, "s", A}', "1"])

    def entries(self, word):
        def constant():
            nested = f"N = [F = {self.atoms()}, {self.pick('+-')}p]"
            return self.pick([f"{self.pick('FG')} = {self.atoms()}", self.bit(), nested])

        def entry():
            return f'{self.pick("XYZ")}(BASE = "{word}", {self.some(constant, [1, 2, 3])})'

        return self.some(entry, [1, 1, 2], " ")

    def bit(self):
        return self.pick("+-") + self.pick("pqr")

    def path(self, names):
        name = self.pick(names)
        return f"{self.pick('FG')}({self.pick([name, name, name, f'N({name})', f'M({name})'])})"

    def constraint(self, names):
        def inner():
            return self.constraint(names)

        return self.pick(
            [
                self.bit,
                self.bit,
                lambda: self.pick("+-") + self.pick(["F", "N", "L", self.path(names)]),
                lambda: f"{self.pick('FG')} {self.pick(['=~', '!~'])} {self.atoms()}",
                lambda: f"F {self.pick(['=~', '!~', 'in'])} {self.path(names)}",
                lambda: 'G in {A, B, 1, "s"}',
                lambda: f"N {self.pick(['=~', '!~'])} N({self.pick(names)})",
                lambda: f"N !~ [F = {self.path(names)}, {self.bit()}]",
                lambda: f"p =~ q({self.pick(names)})",
                lambda: f"({inner()} | {inner()})",
                lambda: f"!({inner()}, {inner()})",
            ]
        )()

    def action(self, names):
        name, path = self.pick(names), self.path(names)
        plain = [self.bit(), f"p = r({name})", f"q = {path}", f"F = {self.atoms()}", "-G"]
        plain += [f"G = {path}", f"F = {path} & {self.path(names)} & {{A, B, 1}}"]
        nesting = [f"L = {name}", f"M = {name}", f"N = [F = {path}, N = N({name}), G = N({name})]"]
        return self.pick(plain + nesting * 2 * (len(names) > 1))

    def rule(self):
        symbols = ["X", "Y", "Z", "S", "P", "P", "XY"]
        size = self.pick([1, 2, 2, 2, 3, 4])
        elements = [self.pick(symbols if size > 1 else "XYZ") for _ in range(size)]
        left, right = (self.pick([[], [], [], [], [self.pick(["X", "XY"])]]) for _ in range(2))
        every = [*left, *elements, *right]
        names = [f"{name}#{every[: at + 1].count(name)}" for at, name in enumerate(every)]
        daughters = names[len(left) :][:size]
        sides = [
            f"{'@' * (name not in daughters)}{symbol}"
            f"({self.some(lambda: self.constraint(names), [0, 0, 1])})"
            for name, symbol in zip(names, every, strict=True)
        ]
        actions = [self.action(daughters) for _ in range(self.pick([0, 1, 2, 3]))]
        if self.rng.random() < 0.7:
            actions.insert(self.rng.randint(0, len(actions)), f"*{self.pick(daughters)}")
        return (
            f"{' '.join(sides)} -> {self.pick('SSPPZ' if size > 1 else 'SP')}({', '.join(actions)})"
        )


class Compiled:
    def __init__(self, compiler, folder):
        self.paths = {name: GRAMMARS / f"{name}.gramme" for name in ("english", "korean")}
        for name, text in (SMALL | {name: RandomGramme(name).text() for name in RANDOM}).items():
            self.paths[name] = folder / f"{name}.gramme"
            self.paths[name].write_text(text, "utf-8")
        self.paths["with_tags"] = self.paths["english"]
        grammars = {name: lrgen.load_grammar(path) for name, path in self.paths.items()}
        source = compiled_gramme(grammars["deep"], namespace="many", main=True).source
        parts = [source.replace(gramme_function(grammars["deep"]), "").rpartition("int main")[0]]
        for name, grammar in grammars.items():
            code = gramme_function(grammar, tagged=name == "with_tags")
            parts.append(code.replace("namespace lrgen {", f"namespace many::lrgen::{name} {{"))
        parts.append(DRIVER % ", ".join(f"{name}::generated_gramme" for name in grammars))
        (folder / "many.cpp").write_text("\n".join(parts), "utf-8")
        self.program = folder / "many"
        flags = ["-std=c++17", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-pthread"]
        flags += shlex.split(os.environ.get("CXXFLAGS", ""))
        subprocess.run([compiler, *flags, folder / "many.cpp", "-o", self.program], check=True)

    def run(self, name, text, *options):
        command = [self.program, str(list(self.paths).index(name)), *options]
        return subprocess.run(command, input=text, capture_output=True, encoding="utf-8")

    def agrees(self, name, lines, *options):
        """Checks the output, the status and the kinds of error, and gives the output."""
        text, options = "\n".join(lines), ["--lines", *options]
        ours = self.run(name, text, *options)
        command = ["parse", str(self.paths[name]), *options, *["--tagged"] * (name == "with_tags")]
        theirs = CliRunner().invoke(main, command, input=text, catch_exceptions=False)
        assert ours.stdout.splitlines() == theirs.stdout.splitlines()
        assert ours.returncode == theirs.exit_code
        assert errors_in(ours.stderr) == errors_in(theirs.stderr)
        return ours.stdout


def errors_in(report):
    """With their places, but for a constraint's, which only the interpreter looks for."""
    found = re.findall(r"^error\[(.+?)\].*\n\s*<stdin>:(\d+):(\d+)", report, re.MULTILINE)
    return [(code, line, code == "features" or column) for code, line, column in found]


@pytest.fixture(scope="module")
def compiled(need, tmp_path_factory):
    compiler = need(shutil.which("g++"), "g++ is not installed")
    return Compiled(compiler, tmp_path_factory.mktemp("gramme"))


@pytest.mark.parametrize("name", ["english", "korean"])
def test_bundled_grammars_give_the_interpreters_trees_and_errors(compiled, name):
    rng, lines = random.Random(1), (GRAMMARS / f"{name}.txt").read_text("utf-8").splitlines()
    for words in [line.split() for line in lines]:
        lines += " ".join(rng.sample(words, len(words))), " ".join(words[1:]), words[0]
    lines += "He like Mary.", '"(He) loves Mary?!"', unicodedata.normalize("NFD", lines[0])
    for form in FORMATS:
        assert compiled.agrees(name, lines, "--all", "--format", form)
    compiled.agrees(name, lines, "--count")
    compiled.agrees(name, lines[:1], "--format", "long")


@pytest.mark.parametrize("name", RANDOM)
def test_random_grammars_give_the_same_trees_in_the_same_order(compiled, name):
    rng = random.Random(name)
    lines = [" ".join(rng.choices("abcde", k=rng.randint(1, 6))) for _ in range(40)]
    counts = map(int, compiled.agrees(name, lines, "--count").split())
    compiled.agrees(name, lines, "--format", "long")
    few = [line for line, count in zip(lines, counts, strict=True) if 0 < count < 40][:12]
    for form in ("long", "dependency"):
        assert compiled.agrees(name, few, "--all", "--format", form)


def test_names_and_strings_stay_text_and_words_are_found_in_any_form(compiled):
    lines = ["한글 été.", "ÉTÉ ΟΔΌΣ U.S.!", "e\u0302\u0323 한글's", "Ệ 's", "한글。", "«été»"]
    lines += [unicodedata.normalize("NFD", line) for line in lines]
    for form in FORMATS:
        assert "낱말" in compiled.agrees("hostile", lines, "--all", "--format", form)


def test_tagged_words_need_no_entry(compiled):
    lines = ["He/PRON loves/VERB Mary/NOUN ./PUNC", "a/b/PRON sleeps/VERB !/PUNC", "/PRON", "x/S"]
    assert compiled.agrees("with_tags", lines, "--format", "long")
    compiled.agrees(
        "with_tags", ["the/DET zork/ADJ dog/NOUN sleeps/VERB ./PUNC"], "--format", "long"
    )


def test_an_analysers_string_is_read_alike(compiled):
    entries = [
        '낱말(base="e\\u0301té", INT={3.10, -7, "z", 하나, "a", 2, 0.00001})',
        "낱말(값=[int={1, 2} & {2, 3}, b1=+,], -int, -EOF) | 낱말 /* none */, 낱말(BASE=“q\\n”)",
        "낱말 (BASE='x y') 낱말(BASE='x y')",
    ]
    good = [f"{word} {entry} . : PUNC" for entry in entries for word in ("w :", '"a b":', "1:2:")]
    good += ["( : 낱말() ( : class", ": : 낱말 :: PUNC()"]
    assert compiled.agrees("hostile", good, "--analysed", "--all", "--format", "long")
    assert compiled.run("hostile", "\n".join(good), "--analysed", "--lines").returncode == 0
    faults = ["nope=1", "int=nope", "+int", "EOF=1", "앞=1", "int=1 2", "int={1", "int=" + "9" * 20]
    bad = ["w", "w :", "w : S()", 'w : 낱말(BASE="', *(f"w : 낱말({fault})" for fault in faults)]
    assert compiled.agrees("hostile", bad, "--analysed", "--count") == "0\n" * len(bad)


def test_counts_are_exact_beyond_64_bits(compiled):
    text = "I saw a man" + " in the park" * 40 + "."
    assert int(compiled.run("english", text, "--count").stdout) == math.comb(82, 41) // 42 > 2**64


def test_the_api_gives_any_tree_with_its_features_to_several_threads(compiled):
    text = "He saw a man" + " in the park" * 38 + "."
    forest = lrgen.Parser(lrgen.load_grammar("english")).forest(text)
    line = f"{forest.count()}|He|he|-|SBJ|unset|{forest[2**63].sexpr()}\n"
    assert compiled.run("english", "", "probe", text).stdout == line * 2


def test_a_cycle_has_infinitely_many_trees_in_order_of_size(compiled):
    assert compiled.agrees("cyclic", ["w", "w w w w"], "--count") == "inf\n0\n"
    compiled.agrees("cyclic", ["w", "w w w", "w w w w w"], "--all", "--format", "long")


def test_nothing_recurses_on_depth(compiled):
    for form in ("sexpr", "phrase", "dependency"):
        assert compiled.run("deep", "w " * 20_000, "--format", form).stdout.count("W") == 20_000
    compiled.agrees("deep", ["w " * 40], "--format", "long")


def test_structures_that_grow_for_ever_meet_the_interpreters_limit(compiled):
    done = compiled.run("growing", "w", "--count")
    with pytest.raises(lrgen.LimitError) as caught:
        lrgen.Parser(lrgen.load_grammar(compiled.paths["growing"])).parse("w")
    assert (done.returncode, done.stdout) == (2, "")
    assert caught.value.diagnostics[0].message in done.stderr


@pytest.mark.parametrize(
    "options", [["--format"], ["--format", "x"], ["--format=dependency"], ["--all", "--count"]]
)
def test_a_bad_call_is_refused(compiled, options):
    done = compiled.run("cyclic", "w", *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert "bad-argument" in done.stderr


def test_generate_writes_cpp_with_a_function_for_each_part_of_a_rule():
    code = CliRunner().invoke(main, ["generate", "english"], catch_exceptions=False).stdout
    assert "// <S1> NP(CASE =~ NOM) VP(AGR =~ AGR(NP))" in code
    assert "s.meet(s.get(s.daughters[1], f_AGR), s.get(s.daughters[0], f_AGR))" in code


@pytest.mark.parametrize(
    "arguments",
    [
        ["english", "-o", "p.py"],
        ["english", "--language", "python"],
        ["english", "--strategy", "glr", "-o", "p.cpp"],
        ["english", "--resolver", "low"],
        ["english", "--method", "lalr"],
        ["g.fcfg", "-o", "p.cpp"],
    ],
)
def test_generate_refuses_to_lose_features(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("g.fcfg").write_text("S[N=1] -> 'a'\n")
    done = CliRunner().invoke(main, ["generate", *arguments], catch_exceptions=False)
    assert (done.exit_code, done.stdout, os.listdir()) == (2, "", ["g.fcfg"])
    assert "features-ignored" in done.stderr
