"""The fixed cases. Their results are written out from the manual, or are those of Lark."""

from conformance.antlr.cases import ANTLR_CASES
from conformance.cases import NO_CHARTS, TABLE_STRATEGIES, Accepted, Case, Refused
from conformance.flex_cases import FLEX_CASES
from conformance.lexer_cases import LEXER_CASES

CASES = [
    Case(
        "lark-shifts-at-a-conflict",
        """
        start: short NAME | long
        short: NAME
        long: inner
        inner: NAME NAME
        NAME: /[a-z]+/
        %ignore " "
        """,
        [
            Accepted("a b", "(start (long (inner (NAME a) (NAME b))))", "0-1 2-3"),
            Refused("a", 1, "NAME", terminals="NAME"),
            Refused("a b c", 4, "$", terminals="NAME NAME NAME"),
        ],
        syntax="lark",
        lr_despite_conflicts=True,
        compiled=TABLE_STRATEGIES,
    ),
    Case(
        "lark-priority-below-the-choice",
        """
        start: x | y
        x: lo
        y: hi
        lo: N
        hi.2: N
        N: /[0-9]+/
        """,
        [Accepted("1", "(start (y (hi (N 1))))", "0-1"), Refused("", 0, "N", terminals="")],
        syntax="lark",
        lr_despite_conflicts=True,
        compiled=TABLE_STRATEGIES,
    ),
    Case(
        "lark-unused-rule-without-sentences",
        """
        start: A
        endless: A endless
        A: "a"
        """,
        [Accepted("a", "(start (A a))", "0-1")],
        syntax="lark",
        compiled=[],
    ),
    Case(
        "yacc-token-0",
        """
        %token END 0 N
        %%
        top : N END | N ';' ;
        """,
        [
            Accepted("N", "(top (N N) (END))", "0-1 1-1", terminals="N"),
            Accepted("N END", "(top (N N) (END END))", "0-1 2-5"),
            Refused("N N", 2, "END ';'", terminals="N N"),
        ],
        syntax="yacc",
        compiled=[],
    ),
    Case(
        "yacc-token-0-after-a-sentence",
        """
        %token END 0 N
        %%
        top : N END | N ';' ;
        """,
        [Accepted("N ; END", "(top (N N) ;)", "0-1 2-3", terminals="N ';' END")],
        syntax="yacc",
        without={
            "push": "it promises to take only what its `expected` lists, and END is not there"
        },
        compiled=[],
    ),
    Case(
        "precedence",
        r"""
        %skip /\s+/
        %nonassoc "<"
        %left "-"
        %right "^"
        %right NEG
        %collapse e
        e : e "<" e | e "-" e | e "^" e | "-" e %prec NEG -> neg | ~"(" e ~")" | N ;
        N = /\d+/ ;
        """,
        [
            Accepted("1-2-3", "(e (e (N 1) - (N 2)) - (N 3))", "0-1 1-2 2-3 3-4 4-5"),
            Accepted("1 ^ 2 ^ 3", "(e (N 1) ^ (e (N 2) ^ (N 3)))"),
            Accepted("-1 ^ (2 < 3)", "(e (neg - (N 1)) ^ (e (N 2) < (N 3)))"),
            Refused("1 < 2 < 3", 6, '"-" "^" $', terminals='N "<" N "<" N'),
            Refused("( 1 -\n", 5, '"-" "(" N', terminals='"(" N "-"'),
        ],
        without=NO_CHARTS,
        compiled=[],
    ),
    Case(
        "preferred-tree",
        r"""
        %skip " "
        top : sum | "!" cycle | "?" pair ;
        sum : sum "+" sum | "n" ;
        cycle : cycle | cycle cycle | "c" ;
        pair : early | late ;
        early : "p" ;
        late : "p" ;
        """,
        [
            Accepted("n + n + n", "(top (sum (sum n) + (sum (sum n) + (sum n))))"),
            Accepted("! c c", "(top ! (cycle (cycle c) (cycle c)))", "0-1 2-3 4-5"),
            Accepted("? p", "(top ? (pair (early p)))", "0-1 2-3"),
            Refused("! c n", 4, '"c" $', terminals='"!" "c" "n"'),
        ],
        compiled=[],
    ),
    Case(
        "patterns-and-skipped-text",
        r"""
        %skip /\s+/ /#[^\n]*/
        s : "if" NAME | NAME "=" value | "<" "<" NUMBER ">" ">" | NAME ">>" "end"i ;
        value : NAME | NUMBER | STRING ;
        NAME = /[a-zé]+/ ;  NUMBER = /\d+(\.\d+)?/ ;  STRING = /'[^']*'/ ;
        """,
        [
            Accepted("é='😀 #' # note", "(s (NAME é) = (value (STRING '😀 #')))", "0-1 1-2 2-7"),
            Accepted("# note\nx = 1.5\n", "(s (NAME x) = (value (NUMBER 1.5)))", "7-8 9-10 11-14"),
            Accepted("if if", "(s if (NAME if))", "0-2 3-5"),
            Accepted("<<1>>", "(s < < (NUMBER 1) > >)", "0-1 1-2 2-3 3-4 4-5"),
            Accepted("a>>END", "(s (NAME a) >> END)", "0-1 1-3 3-6"),
            Refused("ifx", 3, '"=" ">>"'),
            Refused("é =\n 'open", 5, "NAME NUMBER STRING"),
            Refused("x = 1.", 5, "$"),
        ],
    ),
    Case(
        "indentation",
        r"""
        %skip / +/
        %indent NL IN OUT "(" ")"
        %drop NL IN OUT ":" "(" ")"
        block : line+ ;
        line : NAME ("(" NAME ")")? NL | NAME ":" NL IN block OUT ;
        NAME = /[a-z]+/ ;  NL = /\n/ ;
        """,
        [
            Accepted(
                "a:\n  b\n\nc",
                "(block (line (NAME a) (block (line (NAME b)))) (line (NAME c)))",
                "0-1 5-6 8-9",
            ),
            Accepted("f(\n    x)\n", "(block (line (NAME f) (NAME x)))", "0-1 7-8"),
            Refused("a:\nb\n", 3, "IN"),
            Refused("a\n  b\n", 4, "NAME $"),
            Refused("a:\n    b\n  c\n", 11),
        ],
    ),
    Case(
        "words-of-several-terminals",
        """
        %skip " "
        unused : "never" ;
        s : n v n | v n ;
        n = "time" | "flies" ;  v = "flies" | "time" | "like" ;
        """,
        [
            Accepted("time flies", "(s (v time) (n flies))", "0-4 5-10"),
            Accepted("time flies time", "(s (n time) (v flies) (n time))", "0-4 5-10 11-15"),
            Refused("time like", 9, "n", terminals="n v"),
        ],
        options={"start": "s", "method": "lr1"},
        compiled=[],
    ),
    Case(
        "tagged-words",
        """
        %token n v
        s : n v n? ;
        """,
        [
            Accepted("Ada/n wrote/v 1/2/n", "(s (n Ada) (v wrote) (n 1/2))", "0-3 6-11 14-17"),
            Refused("Ada/n code/n", 6, "v"),
        ],
        options={"tagged": True},
        compiled=[],
    ),
    Case(
        "ignored-precedence",
        """
        %token N
        %nonassoc '<'
        %%
        e : e '<' e | N ;
        """,
        [
            Accepted("N < N < N", "(e (e (N N)) < (e (e (N N)) < (e (N N))))"),
            Refused("N < <", 4, "N", terminals="N '<' '<'"),
        ],
        syntax="yacc",
        options={"ignore_precedence": True},
        compiled=[],
    ),
    *LEXER_CASES,
    *FLEX_CASES,
    *ANTLR_CASES,
]
