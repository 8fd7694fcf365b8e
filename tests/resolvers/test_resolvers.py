"""The resolver protocol, and the resolvers that come with it."""

import io
import pickle
import random

import pytest
from support.grammars import lrg
from support.paths import SAMPLES

import lrgen
from lrgen.base.io.text import read_source
from lrgen.resolvers import AttachmentModel, Operators, Veto, WordPairs, ask
from lrgen.resolvers.attachment import read_cases

SENTENCE = "I saw a man in the park"
PP = lrgen.load_grammar("pp-attachment")
OPERATORS = lrgen.load_grammar("operators")
SAMPLE = SAMPLES / "attachment-model-v1.json"


def hosts(tree):
    """For each prepositional phrase, the head word of what it modifies."""
    found = (n.children for n in tree.walk() if isinstance(n, lrgen.Tree) and len(n.children) == 2)
    pairs = [(b.start, a.head.text) for a, b in found if b.symbol == "PP"]
    return [host for _, host in sorted(pairs)]


@pytest.fixture
def attach(backend):
    return lambda resolver, text=SENTENCE: hosts(
        lrgen.Parser(PP, backend=backend, resolver=resolver).parse(text)
    )


def test_a_decision_shows_both_phrases_and_stays_valid_after_the_parse(attach):
    seen = []
    attach(seen.append)
    (decision,) = seen
    current, postponed = decision.candidates
    assert (decision.kind, decision.lookahead, decision.position) == ("shift/reduce", None, 7)
    assert [(c.rule, c.symbol, c.postponed) for c in decision.candidates] == [
        (5, "NP", False),
        (7, "VP", True),
    ]
    assert [(c.head.text, c.start, c.end) for c in current.children] == [
        ("man", 6, 11),
        ("in", 12, 23),
    ]
    assert (current.head.text, postponed.head.text) == ("man", "saw")
    assert postponed.following == current.children[1:]
    assert [phrase.symbol for phrase in current.left()] == ["v", "NP"]
    assert [phrase.symbol for phrase in decision.stack()] == ["PP", "NP", "v", "NP"]


@pytest.mark.parametrize(
    ("resolver", "host"),
    [
        (lambda d: d.candidates[1], "saw"),
        (lambda d: d.candidates[::-1], "saw"),
        (lambda d: Veto(d.candidates[0]), "saw"),
        (lambda d: None, "man"),
        ([lambda d: None, lambda d: [], "high"], "saw"),
        ([lambda d: Veto(d.candidates[1]), "high"], "man"),
        (["low", "high"], "man"),
        ("minimal", "saw"),
    ],
)
def test_a_resolver_chooses_ranks_vetoes_or_passes_to_the_next(attach, resolver, host):
    assert attach(resolver) == [host]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('s : a | b ; a : "x" ; b : "x" ;', "reduce/reduce"),
        ('s : a | b ; a = "x" ; b = "x" ;', "shift/shift"),
    ],
)
def test_the_other_kinds_of_conflict_are_decisions_too(backend, text, kind):
    def prefer_b(decision):
        assert decision.kind == kind
        assert [c.children[0].text for c in decision.candidates] == ["x", "x"]
        return [c for c in decision.candidates if c.symbol == "b"]

    tree = lrgen.Parser(lrg(text), backend=backend, resolver=prefer_b).parse("x")
    assert str(tree) == "(s (b x))"


def test_vetoing_everything_hands_over_and_says_so(backend):
    result = lrgen.Parser(PP, backend=backend, resolver=lambda d: Veto(*d.candidates)).run(SENTENCE)
    assert (result.stats.handovers, hosts(result.forest.best())) == (1, ["man"])


@pytest.mark.parametrize("error", [KeyError("k"), StopIteration(), KeyboardInterrupt()])
def test_an_exception_reaches_the_caller_unchanged(attach, error):
    def fail(decision):
        raise error

    with pytest.raises(type(error)) as caught:
        attach(fail)
    assert caught.value is error


@pytest.mark.parametrize("verdict", [0, "low", [None], Veto(7)])
def test_an_answer_that_is_no_candidate_is_refused(attach, verdict):
    with pytest.raises(lrgen.UsageError, match="not a candidate"):
        attach(lambda decision: verdict)


