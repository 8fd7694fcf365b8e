"""The panes of the step page agree at every step, and answer to pointing."""

import html
import re
from itertools import pairwise

import pytest
from click.testing import CliRunner

import lrgen
from lrgen.cli import main

EXPRESSIONS = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n"
SENTENCE = "I saw a man in the park"
READ = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((e) => e.textContent);
  const cells = (look) => all(`td.${look}`).map((e) =>
    [+e.parentNode.dataset.row, texts("th[scope=col]")[e.cellIndex], e.textContent]);
  const look = () => ({
    next: texts(".plan")[0], word: texts(".token[aria-current]")[0],
    stack: texts(".cell .state").map(Number), acting: texts(".gss .acting .state").map(Number),
    handle: texts(".cell.handle > :first-child b, .gss .node.handle text")
      .map((t) => t.split(" ")[0]),
    row: +all("tr.current")[0].dataset.row, used: cells("used"), goto: cells("goto"),
    taken: texts("td .taken"), rule: texts(".rules .handle .state").map(Number),
    itemsOf: +texts(".items-pane h3 small")[0].match(/\\d+/), items: texts(".items .item"),
    calls: texts(".items .taken .call"), state: +all(".automaton .current")[0].dataset.state,
    path: all(".moves .on-path").map((e) => e.dataset.move.split(" ").map(Number)),
  });
  const [seen, next] = [[look()], document.getElementById("next")];
  while (next.ariaDisabled !== "true") { next.click(); seen.push(look()); }
  return seen;
}"""


@pytest.fixture
def open_run(page, tmp_path):
    def run(grammar, text, fragment="", **options):
        if "->" in grammar:
            (tmp_path / "g.bnf").write_text(grammar, encoding="utf-8")
            grammar = tmp_path / "g.bnf"
        parser = lrgen.Parser(lrgen.load_grammar(grammar), **options)
        parser.trace(text).save(tmp_path / "trace.html")
        page.open(tmp_path / "trace.html", fragment)
        return parser.table

    return run


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_the_moves_are_those_of_the_dragon_book(page, open_run):
    """Aho, Lam, Sethi and Ullman, "Compilers": the moves of an LR parser on id * id + id."""
    open_run(EXPRESSIONS, "id*id+id", method="slr")
    moves = [
        (" ".join(map(str, now["stack"])), now["word"], *now["taken"], " ".join(now["handle"]))
        for now in page.evaluate(READ)
    ]
    assert moves[:-1] == [
        ("0", "id", "sh5", ""),
        ("0 5", "*", "re6", "id"),
        ("0 3", "*", "re4", "F"),
        ("0 2", "*", "sh7", ""),
        ("0 2 7", "id", "sh5", ""),
        ("0 2 7 5", "+", "re6", "id"),
        ("0 2 7 10", "+", "re3", "T * F"),
        ("0 2", "+", "re2", "T"),
        ("0 1", "+", "sh6", ""),
        ("0 1 6", "id", "sh5", ""),
        ("0 1 6 5", "$", "re6", "id"),
        ("0 1 6 3", "$", "re4", "F"),
        ("0 1 6 9", "$", "re1", "E + T"),
        ("0 1", "$", "acc", ""),
    ]
    assert texts(page, ".method, [scope=colgroup]") == ["SLR(1)", "ACTION", "GOTO"]
    assert len(texts(page, ".rules li")) == 7
    assert len(texts(page, "tbody tr")) == len(texts(page, ".states rect")) == 12


@pytest.mark.parametrize(
    ("grammar", "text", "options"),
    [
        ("calc", "1*(2+3)+)", {}),
        ("lua", "if a then return {x = 1} end", {}),
        ("pp-attachment", SENTENCE + " with a dog", {"strategy": "glr"}),
        ("pp-attachment", SENTENCE + " with a dog", {"resolver": "high"}),
        ("S -> A S b | S S S | x\nA -> ε\n", "x x x b", {"strategy": "glr"}),
        ("S -> A S x | B S y | c\nA -> a\nB -> a\n", "a c y", {"strategy": "shift-first"}),
    ],
)
def test_table_items_automaton_and_stack_show_one_moment(page, open_run, grammar, text, options):
    table = open_run(grammar, text, **options)
    rules, names, automaton = table.grammar.rules, table.grammar.names, table.automaton
    moments, reductions = page.evaluate(READ), 0
    for now in moments:
        (top,) = now["stack"][-1:] or now["acting"]
        assert now["row"] == now["itemsOf"] == now["state"] == top
        assert automaton.items.text(automaton.kernels[top][0]) == now["items"][0]
        assert all(automaton.goto(a, automaton.access[b]) == b for a, b in now["path"])
        assert all([*move] in now["path"] for move in pairwise(now["stack"][-3:]))
        for state, terminal, shown in now["used"]:
            actions = {str(a) for a in table.cell(top, terminal).actions if not a.removed}
            assert (state, {a for a in shown.split() if a[0] != "["}) == (top, actions)
        if found := re.match(r"reduce by rule (\d+) (?:.*, to state (\d+))?", now["next"]):
            rule, reductions = rules[int(found[1])], reductions + 1
            assert now["rule"] == [rule.number]
            assert now["taken"] == now["calls"] == [f"re{rule.number}"]
            if now["stack"]:
                assert now["handle"] == [names[symbol].split()[0] for symbol in rule.rhs]
                assert now["goto"] == [[now["stack"][~len(rule.rhs)], names[rule.lhs], found[2]]]
            else:  # a cycle of the GSS is crossed twice, but drawn once
                assert set(now["handle"]) == {names[symbol] for symbol in rule.rhs}
                assert [cell[2] for cell in now["goto"]] == [found[2]] * bool(found[2])
        elif found := re.match(r"(?:δ-)?shift '(.*?)'.*, to state (\d+)", now["next"]):
            assert (now["word"], now["taken"], now["handle"]) == (found[1], [f"sh{found[2]}"], [])
    assert reductions > 1


def test_items_have_the_lookaheads_that_tell_lr1_states_apart(page, open_run):
    open_run("S -> C C\nC -> c C | d\n", "c d c d", "#step=1", method="lr1")
    first = ".items li:first-child > :first-child"
    assert texts(page, f".items-pane h3 small, {first}") == ["of state 3", "C → c • C, c/d"]
    page.locator("#slider").fill("5")
    assert texts(page, f".items-pane h3 small, {first}") == ["of state 6", "C → c • C, $"]


@pytest.mark.parametrize("strategy", ["lr", "glr"])
def test_pointing_at_a_node_marks_its_words_rule_and_step(page, open_run, strategy):
    open_run(EXPRESSIONS, "id*id+id", "#step=9", strategy=strategy)
    marks = ".token.pointed, .rules .pointed .state, .origin:not([hidden]) button"
    node = page.locator(".trees .node[data-rule='3']")
    node.hover()
    assert texts(page, marks) == ["Step 7", "id", "*", "id", "3"]
    page.mouse.move(0, 0)
    assert texts(page, marks) == []
    node.click()
    page.click(".origin button")
    assert page.url.endswith("#step=7")
    page.locator(".stack .view").focus()
    page.keyboard.press("Tab" if strategy == "lr" else "]")
    assert texts(page, marks)[0].startswith("Step")


def test_on_a_phone_both_runs_are_in_view_under_every_tab(page, tmp_path):
    call = ["trace", "pp-attachment", "--text", SENTENCE, "--strategy", "glr,shift-first"]
    assert CliRunner().invoke(main, [*call, "-o", str(tmp_path / "both.html")]).exit_code == 0
    page.set_viewport_size({"width": 360, "height": 640})
    page.open(tmp_path / "both.html", "#step=16")
    for tab in page.locator("#tabs button").all():
        tab.click()
        panes = page.locator(f".plan, .input, .pane.{tab.get_attribute('value')}").all()
        assert len(panes) == 6
        for pane in panes:
            box = pane.bounding_box()
            assert pane.is_visible()
            assert box["y"] + box["height"] <= page.locator("#tabs").bounding_box()["y"]
    size = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    assert page.evaluate(size) == [360, 640]


def test_the_page_works_in_a_sandboxed_frame_of_half_the_width(page, open_run, tmp_path):
    open_run(EXPRESSIONS, "id*id+id")
    source = html.escape((tmp_path / "trace.html").read_text("utf-8"))
    frame = f'<iframe sandbox="allow-scripts" width="640" height="620" srcdoc="{source}"></iframe>'
    (tmp_path / "outer.html").write_text(f'<meta charset="utf-8">{frame}', "utf-8")
    page.open(tmp_path / "outer.html")
    inner = page.frame_locator("iframe")
    inner.get_by_role("button", name="Table").click()
    inner.locator("td.used", has_text="sh5").wait_for()
    inner.locator("#next").click()
    inner.locator("td.used", has_text="re6").wait_for()
    inner.get_by_role("button", name="Automaton").click()
    assert inner.locator(".automaton .current").is_visible()


def test_the_page_of_a_large_table_holds_only_what_the_run_needs(page, open_run, tmp_path):
    rules = "".join(f"S -> a{n} B{n}\nB{n} -> b{n}\n" for n in range(400))
    table = open_run(rules, "a7 b7", "#step=2")
    assert len(table.states) == 1202
    assert (tmp_path / "trace.html").stat().st_size < 160_000
    assert texts(page, "td.used, .rules .handle :last-child") == ["B7 → b7", "re16"]
