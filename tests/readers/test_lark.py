"""The `.lark` reader against Lark itself, with its LALR parser and contextual lexer."""

import json
import os
import random
import re
import sysconfig
from pathlib import Path

import pytest

from lrgen import Grammar, GrammarError, LimitError, ParseError, Parser, Token, Tree, load_grammar
from lrgen.render.tree.text import tree_as_json, tree_lines

lark = pytest.importorskip("lark")
pytestmark = pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")

SHIPPED = Path(lark.__file__).parent / "grammars"
LIBRARY = Path(sysconfig.get_path("stdlib"))
DOZEN = "abc bisect colorsys copy fnmatch glob keyword netrc sched shlex stat quopri"


def plain(node):
    if isinstance(node, lark.Token):
        return node.type, str(node)
    if isinstance(node, Token):
        return node.symbol, node.text
    if node is None:
        return None
    return [
        str(node.data) if isinstance(node, lark.Tree) else node.symbol,
        *map(plain, node.children),
    ]


def agree(grammar, *texts):
    peer, parser = lark.Lark(grammar, parser="lalr"), Parser(Grammar.from_string(grammar, "lark"))
    for text in texts:
        assert plain(parser.parse(text)) == plain(peer.parse(text)), text


JSON = """
?start: value
?value: "{" [member ("," member)*] "}" -> object
      | "[" [value ("," value)*] "]"   -> array
      // the leaves
      | ESCAPED_STRING -> text | SIGNED_NUMBER -> number
      | "true" -> yes | "false" -> no | "null" -> nothing
member: ESCAPED_STRING ":" value  # a key and its value
%import common (ESCAPED_STRING, SIGNED_NUMBER, WS)
%ignore WS
"""
CALCULATOR = """
?start: total | ID "=" total -> store
?total: part | total "+" part -> plus | total "-" \\
        part -> minus
?part: unit | part "*" unit -> times
?unit: NUMBER -> constant | "-" unit -> negate | ID -> load | "(" total ")"
%import common.CNAME -> ID
%import common.NUMBER
%import unicode.WS_INLINE
%ignore WS_INLINE
"""


@pytest.mark.parametrize(
    ("grammar", "texts"),
    [
        (JSON, [r'{"a\"": [1, -2.5e3, true, {}, []], "b\\": null}', "[]", '"é"']),
        (CALCULATOR, ["x = 1 + 2 * -(y - .5)", "1.e3\xa0- 2 - 3"]),
        ('!start: "a" "+" "+=" (/b/ ("==" | "c".."e")) _D "if"i\n_D: "d"', ["a++=b==dIF"]),
        ('start: "x" X /y/ "z"\nX: "x"\n_Y: /y/', ["xxyz"]),
        ('start: [A b _c "x"] [A~2 | b+] "."\nA: "a"\nb: "b"\n_c: "c"', [".", "abcxbb."]),
        ('start: A~3 B~1..2 C~60..70\nA: "a"\nB: "b"\nC: "c"', ["aaab" + "c" * 65]),
        ('start: l{A, ","} _p{l}\nl{x, s}: x (s x)*\n_p{t}: t{/b/, ";"}\nA: "a"', ["a,ab;b"]),
        ('start: k{"a"} "!"\n!k{x}: x "<>"', ["a<>!"]),
        ('start: a | b\na: X\nb.2: X\nX: "x"', ["x"]),
        ('start: a | b\na.-1: X\nb: X\nX: "x"', ["x"]),
        ('start: (A | B)+\nA: /a|ab/\nB: "b"', ["abab"]),
        ('start: (A | B)+\nA: "a" | "ab"\nB: "b"', ["abab"]),
        ("start: (A | B | C)+\nA: /[ab][ab]?[ab]?x?/\nB: /[a-c]c/\nC: /c/", ["acbc", "cc"]),
        ("start: (A | B)+\nA: /[a-c]+/\nB.1: /ab/", ["abc"]),
        ("start: (A | B)+\nA: /[a-c]+/\nB: /[a-cx]+/\n%ignore / /", ["ab x"]),
        ('start: (N | k)+\nk: "if"\nN: /[a-z]+/\n%ignore " "', ["if iffy i"]),
        ('start: A B\nA: "\\x41\\\\" "\\"\\n"\nB: /b # c\n  \\/./xs', ['A\\"\nb/\n']),
        ('start: A+\nA: ("a".."c")~2 ["-"] "x"i', ["ab-XccX"]),
        ('start: a+\na: X\nX: "x"\n%extend a: "y" -> y\n%extend X: "z"', ["xyz"]),
        ('start: a\na: "x"\n%override a: INT\n%import common.INT', ["12"]),
        (
            'start: (INT | FLOAT | /[0-9]+x?/)+\n%import common (INT, FLOAT)\n%ignore " "',
            ["1 2. 3"],
        ),
        ('start: (/a/ | "/")+\n%import common.C_COMMENT\n%ignore C_COMMENT', ["a/*a*//a/**/"]),
        ('start: number+\n%import python.number\n%ignore " "', ["1 0x1f 2.5j"]),
    ],
)
def test_trees_are_those_of_lark(grammar, texts):
    agree(grammar, *texts)


