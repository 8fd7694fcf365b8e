from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

_Ints: TypeAlias = array[int] | memoryview
_Rows: TypeAlias = tuple[_Ints, _Ints]
_RowBytes: TypeAlias = tuple[bytes, bytes]
_AutomatonBytes: TypeAlias = tuple[_RowBytes, _RowBytes, _RowBytes]
_Weights: TypeAlias = tuple[array[float], array[float]]
_Categories: TypeAlias = Sequence[Sequence[int]]
_Callback: TypeAlias = Callable[[int, list[int], int, int, bytes, bytes], list[int]]

RawOutcome: TypeAlias = tuple[
    memoryview,
    int,
    bool,
    int,
    list[int],
    bool,
    tuple[int, ...],
    list[tuple[int, int, int, int]],
    bool,
]

class Items:
    def __init__(
        self, terminals: int, lhs: _Ints, after: _Ints, starting: _Rows, nullable: _Ints, /
    ) -> None: ...

class Automaton:
    def __init__(
        self, items: Items, kernels: _Rows, successors: _Rows, reductions: _Rows, /
    ) -> None: ...

class Table:
    def __init__(
        self,
        automaton: Automaton,
        indices: _Ints,
        sets: list[bytes],
        strong: list[int],
        dprecs: Sequence[int],
        has_rulings: bool,
        lr_defaults: bool,
        /,
    ) -> None: ...

class Lexicon:
    def __init__(self, *rows: _Rows) -> None: ...

class LexerContexts:
    def __init__(self, table: Table, unspaced: _Rows, /) -> None: ...

class Tokens:
    def close(
        self, exhausts: bool, /
    ) -> tuple[
        tuple[memoryview, ...], list[list[int]], list[tuple[int, int]], list[int], list[int], int
    ]: ...

class Recogniser:
    def __init__(self, table: Table, general: bool, nodes: int, /) -> None: ...
    @property
    def start(self) -> int: ...
    def feed(self, heads: int, terminal: int, /) -> int: ...
    def can_shift(self, heads: int, terminal: int, /) -> bool: ...
    def longest_sentence(self, tokens: Tokens, /) -> int: ...
    def expected(self, heads: int, /) -> list[int]: ...

class Trail:
    def __init__(self, table: Table, tokens: Tokens, frames: _Ints, nodes: int, /) -> None: ...
    def opener(self, count: int, /) -> tuple[int, int]: ...
    def mends(self, at: int, keyword: int, count: int, refused: Sequence[int], /) -> bool: ...

class RecoveryRows:
    def __init__(self, rows: _Rows, /) -> None: ...

class Repairer:
    def __init__(
        self,
        table: Table,
        data: RecoveryRows,
        tokens: Tokens,
        offsets: tuple[_Ints, _Ints] | None,
        general: bool,
        budget: tuple[int, int, int, int],
        nodes: int,
        /,
    ) -> None: ...
    @property
    def has_forks(self) -> bool: ...
    @property
    def met_conflicts(self) -> bool: ...
    @property
    def root(self) -> int: ...
    def fill(self, kinds: _Ints, starts: _Ints, ends: _Ints, /) -> None: ...
    def repair(self) -> bool: ...
    def incidents(self) -> list[Any]: ...
    def missing(self) -> list[tuple[int, int]]: ...
    def tokens(self) -> Tokens: ...
    def take_records(self) -> memoryview: ...
    def graft(
        self, table: Table, records: _Ints | None, root: int, /
    ) -> tuple[Tokens, memoryview, int, list[list[int]]]: ...

class Plan:
    def __init__(
        self,
        steps: _Rows,
        rhs: _Rows,
        rule_flags: _Ints,
        token_flags: _Ints,
        roles: _Rows,
        code: _Rows,
        keywords: _Rows,
        /,
    ) -> None: ...

Surroundings: TypeAlias = tuple[int, int, _Ints | None, Callable[[int, int, int], None] | None]

class TreeShapes:
    def __init__(
        self,
        shown: _Rows,
        flags: _Ints,
        labels: tuple[str, ...],
        names: tuple[str, ...],
        anonymous: tuple[bool, ...],
        roles: tuple[str, ...],
        skipped: str | None,
        /,
    ) -> None: ...

class ChildBuilder:
    def __init__(
        self, shapes: TreeShapes, records: _Ints, starts: _Ints, ends: _Ints, source: object, /
    ) -> None: ...

class Walk(Iterator[Any]):
    def __init__(self, tree: object, symbols: tuple[str, ...] | None, /) -> None: ...
    def __next__(self) -> Any: ...

