"""The step-through page, driven as a reader drives it."""

import random

import pytest
from click.testing import CliRunner

from lrgen.cli import main

SENTENCE = "I saw a man in the park"
PAPER = ("pp-attachment", "--text", SENTENCE)
WALK = """() => {
  const look = () => LOOK, seen = [look()];
  const next = document.getElementById("next");
  while (next.ariaDisabled !== "true") { next.click(); seen.push(look()); }
  return seen;
}"""


@pytest.fixture
def show(page, tmp_path):
    count = iter(range(1000))

    def open_trace(*arguments, grammar=None, fragment=""):
        path = tmp_path / f"trace{next(count)}.html"
        if grammar:
            (tmp_path / "g.lrg").write_text("%skip /\\s+/\n" + grammar, encoding="utf-8")
            arguments = (tmp_path / "g.lrg", *arguments)
        command = list(map(str, ["trace", *arguments, "-o", path]))
        run = CliRunner().invoke(main, command, catch_exceptions=False)
        assert run.exit_code in (0, 1), run.stderr
        page.open(path, fragment)
        return path

    return open_trace


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def at_each_step(page, selector, value="e.textContent"):
    script = f"[...document.querySelectorAll('{selector}')].map((e) => {value})"
    return page.evaluate(WALK.replace("LOOK", script))


def test_keys_buttons_and_slider_move_and_the_address_keeps_the_step(page, show):
    show(*PAPER, "--resolver", "high")
    for key, step in [("ArrowRight", 1), ("End", 18), ("ArrowRight", 18), ("ArrowLeft", 17)]:
        page.keyboard.press(key)
        assert page.url.endswith(f"#step={step}")
    page.click("#first")
    page.click("#next")
    assert texts(page, "[aria-live] .sentence")[0].startswith("shift 'I' as n")
    page.locator("#slider").fill("9")
    page.keyboard.press("ArrowRight")
    page.reload()
    assert texts(page, "#counter") == ["10 / 18"]


@pytest.mark.parametrize(("fragment", "step"), [("#step=99", 18), ("#step=x&input=7", 0)])
def test_a_wrong_address_goes_to_the_nearest_step(page, show, fragment, step):
    show(*PAPER, "--resolver", "high", fragment=fragment)
    assert texts(page, "#counter") == [f"{step} / 18"]


def test_play_runs_to_the_end_and_stops(page, show):
    page.clock.install()
    show("calc", "--text", "1+2")
    page.keyboard.press(" ")
    assert texts(page, "#play") == ["Pause"]
    page.clock.run_for(20_000)
    assert texts(page, "#play, #counter") == ["Play", "7 / 7"]


def test_the_papers_walk_under_shift_first(page, show):
    show(*PAPER, "--resolver", "high")
    page.keyboard.press("n")
    assert texts(page, "td.used span") == ["re7", "sh6"]
    page.click("#next")
    assert texts(page, ".tagged .words, .delta") == ["in", "δ{7} VP → v NP"]
    page.keyboard.press("n")
    assert texts(page, ".tagged .words") == ["in the park"]
    assert texts(page, ".candidates li") == [
        "postponed rule 7 (VP → v NP)\N{NO-BREAK SPACE}✓",
        "current rule 5 (NP → NP PP)",
    ]
    assert texts(page, ".cell.handle .words") == ["saw", "a man"]
    assert texts(page, ".notes .tag") == ["pure", "δ-propagation"]
    page.click("#next")
    page.click("#next")
    assert texts(page, ".subtree > *") == ["PP", "in", "the", "park"]
    assert sum("pseudo-shift" in terms for terms in at_each_step(page, ".notes .tag")) == 1


def test_the_papers_walk_under_glr(page, show):
    show(*PAPER)
    terms = [term for step in at_each_step(page, ".notes .tag") for term in step]
    assert terms == ["split", "split", "merge", "packed"]
    assert texts(page, ".node.packed, .reading") == ["1", "2", "S"]


def test_runs_side_by_side_read_each_word_together(page, show):
    show(*PAPER, "--strategy", "lr,glr,shift-first")
    assert texts(page, ".strategy") == ["LR", "GLR", "Shift-first"]
    steps = at_each_step(page, "[aria-current]")
    together = [words[0] for words in steps if len(set(words)) == 1]
    assert list(dict.fromkeys(together)) == [*SENTENCE.split(), "$"]
    assert len(together) == len(steps)
    assert all(text.startswith("accept") for text in texts(page, ".sentence"))


