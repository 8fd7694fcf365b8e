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