def test_the_built_in_orders_equal_their_public_forms(attach):
    text = "I saw a man" + " in the park on the hill" * 3
    for resolver in (lrgen.resolvers.low, lrgen.resolvers.high):
        assert attach([lambda d: None, resolver], text) == attach(resolver.__name__, text)


def test_minimal_attachment_takes_the_longer_rule_where_the_grammar_has_one(backend):
    grammar = lrg('vp : "v" np | "v" np pp ; np : "n" | np pp ; pp : "p" np ;')
    tree = lrgen.Parser(grammar, backend=backend, resolver="minimal").parse("v n p n")
    assert [child.symbol for child in tree.children] == ['"v"', "np", "pp"]


@pytest.mark.parametrize("repeat", ["item+", "item*", '(item | "k" item)+', '(item ","?)+'])
def test_the_items_of_a_growing_repetition_are_made_once(backend, repeat):
    grammar = lrg(f's : {repeat} | {repeat} one "!" ; item : N ; one : N ; N = /[0-9]+/ ;')
    rows = []

    def look(decision):
        rows.append([item for item in decision.stack() if item.symbol == "item"][::-1])

    words = [str(number) for number in range(30)]
    lrgen.Parser(grammar, backend=backend, resolver=look, method="lr0").parse(words)
    for row in rows:
        assert [item.head.text for item in row] == words[: len(row)]
    assert max(map(len, rows)) >= 28
    assert len({id(item) for row in rows for item in row}) < 5 * len(words)


def test_a_bound_pair_draws_its_phrase_past_nearer_hosts(attach, tmp_path):
    (tmp_path / "pairs.txt").write_text("# bound words\naim ... at\nbook for\n")
    text = "The soldier aimed the rifle in the park at the target"
    assert attach(tmp_path / "pairs.txt", text) == ["rifle", "aimed"]
    assert attach([tmp_path / "pairs.txt", "high"], "John bought the book for Susan") == ["book"]
    assert attach(WordPairs([]), text) == ["rifle", "park"]


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("p.txt", "aim at\nlook\n", r"no word pair\s+.*:2:1"),
        ("o.txt", "infixl 6 +\ninfixl x *\n", r"no operator declaration\s+.*:2:1"),
        ("m.json", '{"format":"lrgen-attachment-model","version":1,"cases":[[1]]}', r"cases\[0\]"),
        ("m.json", '{"format":"lrgen-table"}', "not an lrgen attachment model"),
    ],
)
def test_a_bad_resolver_file_is_refused_with_its_place(tmp_path, name, text, complaint):
    (tmp_path / name).write_text(text)
    with pytest.raises(lrgen.FileError, match=complaint):
        lrgen.Parser(PP, resolver=str(tmp_path / name))


def test_ask_shows_the_readings_and_repeats_until_it_understands(attach, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("9\n2\n"))
    assert attach(ask) == ["saw"]
    shown = capsys.readouterr().err
    assert "1. saw [NP a man in the park]" in shown
    assert "2. [VP saw a man] in the park" in shown
    assert attach(ask) == ["man"]  # the input is used up, so it abstains


def grouped(tree):
    parts = [c.text if isinstance(c, lrgen.Token) else grouped(c) for c in tree.children]
    return parts[0] if len(parts) == 1 else parts[1] if parts[0] == "(" else tuple(parts)


def climb(words, infix, prefix, least=0):
    """Precedence climbing."""
    word = words.pop(0)
    if word == "(":
        left = climb(words, infix, prefix)
        words.pop(0)
    else:
        left = (word, climb(words, infix, prefix, prefix[word])) if word in prefix else word
    while words and words[0] in infix and infix[words[0]][1] >= least:
        fixity, level = infix[operator := words.pop(0)]
        left = (left, operator, climb(words, infix, prefix, level + (fixity == "infixl")))
    return left


def random_expression(rng, depth=2):
    words = []
    for _ in range(rng.randint(1, 8)):
        words += rng.choices("~!", k=rng.choice([0, 0, 0, 1, 2]))
        nested = depth and rng.random() < 0.15
        words += ["(", *random_expression(rng, depth - 1), ")"] if nested else [rng.choice("abc")]
        words.append(rng.choice("+-*/^"))
    return words[:-1]