@pytest.mark.parametrize("options", [("--strategy", "glr"), ("--resolver", "high")])
def test_tree_nodes_keep_their_places_and_never_overlap(page, show, options):
    show("pp-attachment", "--text", SENTENCE + " with a dog", *options)
    value = (
        "[e.dataset.node, e.querySelector('rect:last-of-type').getBoundingClientRect().toJSON()]"
    )
    places = {}
    for nodes in at_each_step(page, ".trees .node", value):
        for index, (key, box) in enumerate(nodes):
            assert places.setdefault(key, box) == box
            for _, other in nodes[:index]:
                across = box["left"] < other["right"] and other["left"] < box["right"]
                assert not (
                    across and box["top"] < other["bottom"] and other["top"] < box["bottom"]
                )
    assert len(places) > 18


@pytest.mark.parametrize("strategy", ["glr", "shift-first", "glr,shift-first"])
def test_a_step_fits_a_laptop_and_the_width_of_a_phone(page, show, strategy):
    show(*PAPER, "--strategy", strategy)
    hidden = "Math.max(e.scrollHeight - e.clientHeight, e.scrollWidth - e.clientWidth)"
    assert max(map(max, at_each_step(page, "html, .view, .telling", hidden))) <= 1
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_an_error_is_explained_under_every_strategy(page, show):
    show("calc", "--text", "1 + )", "--strategy", "lr,glr,shift-first", fragment="#step=99")
    assert texts(page, ".blamed") == [")"] * 3
    assert all("unexpected ')'" in s and "an expression" in s for s in texts(page, ".sentence"))


def test_tokens_appear_as_typed(page, show):
    words = ["<b>", '"', "\\", "{|}", "<!--", "<script>", "</script>", "한글", "&amp;", "{{x}}"]
    grammar = "S : S w | w ;\nw = /\\S+/ ;"
    show("--text", " ".join(words), "--strategy", "glr,lr", grammar=grammar)
    assert texts(page, ".token") == texts(page, ".word") == [*words, "$"] * 2
    said = "".join(step[0] for step in at_each_step(page, ".sentence"))
    assert all(f"'{word}'" in said for word in words)


def test_each_input_is_in_the_menu_and_the_address(page, show):
    show("calc", "--text", "1", "--text", "2*3")
    page.select_option("#inputs", index=1)
    page.reload()
    assert texts(page, ".token") == ["2", "*", "3", "$"]


def test_a_long_input_is_shown_around_its_error(page, show):
    path = show("calc", "--text", "1+" * 1000 + ")", "--strategy", "lr,glr,shift-first")
    page.keyboard.press("End")
    assert texts(page, "[aria-current]") == [")"] * 3
    assert "3,001 to 4,000" in texts(page, ".window")[0]
    assert path.stat().st_size < 3_000_000


def test_a_large_state_is_cut_and_says_so(page, show):
    show("--text", "w7", grammar="S : " + " | ".join(f'"w{n}"' for n in range(50)) + " ;")
    assert texts(page, ".table h3 small") == ["52 states; the part near the cell"]
    assert texts(page, ".lookup small") == ["and 31 more items"]
    assert '"w7"' in texts(page, ".items .taken")[0]


@pytest.mark.parametrize("seed", range(4))
def test_any_window_of_any_grammar_can_be_walked(page, show, seed):
    """Empty rules and cycles included. The fixture fails on any error in the page."""
    rng = random.Random(seed)
    symbols = ["S", "A", "B", '"a"', '"b"']

    def side():
        return " ".join(rng.choices(symbols, k=rng.randrange(4))) or "%empty"

    sides = {name: dict.fromkeys([side(), side(), side(), '"a"', f'"b" {name}']) for name in "SAB"}
    grammar = "".join(f"{name} : {' | '.join(own)} ;\n" for name, own in sides.items())
    text = " ".join(rng.choices("ab", k=6))
    window = ("--from", 1 + seed % 3, "--to", 40)
    show("--text", text, "--strategy", "glr,shift-first,lr", *window, grammar=grammar)
    assert len(at_each_step(page, ".sentence")) > 1
    assert "NaN" not in page.inner_html("#runs")


def test_dead_ends_back_ups_and_a_hand_over_are_named(page, show):
    grammar = 'S : A S "x" | B S "y" | "c" ;\nA : "a" ;\nB : "a" ;'
    show("--text", "a c y", "--strategy", "shift-first", grammar=grammar)
    terms = [term for step in at_each_step(page, ".notes .tag") for term in step if term != "pure"]
    assert terms == ["decision", "dead end", "back-up"]
    text = "a " * 12 + "c" + " y" * 12  # the last of 4,096 ways to read the a's
    show("--text", text, "--strategy", "shift-first", "--to", 99_999, grammar=grammar)
    page.keyboard.press("End")
    assert texts(page, ".node").count("B") == 12
    for _ in range(12):
        page.keyboard.press("p")
        assert "the forest rules out rule 4" in page.inner_text("#runs")
    page.keyboard.press("p")
    assert texts(page, ".terms .tag") == ["hand-over"]
    page.keyboard.press("ArrowRight")
    assert not {"A", "B"} & set(texts(page, ".node"))
