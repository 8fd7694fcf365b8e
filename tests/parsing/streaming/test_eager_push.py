"""`push(eager=True)` runs actions as it is fed."""

import tracemalloc

import pytest

import lrgen

LOG = lrgen.Grammar.from_string(
    r"""
    %skip /\s+/
    log : | log record ;
    record : NAME NAME? ";" ;
    NAME = /[a-z]+/ ;
    """
)


def test_actions_run_as_tokens_are_fed_and_see_what_they_would_at_the_end(backend):
    seen = []

    @lrgen.located
    def record(span, *tokens):
        seen.append(
            [(span.start, span.end, span.line), *((t.text, t.line, t.column) for t in tokens)]
        )

    parser = lrgen.Parser(LOG, backend=backend, actions={"record": record, "log": lambda *_: 7})
    eager, late = parser.push(eager=True), parser.push()
    for token in parser.tokenize("a b;\n\n  c\n;"):
        eager.feed(token)
        late.feed(token)
        assert eager.expected == late.expected
    early = seen.copy()
    assert len(early) == 2
    assert eager.finish() == late.finish() == 7
    assert seen == early * 2


def test_a_refused_token_changes_nothing():
    push = lrgen.Parser(LOG).push({"record": lambda *_: 1, "log": lambda *n: sum(n)}, eager=True)
    push.feed("NAME", "a")
    with pytest.raises(lrgen.ParseError, match="end of input"):
        push.finish()
    push.feed(";")
    with pytest.raises(lrgen.ParseError) as refused:
        push.feed(";")
    assert (refused.value.offset, refused.value.expected) == (4, ("NAME", "$"))
    assert push.finish() == 1
    for misuse in push.copy, push.finish, lambda: push.feed("NAME", "a"):
        with pytest.raises(lrgen.UsageError):
            misuse()


def test_only_the_stack_is_kept():
    push = lrgen.Parser(LOG).push({"record": lambda *_: 1, "log": lambda *n: sum(n)}, eager=True)
    tracemalloc.start()
    for _ in range(1000):
        push.feed("NAME", "a")
        push.feed(";")
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 30_000
    assert push.finish() == 1000


def test_it_needs_lr():
    with pytest.raises(lrgen.UsageError, match="needs lr"):
        lrgen.Parser(LOG, "glr").push({}, eager=True)
