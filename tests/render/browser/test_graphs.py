"""The GSS and the forest as the browser draws them, and the viewer that moves them."""

import random
from math import comb

import pytest
from click.testing import CliRunner

import lrgen
from lrgen.cli import main
from lrgen.render.document.page import page as template

SENTENCE = "I saw a man in the park"
LONG = SENTENCE + " with a dog" * 8
SKIP = "%skip /\\s+/\n"
PAIRS = 'S : S S | "a" ;'
HIDDEN_LEFT_RECURSION = 'S : A S "b" | B S | S S | "a" ; A : %empty ; B : %empty | A ;'

# Measures the shapes in the document, and knows nothing of the layout that made them.
SURVEY = """() => {
  const faults = [], seen = { edges: 0, loops: 0, rightwards: 0, lone: 0 }, sampled = new Map();
  const sample = (path) => {
    const d = path.getAttribute("d");
    if (!sampled.has(d)) {
      const numbers = (text) => text.split(" ").map(Number), points = [];
      let at;
      for (const [, command, text] of d.matchAll(/([MLC])([^MLC]+)/g)) {
        const given = numbers(text), end = given.slice(-2);
        if (command !== "M") {
          const c = command === "C" ? [...at, ...given] : [...at, ...at, ...end, ...end];
          const count = 8 + Math.ceil(2 * Math.hypot(end[0] - at[0], end[1] - at[1]));
          for (let n = 0; n <= count; n += 1) {
            const t = n / count, u = 1 - t;
            const [x, y] = [0, 1].map((i) =>
              u ** 3 * c[i] + 3 * u * t * (u * c[i + 2] + t * c[i + 4]) + t ** 3 * c[i + 6]);
            const last = points.at(-1);
            if (!last || Math.hypot(x - last[0], y - last[1]) >= 1) points.push([x, y]);
          }
        }
        at = end;
      }
      sampled.set(d, [...points.slice(0, -1), at]);
    }
    return sampled.get(d);
  };
  const within = ([x, y], b, by) =>
    x > b.left - by && x < b.right + by && y > b.top - by && y < b.bottom + by;
  let before = new Map();
  for (let step = 0; ; step += 1) {
    const fault = (...what) => faults.push(`step ${step}: ${what.join(" ")}`);
    const nodes = new Map([...document.querySelectorAll(".gss .node")].map((node) => {
      const { e, f } = node.transform.baseVal[0].matrix;
      const { x, y, width, height } = node.querySelector("rect").getBBox();
      if (node.querySelector("text").getBBox().width > width) fault("label too wide");
      const box = { left: e + x, right: e + x + width, top: f + y, bottom: f + y + height };
      return [node.dataset.node, { ...box, x: e, y: f, live: !node.matches(".gone") }];
    }));
    for (const [id, a] of nodes) for (const [other, b] of nodes) {
      const across = a.left < b.right && b.left < a.right;
      if (id < other && across && a.top < b.bottom && b.top < a.bottom) fault(id, "covers", other);
    }
    const cells = new Map(), tips = [], edges = [...document.querySelectorAll(".gss .edge")];
    for (const edge of edges) {
      const { from, to } = edge.dataset, name = `${from}>${to}`, shared = new Map();
      const points = sample(edge.querySelector(".line"));
      const tip = edge.querySelector(".head").getPointAtLength(0);
      if (!within([tip.x, tip.y], nodes.get(to), 0.5)) fault(name, "points at nothing");
      if (tips.some(({ x, y }) => Math.hypot(x - tip.x, y - tip.y) < 4)) fault(name, "hides a tip");
      tips.push(tip);
      if (![points[0], points.at(-1)].some((end) => within(end, nodes.get(from), 0.5)))
        fault(name, "starts nowhere");
      for (const [id, box] of nodes) {
        const by = id === from || id === to ? -0.5 : 2;
        if (points.some((point) => within(point, box, by))) fault(name, "crosses", id);
      }
      const cellOf = ([x, y]) => Math.round(x) * 65536 + Math.round(y);
      for (const cell of points.map(cellOf)) for (const other of cells.get(cell) ?? [])
        shared.set(other, (shared.get(other) ?? 0) + 1);
      for (const cell of new Set(points.map(cellOf)))
        cells.set(cell, [...cells.get(cell) ?? [], name]);
      for (const [other, length] of shared) if (length > 10) fault(name, "runs along", other);
      seen.edges += 1;
      seen.loops += from === to;
      seen.rightwards += nodes.get(from).x < nodes.get(to).x;
    }
    const live = [...nodes].filter(([, node]) => node.live);
    const links = edges.filter((edge) => !edge.matches(".gone")).map((edge) => edge.dataset);
    const lone = links.length === live.length - 1 && links.every(({ from, to }) => from !== to) &&
      ["from", "to"].every((end) => new Set(links.map((link) => link[end])).size === links.length);
    seen.lone += lone;
    if (lone && new Set(live.map(([, { y }]) => y)).size > 1) fault("one stack is bent");
    for (const [id, { x, y }] of live) {
      const was = before.get(id);
      if (was && (was.x !== x || (was.y !== y && !lone))) fault(id, "jumps");
    }
    before = new Map(live);
    const next = document.getElementById("next");
    if (next.ariaDisabled === "true") return { faults, seen };
    next.click();
  }
}"""
PICK = """(number) => {
  const field = document.querySelector(".tree-number");
  field.value = number;
  field.dispatchEvent(new Event("change"));
  return [...document.querySelectorAll(".forest .node:not(.unpicked, .category)")].map(
    ({ dataset }) => [dataset.rule, dataset.start, dataset.end].map(Number));
}"""