def test_imports_bring_their_dependencies_in_a_namespace(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "base.lark").write_text('word: W _end\n_end: "."\nW: /[a-z]+/\n')
    (tmp_path / "lib" / "lists.lark").write_text(
        "%import .base.word\n%import common.INT\n"
        'list: _many{item}\n_many{x}: x+\nitem: word | INT -> number\n%ignore "?"\n'
    )
    main = tmp_path / "main.lark"
    main.write_text('%import .lib.lists.list -> row\nstart: row\n%extend row: "-"\n%ignore " "\n')
    grammar, peer = load_grammar(main), lark.Lark.open(str(main), parser="lalr")
    for text in ("ab. 12 c.", "-"):
        assert plain(Parser(grammar).parse(text)) == plain(peer.parse(text))
    assert [Path(file).name for file in grammar.files] == ["lists.lark", "base.lark"]
    (tmp_path / "lib" / "base.lark").write_text("%import .lists.list -> word\n")
    with pytest.raises(GrammarError, match="imports itself"):
        load_grammar(main)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("%left A", "unknown directive %left"),
        ("%declare b", "%declare of a rule"),
        ("b: /x/l", "locale flag"),
        ('b: "x" ("y" -> c)', "alias inside brackets"),
        ('_b: "x" -> c', "cannot have an alias"),
        ("B: B", "made of itself"),
        ("B: start", "cannot hold the rule"),
        ("b: /x*/", "can match empty text"),
        ("b: /(/", "bad regular expression"),
        ('b: "\\xz"', "bad escape"),
        ('b: "x"~3..2', "3..2"),
        ("b: c", "no rule or token is called 'c'"),
        ('start: "y"', "defined twice"),
        ('%override b: "y"', "no 'b' to override"),
        ("%import common.NUMBR", "did you mean 'NUMBER'"),
        ("%import .nowhere.b", "no grammar nowhere.lark"),
        ("b: start{start}", "takes 0 arguments"),
        ('b: "x', "not closed"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(line, words):
    with pytest.raises(GrammarError) as caught:
        Grammar.from_string(f'start: "x"\n{line}', "lark")
    assert words in str(caught.value)
    assert "<grammar>:2:" in str(caught.value)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ('b: "x"~99999', "more than 10,000"),
        ("t{x}: t{t{x}}\nb: t{start}", "keeps making new rules"),
        ("".join(f"T{n}: T{n + 1} T{n + 1}\n" for n in range(40)) + 'T40: "x"', "characters"),
    ],
    ids=["repeat", "template", "pattern"],
)
def test_what_is_too_large_meets_a_limit(lines, words):
    with pytest.raises(LimitError, match=words):
        Grammar.from_string(f'start: "x"\n{lines}', "lark")


def test_only_a_guessed_start_is_warned_of():
    grammar = Grammar.from_string('a: b\nb: "x"\nc: b b', "lark")
    assert [note.code for note in grammar.notes] == ["no-start"]
    assert [grammar.names[start] for start in grammar.starts] == ["a", "c"]
    assert not load_grammar(SHIPPED / "python.lark").notes


@pytest.mark.parametrize("name", ["common", "unicode", "lark", "python"])
def test_the_grammar_of_lark_reads_grammars_as_lark_does(name):
    agree((SHIPPED / "lark.lark").read_text("utf-8"), (SHIPPED / f"{name}.lark").read_text("utf-8"))


