"""Fixed cases in which the lexer decides. Their results are written out from the manual."""

from conformance.cases import TABLE_STRATEGIES, Accepted, Case, Refused

ASSIGNMENTS = r"""
    %skip /\s+/
    prog : (NAME "=" (NUM | '"' CHARS? '"') ";")* ;
    NAME = /[a-z]+/ ;  NUM = /\d+/ ;  CHARS = /[^"]+/ ;
"""

LEXER_CASES = [
    Case(
        "a-token-that-matches-almost-anything",
        ASSIGNMENTS,
        [
            Accepted('a = 1; b = "x;";', '(prog (NAME a) = (NUM 1) ; (NAME b) = " (CHARS x;) " ;)'),
            Refused("a = 1;\nb = 2;\nc = ;\nd = 4;", 18, r'"\"" NUM'),
            Refused('a = "b', 6, r'"\""'),
        ],
    ),
    Case(
        "rules-without-spaces",
        r"""
        %skip /\s+/ /#.*/
        %noskip string negative
        %reserved "nil"
        s : (string | negative | NAME)+ ;
        string : '"' (CHAR | "\\" /[nt]/)* '"' ;
        negative : "-" NAME ;
        NAME = /[a-z]+/ ;  CHAR = /[^"\\]/ ;
        """,
        [
            Accepted('"#f" # note', '(s (string " (CHAR #) (CHAR f) "))', "0-1 1-2 2-3 3-4"),
            Accepted('"a  b"', '(s (string " (CHAR a) (CHAR  ) (CHAR  ) (CHAR b) "))'),
            Accepted(" -a  -nils", "(s (negative - (NAME a)) (negative - (NAME nils)))"),
            Accepted(r'"\nil"', r'(s (string " \ n (CHAR i) (CHAR l) "))'),
            Refused("- a", 1, "NAME"),
            Refused("-nil", 1, "NAME"),
        ],
    ),
    Case(
        "keywords",
        r"""
        %skip /\s+/
        %reserved "if" "then" "end"
        %soft "print"
        s : "if" N "then" s "end" | N "=" N ("+" N)* | "print" N
          | "?" N ("not in" | "not") N | "\\u" HEX ;
        N = /[a-z]+/ ;  HEX = /[0-9a-f]{4}/ ;
        """,
        [
            Accepted("x = ends", "(s (N x) = (N ends))"),
            Refused("x = end", 4, "N"),
            Refused("if x then y = a + end", 18, "N"),
            Accepted("print a", "(s print (N a))"),
            Accepted("print = a", "(s (N print) = (N a))"),
            Accepted("? a not index", "(s ? (N a) not (N index))", "0-1 2-3 4-7 8-13"),
            Accepted("? a not in dex", "(s ? (N a) not in (N dex))", "0-1 2-3 4-10 11-14"),
            Accepted(r"\uabcd", r"(s \u (HEX abcd))", "0-2 2-6"),
        ],
        without={"lr": "a soft keyword needs a second token of lookahead"},
    ),
    Case(
        "blocks-in-brackets",
        r"""
        %skip / +/
        %indent NL IN OUT "(" ")"
        %blocks_in_brackets
        %drop NL IN OUT ":" "(" ")"
        block : line+ ;
        line : NAME ("(" (NAME | "fn" ":" NL IN block OUT) ")")? NL ;
        NAME = /[a-z]+/ ;  NL = /\n/ ;
        """,
        [
            Accepted(
                "g(fn:\n  a\n)\nb",
                "(block (line (NAME g) fn (block (line (NAME a)))) (line (NAME b)))",
            ),
            Accepted("g(fn:\n  a)", "(block (line (NAME g) fn (block (line (NAME a)))))"),
            Accepted("g(\n  a\n)", "(block (line (NAME g) (NAME a)))"),
            Accepted("  a\n  b", "(block (line (NAME a)) (line (NAME b)))"),
            Refused("    a\nb", 6),
        ],
    ),
    Case(
        "assertions-and-lazy-repeats",
        r"""
        %skip " " /\/\*.*?\*\//
        s : (AS | CALL "(" | INT | ".." | TAG | LAST | LAZY)+ ;
        AS = /a*+|b/ ;  CALL = /[f-h]+(?=\()/ ;  INT = /\d+(\.(?!\.))?\b|\d+\.(?!\.)/ ;
        TAG = /(?<![^ ])#\w+/ ;  LAST = /!$/ ;  LAZY = /x|xy*?z/ ;
        """,
        [
            Accepted("b aa", "(s (AS b) (AS aa))"),
            Accepted("/* x */ fg( /* y */ !", "(s (CALL fg) ( (LAST !))", "8-10 10-11 20-21"),
            Accepted("1..2. #é", "(s (INT 1) .. (INT 2.) (TAG #é))"),
            Accepted("xyyz x", "(s (LAZY xyyz) (LAZY x))"),
            Refused("fg (", 0),
            Refused("1#a", 1),
            Refused("! b", 0),
        ],
    ),
    Case(
        "modes",
        r"""
        %skip /\s+/
        %mode main { "/*" -> skip, push(comment) ;  '"' -> push(string) ;  "}" -> pop ; }
        %mode comment { "/*" -> skip, push(comment) ;  "*/" -> skip, pop ;  /(?s)./ -> skip ; }
        %mode string { CHARS ;  "${" -> push(main) ;  '"' -> pop ; }
        s : (NAME | '"' (CHARS | "${" s "}")* '"')+ ;
        NAME = /[a-z]+/ ;  CHARS = /[^"$]+/ ;
        """,
        [
            Accepted("a /* b /* c */ */ d", "(s (NAME a) (NAME d))", "0-1 18-19"),
            Accepted('" /*${ a "b" }"', '(s " (CHARS  /*) ${ (s (NAME a) " (CHARS b) ") } ")'),
            Refused("a /* b /* c */ d", 2),
            Refused('"a${b', 5),
        ],
        compiled=TABLE_STRATEGIES,
    ),
    Case(
        "tied-tokens-that-enter-different-modes",
        """
        %mode main { TO_A -> push(a) ;  TO_B -> push(b) ; }
        %mode a { A -> pop ; }
        %mode b { B -> pop ; }
        s : TO_B B | TO_A A | "!" TO_B B ;
        TO_B = /x/ ;  TO_A = /x/ ;  B = /y/ ;  A = /y/ ;
        """,
        [Accepted("xy", "(s (TO_A x) (A y))"), Accepted("!xy", "(s ! (TO_B x) (B y))")],
        compiled=[],
    ),
    Case(
        "the-end-of-input-as-a-symbol",
        r"""
        %skip " "
        s : line* ;
        line : NAME (";" | EOF) ;
        NAME = /[a-z]+/ ;
        """,
        [
            Accepted("a; b ", "(s (line (NAME a) ;) (line (NAME b) (EOF)))", "0-1 1-2 3-4 4-4"),
            Accepted("a;", "(s (line (NAME a) ;))"),
            Accepted("", "(s)"),
            Refused("a b", 2),
        ],
    ),
    Case(
        "stacks-that-read-different-tokens",
        """
        s : one "b" ">" ">" "!" | two "b" ">>" "?" ;
        one : "a" ;
        two : "a" ;
        """,
        [
            Accepted("ab>>!", "(s (one a) b > > !)", "0-1 1-2 2-3 3-4 4-5"),
            Accepted("ab>>?", "(s (two a) b >> ?)", "0-1 1-2 2-4 4-5"),
            Refused("ab>>!!", 5, "$"),
        ],
        compiled=["glr", "shift-first"],
    ),
]
