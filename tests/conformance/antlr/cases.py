"""ANTLR grammars for every route. The trees have ANTLR's shape, and labels name their nodes."""

from conformance.cases import Accepted, Case, Refused

ONLY_GLR = dict.fromkeys(("lr", "shift-first", "chart", "earley"), "ANTLR's choice needs GLR")

ANTLR_CASES = [
    Case(
        "antlr-operators-and-choice",
        r"""
        grammar Choice;
        s : t+ EOF ;
        t : 'if' t ('else' t)? # If | e ';' # Do ;
        e : <assoc=right> e '^' e # Power | '-' e # Minus | e '-' e # Less | N # Leaf ;
        N : [0-9]+ ;
        NOTE : '{' .*? '}' -> channel(HIDDEN) ;
        WS : ' ' -> skip ;
        """,
        [
            Accepted(
                "if if 1 ; else 2 ;",
                "(s (If if (If if (Do (Leaf (N 1)) ;) else (Do (Leaf (N 2)) ;))) (EOF))",
            ),
            Accepted(
                "- 1 - 2 - 3 ;",
                "(s (Do (Less (Less (Minus - (Leaf (N 1))) - (Leaf (N 2)))"
                " - (Leaf (N 3))) ;) (EOF))",
            ),
            Accepted(
                "1^{ {é }2^{}3;",
                "(s (Do (Power (Leaf (N 1)) ^ (Power (Leaf (N 2)) ^ (Leaf (N 3)))) ;) (EOF))",
            ),
            Refused("1 ; else", 4),
            Refused("1 -", 3, "N '-'"),
        ],
        syntax="antlr",
        without=ONLY_GLR,
    ),
    Case(
        "antlr-loops-and-sets",
        r"""
        grammar Loops;
        options { caseInsensitive = true; }
        s : a*? b* END ~END*? c? EOF ;
        a : ID | N ;
        b : ID ;
        c : N ;
        END : 'fin' ;
        ID : [a-z]+ ;
        N : [0-9]+ ;
        NOTE : '{' (NOTE | .)*? '}' -> skip ;
        WS : ' ' -> skip ;
        """,
        [
            Accepted("x { {} }1 Y Fin", "(s (a (ID x)) (a (N 1)) (b (ID Y)) (END Fin) (EOF))"),
            Accepted("fin 1 x 2", "(s (END fin) (N 1) (ID x) (c (N 2)) (EOF))"),
            Refused("fin FIN", 4),
        ],
        syntax="antlr",
        without=ONLY_GLR,
        compiled=[],
    ),
]
