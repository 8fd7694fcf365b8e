"""`Parser.parse_many`, on every kind of executor."""

import itertools
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from support import workers
from support.workers import Deadly, sentence, trees_of

import lrgen
from lrgen import Parser
from lrgen.parsing.parallel import mapping, transport

# Python 3.12 warns of a fork beside threads, such as those of pytest-xdist.
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")

GRAMMAR = lrgen.load_grammar("pp-attachment")
RIFLE = "I saw a man with a rifle"


@contextmanager
def crew(kind):
    if isinstance(kind, int):
        yield {"jobs": kind}
    elif kind == "threads":
        with ThreadPoolExecutor(2) as executor:
            yield {"executor": executor}
    elif kind in multiprocessing.get_all_start_methods():
        with ProcessPoolExecutor(2, multiprocessing.get_context(kind)) as executor:
            yield {"executor": executor}
    else:
        pytest.skip(f"this system cannot {kind}")


def numbered(count):
    """Each has a length of its own, which its tree tells."""
    return [" " * number + sentence(1) for number in range(count)]


def starts(results):
    return [result.forest and result.forest.best().start for result in results]


@pytest.mark.parametrize("kind", [1, 2, "threads", "fork", "spawn"])
def test_results_come_in_order_with_each_failure_in_its_place(kind):
    sizes = [number % 7 for number in range(300)]
    odd = ["I saw", 7, lambda: 0, (word for word in ["I", "saw", "Mary"])]
    parser = Parser(GRAMMAR)
    with crew(kind) as options:
        inputs = itertools.chain(map(sentence, sizes), odd, [sentence(3)])
        *good, rejected, number, function, words, last = parser.parse_many(inputs, **options)
        fussy = Parser(GRAMMAR, resolver=workers.fussy)
        raised, after = fussy.parse_many([RIFLE, sentence(1)], **options)  # not shut down
    assert [result.forest.count() for result in good] == list(map(trees_of, sizes))
    assert all(result.forest._arena.grammar is parser.grammar for result in good)
    assert (type(rejected.error), rejected.error.offset) == (lrgen.ParseError, 5)
    assert type(number.error) is type(function.error) is lrgen.UsageError
    assert (words.forest.count(), last.forest.count()) == (1, 14)
    assert "ZeroDivisionError: no rifles" in str(raised.error) and after.error is None
    assert not multiprocessing.active_children()


def test_a_morphologys_failure_and_a_passed_limit_are_results():
    english = Parser(lrgen.load_grammar("english"), morphology=workers.morphology)
    bad, good = english.parse_many(["Bad sleeps.", "Kim sleeps."], jobs=2)
    assert isinstance(bad.error, lrgen.GrammarError) and good.error is None
    tight = Parser(GRAMMAR, limits=lrgen.Limits(forest_nodes=500))
    past, good = tight.parse_many([sentence(40), sentence(1)], jobs=2)
    assert isinstance(past.error, lrgen.LimitError) and good.error is None


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_endless_stream_is_read_only_so_far_and_closing_ends_the_workers(jobs):
    read = itertools.count()
    results = Parser(GRAMMAR).parse_many((sentence(1) for _ in read), jobs=jobs)
    assert len(list(itertools.islice(results, 3000))) == 3000
    results.close()
    assert next(read) <= 3000 + (jobs * mapping.BATCHES_PER_WORKER + 1) * mapping.MOST_INPUTS
    assert not multiprocessing.active_children()


def test_an_iterable_that_raises_does_so_after_the_results_before():
    def inputs():
        yield from numbered(50)
        raise OSError("the disk is gone")

    results = Parser(GRAMMAR).parse_many(inputs(), jobs=2)
    assert starts(itertools.islice(results, 50)) == list(range(50))
    with pytest.raises(OSError, match="disk"):
        next(results)


@pytest.mark.parametrize(
    ("inputs", "options"),
    [("I saw", {}), (7, {}), ([], {"jobs": -1}), ([], {"jobs": "2"}), ([], {"executor": 2})],
)
def test_a_bad_argument_is_refused_at_once(inputs, options):
    with pytest.raises(lrgen.UsageError):
        Parser(GRAMMAR).parse_many(inputs, **options)


def test_only_processes_need_a_parser_that_pickles_and_actions_never_do():
    local = Parser(GRAMMAR, resolver=lambda decision: None)
    with crew("threads") as options:
        assert starts(local.parse_many(numbered(3), **options)) == [0, 1, 2]
    with crew("spawn") as options:
        with pytest.raises(lrgen.UsageError, match="cannot be sent"):
            list(local.parse_many(numbered(3), **options))
        acting = Parser(GRAMMAR, actions={"S": lambda *children: 0})
        assert starts(acting.parse_many(numbered(3), **options)) == [0, 1, 2]


def test_the_parser_crosses_a_few_times_and_the_grammar_never_comes_back(monkeypatch):
    words = " | ".join(f"'w{number}'" for number in range(3000))
    parser = Parser(lrgen.Grammar.from_string(f"S -> {words}", "nltk"), "chart")
    monkeypatch.setattr(mapping, "MOST_INPUTS", 5)
    tasks = []

    class Watched(ProcessPoolExecutor):
        def submit(self, function, *arguments):
            tasks.append((arguments[-1], super().submit(function, *arguments)))
            return tasks[-1][1]

    with Watched(1, multiprocessing.get_context("spawn")) as executor:
        assert all(result.forest for result in parser.parse_many(["w7"] * 200, executor=executor))
    assert len(tasks) >= 40 and sum(packed is not None for packed, _ in tasks) <= 2
    largest = max(len(pickle.dumps(future.result())) for _, future in tasks)
    assert largest < len(pickle.dumps(parser.grammar)) / 20


def test_a_slow_batch_is_handed_back_in_parts(monkeypatch):
    monkeypatch.setattr(transport, "LONGEST_TASK", 0)
    with crew("threads") as options:
        assert starts(Parser(GRAMMAR).parse_many(numbered(300), **options)) == list(range(300))


@pytest.mark.parametrize("always", [False, True])
def test_a_lost_worker_loses_no_result(tmp_path, always):
    inputs, expected = numbered(400), list(range(400))
    inputs[250], expected[250] = " " * 250 + RIFLE, None if always else 250
    parser = Parser(GRAMMAR, resolver=Deadly(None if always else tmp_path / "killed"))
    results = list(parser.parse_many(inputs, jobs=2))
    assert starts(results) == expected
    assert "worker-died" in str(results[250].error) if always else (tmp_path / "killed").exists()
    assert not multiprocessing.active_children()


def test_a_broken_executor_is_an_error():
    with crew("spawn") as options, pytest.raises(lrgen.Error, match="workers-failed"):
        list(Parser(GRAMMAR, resolver=Deadly()).parse_many([RIFLE], **options))


def test_a_dask_cluster_that_loses_a_worker_midway_gives_each_result_once(tmp_path):
    inputs = numbered(600)
    inputs[300] = " " * 300 + RIFLE
    parser = Parser(GRAMMAR, resolver=Deadly(tmp_path / "killed"))
    with workers.local_cluster() as client:
        results = list(parser.parse_many(inputs, executor=client.get_executor()))
    assert (tmp_path / "killed").exists()
    assert starts(results) == list(range(600))
