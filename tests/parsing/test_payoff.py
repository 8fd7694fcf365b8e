"""Inputs for which workers do not pay are parsed in the caller's process."""

import os

import pytest
from support import workers

import lrgen
from lrgen.parsing.parallel import mapping, payoff
from lrgen.parsing.parallel.payoff import BatchCost, Payoff, runs_users_code
from lrgen.parsing.parallel.transport import WorkSpec

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")

GRAMMAR = lrgen.load_grammar("pp-attachment")


@pytest.fixture
def never_pays(monkeypatch):
    """So that no clock decides."""
    monkeypatch.setattr(payoff, "LEAST_GAIN", 1e9)
    monkeypatch.setattr(mapping, "BATCH_SECONDS", 1e9)
    monkeypatch.setattr(mapping, "MOST_INPUTS", 16)


@pytest.fixture
def sent(monkeypatch):
    inputs, submit = [], mapping._Dispatcher._submit

    def watched(self, batch):
        inputs.extend(batch.inputs)
        submit(self, batch)

    monkeypatch.setattr(mapping._Dispatcher, "_submit", watched)
    return inputs


def measured(cost, cores=2, inputs=50):
    judge = Payoff(cores)
    for _ in range(payoff.SAMPLES):
        assert not judge.keeps(20)
        judge.sent(inputs, 20, BatchCost(*cost))
    return judge


def test_inputs_stay_if_sending_them_costs_more_than_it_saves():
    assert measured((25, 40, 60)).keeps(20)
    assert measured((100, 70, 40)).keeps(20) and not measured((100, 70, 40), cores=8).keeps(20)
    assert not measured((500, 40, 60)).keeps(20)
    assert not measured((25, 40, 60), inputs=1).keeps(20)


def test_longer_or_harder_inputs_go_to_workers_again():
    judge = measured((25, 40, 60))
    assert not judge.keeps(2000)
    for _ in range(payoff.SAMPLES):
        assert judge.keeps(20)  # one slow batch may be noise
        judge.kept(500)
    assert not judge.keeps(20)


def test_only_a_fixed_number_of_short_inputs_is_sent(never_pays, sent):
    texts = [" " * (n % 9) + ("I saw a man" if n % 5 else "I saw") for n in range(1500)]
    texts[1200] = workers.sentence(20)
    parser = lrgen.Parser(GRAMMAR)

    def seen(results):
        return [
            str(r.error) if r.error else (r.forest.count(), r.forest.best().start) for r in results
        ]

    assert seen(parser.parse_many(texts, jobs=2)) == seen(parser.parse_many(texts))
    assert len(sent) < 400 and texts[1200] in sent


def test_the_command_line_keeps_them_too(never_pays, sent):
    from lrgen.cli.workers import Workers

    with Workers(2, None).doing(WorkSpec(str.upper, None, GRAMMAR), iter("ab" * 1000)) as answers:
        assert "".join(answers) == "AB" * 1000
    assert len(sent) < 400


def test_a_slow_batch_here_is_queued_again_in_order(never_pays, monkeypatch):
    def do(number):
        if os.getpid() == here:
            monkeypatch.setattr(mapping, "BATCH_SECONDS", 1e-9)
        return number

    here, work = os.getpid(), WorkSpec(lambda number: do(number), None, GRAMMAR)
    if mapping.WorkerPool(1)._context.get_start_method() != "fork":
        pytest.skip("the work is not sent by name")
    assert list(mapping.answers_to(work, iter(range(900)), 2, None, True)) == list(range(900))
    assert mapping.BATCH_SECONDS < 1


def test_a_users_code_always_runs_in_a_worker():
    def judged(**options):
        return runs_users_code(lrgen.Parser(GRAMMAR, **options)._options)

    assert not judged() and not judged(resolver=["operators", "high"])
    assert judged(resolver=workers.fussy) and judged(resolver=workers.Deadly())
