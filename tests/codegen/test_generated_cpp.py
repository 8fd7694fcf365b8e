"""Generated C++ compiles cleanly, links with its like, and answers as the library does."""

import shutil
import subprocess

import pytest

import lrgen
from lrgen.codegen.cpp.data import data_function
from lrgen.codegen.cpp.files import cpp_parser
from lrgen.codegen.recipe import Recipe

# Compiling the engine takes seconds, so one copy of it serves every case: the case's number, from
# the command line, chooses the arrays.
CHOOSER = """
int chosen;
namespace many::lrgen {
Data generated_data() {
    Data (*const all[])() = {%s};
    return all[chosen]();
}
}
"""
PROBE = r"""
#include <iostream>
#include <thread>
#include "many.hpp"
#include "calc.hpp"

extern int chosen;

void show(const many::Node& node) {
    std::cout << "|";
    if (node.kind == many::Node::Kind::kBlank) return;
    std::cout << node.start << " " << node.end << " " << node.children.size();
    if (node.kind == many::Node::Kind::kToken) std::cout << " " << node.line << ":" << node.column;
    for (const many::Node& child : node.children) show(child);
    for (const many::Node& child : node.children)
        if (child.role == "entry") std::cout << " entry " << child.sexpr();
}

int main(int count, char** arguments) {
    if (count == 1) {
        const std::string deep = std::string(100000, '(') + "1" + std::string(100000, ')');
        std::size_t sizes[2];
        std::thread other([&] { sizes[0] = my::calc::parse(deep).sexpr().size(); });
        sizes[1] = my::calc::parse(deep).sexpr().size();
        other.join();
        std::cout << sizes[0] << " " << sizes[1];
        return 0;
    }
    chosen = std::stoi(arguments[1]);
    for (std::string text; std::getline(std::cin, text, '\1'); std::cout << '\1') {
        try {
            const many::Tree tree = many::parse(text);
            std::cout << tree.sexpr();
            show(tree.root());
        } catch (const many::ParseError& error) {
            std::cout << error.line << ":" << error.column << " " << error.offset << " "
                      << error.code << " " << error.message << "; " << error.hint;
            for (const std::string& name : error.expected) std::cout << "|" << name;
        }
    }
}
"""


def calc():
    return Recipe(lrgen.build_table(lrgen.load_grammar("calc"), backend="python"))


@pytest.fixture(scope="module")
def programs(cases, need, tmp_path_factory):
    compiler = need(shutil.which("g++"), "g++ is not installed")
    folder = tmp_path_factory.mktemp("cpp")
    many, own = cpp_parser(cases[0].recipe, "many"), cpp_parser(calc(), "my::calc", main=True)
    functions = [
        data_function(case.recipe).replace("generated_data", f"data{number}")
        for number, case in enumerate(cases)
    ]
    source = many.source.replace(data_function(cases[0].recipe), "".join(functions))
    files = {
        "many.hpp": many.header,
        "many.cpp": source + CHOOSER % ", ".join(f"data{n}" for n in range(len(cases))),
        "calc.hpp": own.header,
        "calc.cpp": own.source,
        "probe.cpp": PROBE,
    }
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    strict = [compiler, "-std=c++17", "-Wall", "-Wextra", "-Werror", "-pthread"]
    builds = [
        subprocess.Popen([*strict, "-D_GLIBCXX_ASSERTIONS", "-c", name], cwd=folder)
        for name in ("many.cpp", "calc.cpp", "probe.cpp")
    ]
    assert [build.wait() for build in builds] == [0, 0, 0]
    subprocess.run([*strict, "calc.o", "-o", "calc"], cwd=folder, check=True)
    subprocess.run(["objcopy", "--localize-symbol=main", "calc.o"], cwd=folder, check=True)
    subprocess.run([*strict, "probe.o", "many.o", "calc.o", "-o", "probe"], cwd=folder, check=True)
    return folder


def run(program, *arguments, stdin=b""):
    return subprocess.run([program, *arguments], input=stdin, capture_output=True)


def answer(parser, text):
    def size(offset):
        return len(text[:offset].encode())

    def show(node):
        if node is None:
            return "|"
        place = f"|{size(node.start)} {size(node.end)}"
        if isinstance(node, lrgen.Token):
            return f"{place} 0 {node.line}:{node.column}"
        named = (f" entry {c.sexpr() if c else ''}" for c in node.children_named("entry"))
        return "".join([f"{place} {len(node.children)}", *map(show, node.children), *named])

    result = parser.run(text)
    if result.forest:
        return result.forest.best().sexpr() + show(result.forest.best())
    error, said = result.error, result.error.diagnostics[0]
    hint = said.hint.partition("; a Yacc grammar alone")[0]  # that is about lrgen's own option
    words = f"{error.line}:{error.column} {size(error.offset)} {said.code} {said.message}; {hint}"
    return "|".join([words, *error.expected])


def test_trees_places_and_errors_are_those_of_the_library(cases, programs):
    for number, (recipe, texts) in enumerate(cases):
        done = run(programs / "probe", str(number), stdin="".join(f"{t}\1" for t in texts).encode())
        parser = recipe.parser()
        given = dict(zip(texts, done.stdout.decode().split("\1")[:-1], strict=True))
        assert given == {text: answer(parser, text) for text in texts}, recipe


def test_two_threads_parse_print_and_free_very_deep_trees(programs):
    size = 100_000 * len("(expr (  ))") + len("(expr (NUMBER 1))")
    assert run(programs / "probe").stdout.decode() == f"{size} {size}"


@pytest.mark.parametrize(
    "bad",
    [b"\x80", b"\xc0\xaf", b"\xe0\x80\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xe2\x82"],
)
def test_ill_formed_utf8_is_an_error_at_its_place(programs, bad):
    done = run(programs / "calc", stdin="1\né".encode() + bad)
    assert done.returncode == 2
    assert b"error[bad-encoding]" in done.stderr
    assert b"<stdin>:2:2" in done.stderr


def test_main_prints_trees_and_exits_as_lrgen_does(programs, tmp_path):
    done = run(programs / "calc", "--lines", stdin=b"\xef\xbb\xbf1\r\n \n2 +\n3")
    assert (done.returncode, done.stdout) == (1, b"(expr (NUMBER 1))\n(expr (NUMBER 3))\n")
    assert b"<stdin>:3:4" in done.stderr
    (tmp_path / "one").write_text("1")
    assert run(programs / "calc", tmp_path / "one").returncode == 0
    for bad in (tmp_path / "absent", tmp_path, "--what"):
        assert run(programs / "calc", bad).returncode == 2