@pytest.fixture
def show(page, tmp_path):
    page.emulate_media(reduced_motion="reduce")
    count = iter(range(1000))

    def open_trace(grammar, text, *options, step=0):
        path = tmp_path / f"trace{next(count)}.html"
        if ":" in grammar:
            (tmp_path / "g.lrg").write_text(SKIP + grammar, encoding="utf-8")
            grammar = tmp_path / "g.lrg"
        command = ["trace", grammar, "--text", text, "--strategy", "glr", *options, "-o", path]
        run = CliRunner().invoke(main, list(map(str, command)), catch_exceptions=False)
        assert run.exit_code in (0, 1), run.stderr
        page.open(path, f"#step={step}")

    return open_trace


def random_case(seed):
    rng = random.Random(seed)

    def side():
        return " ".join(rng.choices(["S", "A", "B", '"a"', '"b"'], k=rng.randrange(4))) or "%empty"

    sides = {name: dict.fromkeys([side(), side(), '"a"', f'"b" {name}']) for name in "SAB"}
    sides["S"].update(dict.fromkeys(['"a" S', "A B"]))
    grammar = "".join(f"{name} : {' | '.join(own)} ;\n" for name, own in sides.items())
    return grammar, " ".join(rng.choices("ab", k=5)), "--from", 1 + seed % 3 * 4, "--to", 36


def test_no_two_gss_edges_overlap_and_none_crosses_a_node(page, show):
    cases = [("pp-attachment", SENTENCE + " with a dog"), (HIDDEN_LEFT_RECURSION, "a b")]
    surveys = []
    for case in cases + list(map(random_case, range(6))):
        show(*case)
        survey = page.evaluate(SURVEY)
        assert survey["faults"] == [], case
        surveys.append(survey["seen"])
    assert all(any(seen[kind] for seen in surveys) for kind in surveys[0])


