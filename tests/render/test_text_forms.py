import csv
import json
import re
from dataclasses import replace

import lrgen
from lrgen.render.document.text import document_markdown
from lrgen.render.table.grid import table_csv
from lrgen.render.table.report import table_document
from lrgen.render.tree.text import tree_as_json, tree_lines


def tree_of(grammar, text):
    return lrgen.Parser(lrgen.Grammar.from_string(grammar), backend="python").parse(text)


def table_with_terminals(names):
    tokens = [f"t{n}" for n in range(len(names))]
    grammar = lrgen.Grammar.from_string(
        f"s : {' '.join(tokens)} ;" + "".join(f'{t} = "{t}" ;' for t in tokens)
    )
    renamed = dict(zip(tokens, names, strict=True))
    symbols = tuple(replace(s, name=renamed.get(s.name, s.name)) for s in grammar.symbols)
    return lrgen.build_table(replace(grammar, symbols=symbols), backend="python")


def test_a_tree_is_drawn_with_box_characters():
    tree = tree_of('s : a "!" ; a : N e ; e : %empty ; N = /[0-9]/ ;', "7!")
    assert list(tree_lines(tree)) == ["s", "├─ a", "│  ├─ N 7", "│  └─ e ε", '└─ "!"']


def test_a_very_deep_tree_takes_linear_space_and_no_recursion():
    depth = 100_000
    tree = tree_of('c : "k" c | "z" ;', "k" * depth + "z")
    lines = list(tree_lines(tree))
    assert len(lines) == 2 * depth + 2 and max(map(len, lines)) < 140
    hidden, rails = re.fullmatch(r'\[\+(\d+)\] (.*)"z"', lines[-1]).groups()
    assert int(hidden) + len(rails) // 3 == depth + 1
    text = tree_as_json(tree)
    assert text.count('"children": [') == depth + 1 and text.endswith("]}" * (depth + 1))


def test_json_keeps_children_in_order():
    found = json.loads(tree_as_json(tree_of('s : "a" e "b" ; e : %empty ;', "ab")))
    assert [child["symbol"] for child in found["children"]] == ['"a"', "e", '"b"']


def test_csv_keeps_names_and_defuses_formulas():
    plain, formulas = ['"', "a,b", "a\nb", "\\N", "한글"], ["=1+1", "+1", "-1", "@A1"]
    heading = next(csv.reader(table_csv(table_with_terminals(plain + formulas))))
    assert heading[1:-2] == plain + [f"'{name}" for name in formulas]


def test_markdown_escapes_its_syntax():
    table = table_with_terminals(["<b>", "{|}", "&amp;", "\\", "```"])
    lines = list(document_markdown(table_document(table)))
    assert r"| state | \<b\> | {\|} | \&amp; | \\ | \`\`\` | \$ | s |" in [
        line.replace("**", "") for line in lines
    ]
    assert lines.count("````") == 2  # the fence outlasts the name inside it
