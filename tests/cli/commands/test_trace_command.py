import json

import pytest

SENTENCE = "I saw a man in the park"


def steps(lrgen, grammar, text, *options):
    run = lrgen("trace", grammar, "--text", text, "--format", "json", *options)
    return json.loads(run.stdout)["steps"]


@pytest.mark.parametrize(
    ("resolver", "rules", "pseudo_shifts"),
    [("low", [3, 4, 4, 6, 5, 7, 1], 0), ("high", [3, 4, 4, 6, 7, 1, 2], 1)],
)
def test_shift_first_takes_the_papers_steps(lrgen, resolver, rules, pseudo_shifts):
    found = steps(lrgen, "pp-attachment", SENTENCE, "--resolver", resolver)
    actions = [step["action"] for step in found]
    assert [step["rule"] for step in found if "rule" in step] == rules
    counts = [actions.count(action) for action in ("delta-shift", "decide", "pseudo-shift")]
    assert (counts, actions[-1]) == ([1, 1, pseudo_shifts], "accept")
    tagged = found[actions.index("delta-shift")]
    assert tagged["postponed"] == tagged["stacks"][0][-1]["tag"] == [7]


def test_text_shows_tags_candidates_and_subtrees_sent_back(lrgen):
    text = lrgen("trace", "pp-attachment", "--text", SENTENCE, "--resolver", "high").stdout
    assert "PP:δ{7}" in text and "[PP in the park] $" in text
    assert "postponed rule 7 (VP → v NP) over current rule 5 (NP → NP PP)" in text


def test_glr_forks_merges_and_packs(lrgen):
    found = steps(lrgen, "pp-attachment", SENTENCE)
    (merge,) = (step for step in found if step["merged"])
    symbols = sorted([cell["symbol"] for cell in stack[1:]] for stack in merge["stacks"])
    assert symbols == [["NP", "v", "NP", "prep"], ["S", "prep"]]
    assert len(found[merge["step"] - 2]["stacks"]) == 2  # the later edge is not shown early
    assert sum(step["packed"] for step in found) == 1
    assert any(step["forked"] for step in found)


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
@pytest.mark.parametrize("form", ["text", "json", "dot"])
def test_a_failed_parse_is_traced_up_to_the_error(lrgen, strategy, form):
    run = lrgen("trace", "calc", "--text", "1 + )", "--strategy", strategy, "--format", form)
    assert run.exit_code == 1
    assert "shift '+'" in run.stdout and "unexpected ')'" in run.stdout
    assert "<text>:1:5" in run.stderr


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
@pytest.mark.parametrize("form", ["text", "json"])
def test_output_is_linear_in_the_input(lrgen, strategy, form):
    def size(depth):
        text = "(" * depth + "1" + ")" * depth
        run = lrgen("trace", "calc", "--strategy", strategy, "--format", form, stdin=text)
        return len(run.stdout)

    assert size(400) < 4.5 * size(100)


def test_from_and_to_choose_steps(lrgen):
    assert [s["step"] for s in steps(lrgen, "calc", "1+2", "--from", 2, "--to", 4)] == [2, 3, 4]
    assert "past the last step, 7" in lrgen("trace", "calc", "--text", "1+2", "--from", 8).stderr


def test_a_picture_has_a_limit_on_frames(lrgen):
    run = lrgen("trace", "calc", "--text", "1+" * 50 + "1", "-o", "t.svg")
    assert run.exit_code == 2 and "100 frames" in run.stderr and "--from" in run.stderr


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
def test_a_window_has_the_same_steps_as_the_whole(lrgen, strategy):
    options = ("pp-attachment", SENTENCE + " with a dog", "--strategy", strategy)
    whole = steps(lrgen, *options)
    for first in range(1, len(whole)):
        found = steps(lrgen, *options, "--from", first, "--to", first + 1)
        assert found == whole[first - 1 : first + 1]
    assert steps(lrgen, *options, "--to", 200_005) == whole


def test_a_list_of_strategies_gives_one_run_after_the_other(lrgen):
    options = ("--strategy", "glr,shift-first", "--resolver", "high", "--format", "json")
    run = lrgen("trace", "pp-attachment", "--text", SENTENCE, *options)
    glr, shift_first = map(json.loads, run.stdout.splitlines())
    assert glr["strategy"] == "glr"
    assert shift_first["steps"] == steps(lrgen, "pp-attachment", SENTENCE, "--resolver", "high")


@pytest.mark.parametrize("names", ["glr,glr", "auto,lr", "glr,", "lr,cyk"])
def test_a_bad_list_of_strategies_is_refused(lrgen, names):
    run = lrgen("trace", "calc", "--text", "1", "--strategy", names)
    assert run.exit_code == 2 and "strategy" in run.stderr


def test_a_page_keeps_a_window_and_says_so(lrgen):
    run = lrgen("trace", "calc", "--text", "1+" * 2000 + "1", "--from", 3000, "-o", "t.html")
    assert run.exit_code == 0 and "steps 3,000 to 3,999 of 8,003" in run.stderr


def test_the_page_of_an_ambiguous_run_is_small(lrgen, grammar_file, tmp_path):
    grammar = grammar_file('S : S S S | S S | "a" ;')
    run = lrgen("trace", grammar, "--text", "a " * 30, "--from", 5000, "-o", "t.html")
    assert "steps 5,000 to 5,999" in run.stderr
    assert (tmp_path / "t.html").stat().st_size < 3_000_000