def nodes_of(tree):
    """Every word is one letter and a blank, so an offset tells a token's index."""
    inner = (node for node in tree.walk() if isinstance(node, lrgen.Tree))
    return sorted([node.rule, (node.start + 1) // 2, (node.end + 1) // 2] for node in inner)


@pytest.mark.parametrize(
    ("grammar", "words", "said", "numbers"),
    [
        (PAIRS, 4, "5 trees", range(1, 6)),
        ('S : S S S | S S | "a" ;', 4, "10 trees", range(1, 11)),
        (PAIRS, 40, f"{comb(78, 39) // 40:,} trees", [1, 2, 10**20 + 1, comb(78, 39) // 40]),
        ('S : S S | S | "a" ;', 3, "Infinitely many trees", [1, 2, 3, 17, 5000]),
        ('S : A %dprec 2 | "a" %dprec 1 ; A : A | "a" ;', 1, "Infinitely many trees", range(1, 6)),
    ],
)
def test_the_last_step_counts_the_trees_and_picks_each(page, show, grammar, words, said, numbers):
    text = " ".join("a" * words)
    show(grammar, text, "--to", 60, step=60)
    assert page.inner_text(".tree-count").startswith(said)
    forest = lrgen.Parser(lrgen.Grammar.from_string(SKIP + grammar), strategy="glr").forest(text)
    for number in numbers:
        assert sorted(page.evaluate(PICK, str(number))) == nodes_of(forest[number - 1])


def test_a_node_tells_its_tokens_its_rule_and_its_step(page, show):
    show("pp-attachment", SENTENCE, step=6)
    assert not page.is_visible(".tree-count")
    for pane in (".forest", ".gss"):
        data = page.locator(f"{pane} .node.fresh").evaluate("(node) => ({ ...node.dataset })")
        assert [data[key] for key in ("start", "end", "rule", "step")] == ["2", "4", "4", "6"]


def test_large_drawings_follow_the_action_and_a_fold_lasts(page, show):
    show("pp-attachment", LONG, step=150)
    in_view = """(node) => {
      const [a, b] = [node, node.closest(".viewer")].map((each) => each.getBoundingClientRect());
      return a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
    }"""
    for _ in range(6):
        page.keyboard.press("ArrowRight")
        action = page.locator(".gss .node.acting, .forest .node.fresh")
        assert all(action.evaluate_all(f"(all) => all.map({in_view})") or [False])
    show("pp-attachment", SENTENCE, step=19)
    page.dblclick('.forest .node[data-start="4"][data-end="7"]')
    page.evaluate("location.hash = '#step=20'")
    page.wait_for_selector(".tree-count")
    assert page.locator('.forest .node[data-start="5"]').count() == 0
    page.click(".forest >> text=Unfold")
    assert page.locator('.forest .node[data-start="5"]').count() == 2


def test_the_viewer_works_on_a_bare_scene(page):
    forest = lrgen.Parser(lrgen.Grammar.from_string(SKIP + PAIRS), strategy="glr").forest("a a a")
    page.set_content(
        f"<style>{template('scene/viewer.css')}</style>"
        f'<div id="v" style="width: 300px; height: 200px"></div>{forest._repr_svg_()}'
        f"<script>{template('scene/viewer.js')}"
        "sceneViewer(v).show(document.querySelector('svg'))</script>"
    )
    root = page.locator('[data-start="0"][data-end="3"]').first

    def box():
        return page.locator("svg").bounding_box()

    first = box()
    page.focus("#v")
    for _ in range(4):
        page.keyboard.press("+")
    zoomed = box()
    assert zoomed["width"] > 2 * first["width"]
    page.keyboard.press("Shift+ArrowDown")
    assert box()["y"] < zoomed["y"]
    panned = box()
    page.mouse.move(150, 100)
    page.mouse.down()
    page.mouse.move(150, 140, steps=2)
    page.mouse.up()
    assert box()["y"] == pytest.approx(panned["y"] + 40, abs=1)
    touch = page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 60), ("touchMove", 30), ("touchEnd", 0)):
        fingers = [{"x": 150 + side * spread, "y": 100} for side in (-1, 1) if spread]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert box()["width"] == pytest.approx(zoomed["width"] / 2, abs=1)
    page.keyboard.press("0")
    assert box()["height"] <= 200
    root.dblclick()
    assert page.locator("[data-node]:visible").count() == 4  # the root and the words
    page.keyboard.press("]")
    page.keyboard.press("Enter")
    assert page.locator(".folded-away").count() == 0