def test_operators_give_the_tree_of_precedence_climbing_while_the_table_changes(backend):
    rng, operators = random.Random(3), Operators()
    parser = lrgen.Parser(OPERATORS, backend=backend, resolver=operators)
    for _ in range(400):
        fixities = {level: rng.choice(["infixl", "infixr"]) for level in range(1, 5)}
        infix = {op: (fixities[level := rng.randint(1, 4)], level) for op in "+-*/^"}
        prefix = {op: rng.randint(1, 5) - 0.5 for op in "~!"}
        for op, (fixity, level) in infix.items():
            operators.declare(fixity, 2 * level, op)
        for op, level in prefix.items():
            operators.declare("prefix", int(2 * level), op)
        words = random_expression(rng)
        result = parser.run(words)
        assert grouped(result.forest.best()) == climb(list(words), infix, prefix), (
            words,
            infix,
            prefix,
        )
        assert result.stats.backups == result.stats.handovers == 0


def test_declarations_in_the_input_hold_from_there_on_and_for_that_input_only(backend):
    parser = lrgen.Parser(OPERATORS, backend=backend, resolver="operators")
    tree = parser.parse("infixl 1 +, -; a - b + c; infixl 2 +; a - b + c")
    expressions = [grouped(n) for n in tree.walk() if n.symbol == "statement"][1::2]
    assert expressions == [(("a", "-", "b"), "+", "c"), ("a", "-", ("b", "+", "c"))]
    assert grouped(parser.parse("a - b - c")) == ("a", "-", ("b", "-", "c"))


def test_a_chain_of_non_associative_operators_is_rejected_at_the_second(backend):
    parser = lrgen.Parser(OPERATORS, backend=backend, resolver=Operators([("infix", 4, "==")]))
    error = parser.run("a == b == c").error
    assert (error.column, "cannot mix" in str(error)) == (8, True)


@pytest.mark.parametrize("resolver", ["low", "high"])
@pytest.mark.parametrize(
    ("grammar", "start", "more"), [(PP, "I saw a man", " in the park"), (OPERATORS, "a", " - b")]
)
def test_steps_grow_linearly_up_to_100_000_phrases(engine, resolver, grammar, start, more):
    parser = lrgen.Parser(grammar, resolver=resolver)
    few, some, many = (parser.run(start + more * n).stats for n in (10, 11, 100_000))
    assert many.steps == few.steps + (some.steps - few.steps) * (100_000 - 10)
    assert many.backups == many.handovers == 0


def test_head_words_of_a_long_chain_are_found_without_recursion_and_survive_pickling(backend):
    tree = lrgen.Parser(PP, backend=backend, resolver="high").parse(
        "I saw a man" + " in a park" * 3000
    )
    assert tree.head.text == pickle.loads(pickle.dumps(tree)).head.text == "saw"


def test_the_model_backs_off_from_four_words_to_the_preposition():
    model = AttachmentModel.load(SAMPLE)  # the frozen sample of version 1
    assert model.probability("saw", "man", "with", "telescope") == 1 / 4
    assert model.probability("met", "man", "with", "telescope") == 1 / 4
    assert model.probability("met", "man", "with", "hat") == 3 / 6
    assert model.probability("met", "girl", "with", "hat") == 3 / 7
    assert model.probability("met", "girl", "of", "hat") is None


def test_the_trained_model_attaches_83_5_percent_of_the_development_set(corpus, engine, tmp_path):
    training, devset = (
        read_cases(read_source(corpus / "ppattach" / n)) for n in ("training", "devset")
    )
    AttachmentModel.train(training).save(tmp_path / "model.json")

    def accuracy(resolver):
        parser = lrgen.Parser(PP, resolver=resolver, tagged=True)
        trees = (parser.parse(f"I/n {v}/v {n}/n {p}/prep {o}/n") for v, n, p, o, _ in devset)
        right = [(t.children[0].symbol == "NP") == c[4] for t, c in zip(trees, devset, strict=True)]
        return sum(right) / 4039

    assert round(accuracy("low"), 3) == 0.530
    assert accuracy(tmp_path / "model.json") >= 0.835