def test_the_grammar_of_python_gives_the_trees_of_lark():
    from lark.indenter import PythonIndenter

    options = {"parser": "lalr", "postlex": PythonIndenter(), "start": "file_input"}
    peer = lark.Lark.open_from_package("lark", "python.lark", ["grammars"], **options)
    grammar = load_grammar(SHIPPED / "python.lark")
    parsers = Parser(grammar), Parser(grammar, "lr")
    whole = os.environ.get("LRGEN_WHOLE_LIBRARY")
    for path in LIBRARY.glob("*.py") if whole else (LIBRARY / f"{m}.py" for m in DOZEN.split()):
        text = path.read_text("utf-8")
        try:
            expected = plain(peer.parse(text + "\n"))
        except lark.UnexpectedInput:
            assert whole
            continue
        for parser in parsers:
            assert plain(parser.parse(text)) == expected, path.name


@pytest.mark.parametrize("backend", ["native", "python"])
def test_declared_indents_are_made_as_by_the_indenter_of_lark(backend):
    from lark.indenter import PythonIndenter

    class Indenter(PythonIndenter):
        NL_type = "_NL"

    grammar = (
        'start: _NL* node+\nnode: WORD ["(" WORD* ")"] _NL [_INDENT node+ _DEDENT]\n'
        '_NL: /(\\r?\\n[\\t ]*)+/\n%declare _INDENT _DEDENT\n%import common.WORD\n%ignore " "'
    )
    text = "\na\n  b (c\nd\n )\n\n     e\nf\n\tg\n"
    expected = lark.Lark(grammar, parser="lalr", postlex=Indenter()).parse(text)
    parser = Parser(Grammar.from_string(grammar, "lark"), backend=backend)
    assert plain(parser.parse(text)) == plain(expected)


def test_blanks_are_null_in_json_and_left_out_of_drawings():
    tree = Parser(Grammar.from_string('start: [A] b\nb: [A] "."\nA: "a"', "lark")).parse(".")
    blank, inner = json.loads(tree_as_json(tree))["children"]
    assert (blank, inner["children"]) == (None, [None])
    bare = Tree("start", [Tree("b")])
    assert list(tree_lines(tree)) == list(tree_lines(bare))
    drawn, plain_drawn = (re.sub(r' data-\w+="\d+"', "", t._repr_svg_()) for t in (tree, bare))
    assert (tree.latex(), drawn) == (bare.latex(), plain_drawn)


def random_side(rng, names, depth=0):
    def part():
        if depth < 2 and rng.random() < 0.25:
            opener, closer = rng.choice(["()", "[]"])
            return opener + random_side(rng, names, depth + 1) + closer + rng.choice(["", "", "+"])
        atom = rng.choice([*names, "A", "_B", '"c"', '"a"', "/d/", '"<="', '"-"'])
        return atom + rng.choice(["", "", "", "", "?", "*", "+", "~2", "~0..2"])

    rows = [" ".join(part() for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(1, 2))]
    return " | ".join(rows)


def sentence(rng, peer, name="start"):
    for terminal in peer.terminals:
        if terminal.name == name:
            return terminal.pattern.value
    rule = rng.choice([rule for rule in peer.rules if rule.origin.name == name])
    return "".join(sentence(rng, peer, symbol.name) for symbol in rule.expansion)


def test_random_grammars_are_shaped_as_by_lark():
    compared = 0
    for seed in range(250):
        rng = random.Random(seed)
        grammar = (
            f"start: {random_side(rng, ['x', '_y'], 1)}\n"
            f"{rng.choice(['', '?', '!', '?!'])}x: {random_side(rng, ['_y', 'z'], 1)}"
            f"{rng.choice(['', ' -> label'])}\n"
            f"{rng.choice(['', '!'])}_y: {random_side(rng, ['z'], 1)}\n"
            f'?z: {random_side(rng, [])}\nA: "a"\n_B: "b"\n'
        )
        if len(grammar) > 200:  # multiplied out, these take seconds
            continue
        try:
            peer = lark.Lark(grammar, parser="lalr")
        except lark.GrammarError:
            continue
        parser = Parser(Grammar.from_string(grammar, "lark"), "lr")
        for text in [sentence(rng, peer) for _ in range(5)]:
            try:
                expected = plain(peer.parse(text))
            except lark.UnexpectedInput:
                with pytest.raises(ParseError):
                    parser.parse(text)
            else:
                assert plain(parser.parse(text)) == expected, (grammar, text)
                compared += 1
    assert compared > 200


def test_an_unused_rule_that_derives_nothing_is_no_start_symbol():
    grammar = Grammar.from_string('start: A\nother: A\nendless: A endless\nA: "a"', "lark")
    assert [grammar.names[start] for start in grammar.starts] == ["start", "other"]
    with pytest.raises(GrammarError, match="'start' derives no sentence"):
        Grammar.from_string('start: "a" start\nother: "a"', "lark")