def adopt_node_classes(tree: type, token: type, arena: type, /) -> None: ...
def node_edits() -> int: ...
def count_trees(records: _Ints, root: int, /) -> int | float: ...
def fixed_tokens(kinds: _Ints, sets: _Categories, /) -> Tokens: ...
def with_end_token(
    tokens: Tokens, starts: _Ints, ends: _Ints, end: int, most: int, /
) -> Tokens: ...
def lay_out(
    entries: list[Any], terminals: dict[str, int], token_class: type, /
) -> tuple[str, Tokens] | None: ...
def token_feed(
    lexicon: Lexicon,
    contexts: LexerContexts | None,
    text: str,
    match_irregular: Callable[[int, str, int], int],
    names_skips: bool,
    start: int,
    /,
) -> Tokens: ...
def build_lr0(items: Items, states: int, steps: int, /) -> _AutomatonBytes: ...
def build_lr1(
    lr0: Automaton, states: int, steps: int, /
) -> tuple[_AutomatonBytes, tuple[bytes, list[bytes]]]: ...
def build_ielr(
    lr0: Automaton, row_of: _Ints, winners: _Rows, states: int, steps: int, /
) -> _AutomatonBytes: ...
def lalr_lookaheads(automaton: Automaton, taken: _Rows = ..., /) -> tuple[bytes, list[bytes]]: ...
def parse_lr(table: Table, tokens: Tokens, /) -> RawOutcome: ...
def parse_glr(
    table: Table, tokens: Tokens, every: bool, tally: bool, nodes: int, /, dynamic: bool = False
) -> RawOutcome: ...
def parse_in_order(
    table: Table,
    tokens: Tokens,
    decisions: _Ints,
    first_only: bool,
    stops_early: bool,
    holds: Callable[[int, int], bool] | None,
    tally: bool,
    nodes: int,
    /,
) -> RawOutcome: ...
def parse_shift_first(
    table: Table,
    tokens: Tokens,
    ranker: bool | _Callback,
    budget: tuple[int, int, int],
    tally: bool,
    nodes: int,
    /,
) -> tuple[RawOutcome, list[tuple[int, int, int]]]: ...
def cheapest_tree(
    records: _Ints, root: int, dprecs: Sequence[int], costs: _Weights, /
) -> tuple[memoryview, int]: ...
def first_tree(records: _Ints, root: int, decisions: _Ints, /) -> tuple[memoryview, int]: ...
def best_scores(records: _Ints, root: int, dprecs: Sequence[int], costs: _Weights, /) -> bytes: ...
def log_inside(records: _Ints, root: int, logs: _Weights, /) -> tuple[float, int]: ...

class Suffixes:
    def __init__(
        self,
        terminals: int,
        symbols: int,
        start: int,
        lhs: list[int],
        empty_rules: list[int],
        longer: _Rows,
        completes: _Rows,
        costs: array[float],
        estimates: array[float],
        indices: _Ints,
        sets: list[bytes],
        /,
    ) -> None: ...

def parse_best_first(
    suffixes: Suffixes, words: _Ints, costs: array[float], first: int, last: int, nodes: int, /
) -> tuple[memoryview, int, int, int]: ...
def evaluate_lr(
    table: Table,
    tokens: Tokens,
    offsets: tuple[_Ints, _Ints] | None,
    plan: Plan,
    calls: tuple[object, ...],
    source: object,
    surroundings: Surroundings | None = None,
    /,
) -> tuple[object, RawOutcome]: ...
def evaluate_tree(
    records: _Ints,
    root: int,
    offsets: tuple[_Ints, _Ints],
    plan: Plan,
    calls: tuple[object, ...],
    source: object,
    surroundings: Surroundings | None = None,
    supplied: tuple[_Ints, Callable[[int, int, int], object]] | None = None,
    /,
) -> object: ...

class ViterbiRules:
    def __init__(self, rules: list[int], priors: list[int], fragments: list[int], /) -> None: ...
    def parse(self, edges: list[int], cuts: list[int], longest: int, beam: int, /) -> list[int]: ...

class ChartIndex:
    def __init__(
        self, items: Items, opens: _Rows, indices: _Ints, sets: list[bytes], /
    ) -> None: ...

def parse_words(
    index: ChartIndex,
    mode: tuple[bool, bool, bool],
    words: _Ints,
    first: int,
    last: int,
    locate_error: bool,
    nodes: int,
    /,
) -> tuple[memoryview, int, int, list[int], int, int, int]: ...
def run_phase(
    index: ChartIndex, words: _Ints, first: int, last: int, nodes: int, /
) -> tuple[memoryview, int, int]: ...

class LexerState: ...

def read_window(
    recogniser: Recogniser,
    kept: Tokens,
    tokens: Tokens,
    trailers: list[tuple[int, ...]],
    size: int,
    state: LexerState | None,
    /,
) -> tuple[int, int, bool, int, int, list[int], LexerState | None, int]: ...
def trees_at(
    arena: object,
    records: _Ints,
    starts: _Ints,
    ends: _Ints,
    nodes: list[int],
    labels: list[str | None],
    source: object,
    /,
) -> list[object]: ...
def skip_to(feed: Tokens, state: LexerState | None, end: int, /) -> tuple[LexerState, int]: ...

class LarkTreeBuilder:
    def __init__(
        self, tree: type, meta: type, token: type, plans: list[Any], positions: object, /
    ) -> None: ...
    def build(
        self, steps: array[int], text: str | bytes, names: list[str], values: list[Any], /
    ) -> Any:
        """The value of a derivation in postorder.

        A step from 0 up reduces by that one of Lark's rules. -1 takes the next of the `values`.
        `-2 - i`, followed by a start and an end, is a token of the type `names[i]`. It ends just
        after its last character and on that character's line, as in Lark's dynamic lexer.
        """

class LarkTokenReader:
    def __init__(
        self,
        host: object,
        automaton: object,
        terminals: list[Any],
        contexts: list[tuple[bytes, bytes]],
        context_of: list[int],
        classes: tuple[type, ...],
        reads_bytes: bool,
        /,
    ) -> None: ...
    def open(self, text: str | bytes, /) -> Any: ...
    def next_token(self, lexer: object, parser: object, /) -> Any: ...

class LarkStackMachine:
    def __init__(
        self,
        builder: LarkTreeBuilder,
        cells: array[int],
        width: int,
        sides: list[int],
        columns: dict[str, int],
        callbacks: list[Any],
        state_class: type,
        /,
    ) -> None: ...
    def feed(self, parser: object, token: object, final: int, builds: bool, /) -> Any: ...
    def finish(self, parser: object, tokens: object, last: object, final: int, /) -> Any: ...
