"""A grammar for each feature of ANTLR 4, with inputs. ANTLR supplies the results."""

import re
from collections.abc import Sequence
from typing import NamedTuple


class G4Sample(NamedTuple):
    sources: Sequence[str]
    """The first is loaded, from its rule `s`. The second is its lexer, if it needs one."""
    texts: Sequence[str]

    def files(self) -> dict[str, str]:
        return {re.findall(r"grammar (\w+)", text)[0] + ".g4": text for text in self.sources}


WORDS = "ID : [a-z]+ ; INT : [0-9]+ ; WS : [ \\n]+ -> skip ;"


def parsing(rules: str, *texts: str) -> G4Sample:
    return G4Sample([f"grammar G; {rules} {WORDS}"], texts)


def lexing(rules: str, *texts: str) -> G4Sample:
    parser = "parser grammar P; options { tokenVocab = L; } s : .* EOF ;"
    return G4Sample([parser, f"lexer grammar L; {rules}"], texts)


LEXER_FEATURES = {
    "longest match, then first rule": lexing(
        "IF : 'if' ; ID : [a-z]+ ; LATE : 'do' ; LT : '<' ; SHIFT : '<<=' ;", "if<iff<<do<<=", "?"
    ),
    "fragments": lexing("fragment D : [0-9] ; N : D+ ('.' D+)? ; DOT : '.' ;", "1.2.3..4", "1.x"),
    "sets, ranges and escapes": lexing(
        r"A : [\]\-\\]+ ; B : 'a'..'c' | '\u00e9' | '\u{1F600}' ; C : [+-] [\t\u0041-\u0043] ;",
        *("]-\\aé😀+\t", "+Bc", "d"),
    ),
    "negation": lexing(
        """S : '"' ~["\\n]* '"' ; X : ~('"' | 'a'..'c' | [0-9])+ ;""", '"a😀"xy\n""', '"\n"', "xb"
    ),
    "wildcard": lexing("E : '\\\\' . ; OTHER : . ;", "\\\n\\😀a\\"),
    "non-greedy loops": lexing(
        "C : '/*' .*? '*/' ; T : '<' .+? '>' ; Q : 'q' 'r'?? ; X : . ;",
        *("/**/*/ /* * */", "<>>a>", "qr", "/* open"),
    ),
    "non-greedy loop with an escape": lexing(
        """S : '"' ('\\\\"' | .)*? '"' ; X : . ;""", '"a\\"b"c"', '"a\\"', '""""'
    ),
    "non-greedy loop before a longer rule": lexing(
        "A : 'a' .*? 'b' 'c'* ; LONG : 'abab' ; X : . ;", "abcc", "abab", "aabcb"
    ),
    "recursive rule": lexing(
        "B : '{' (B | ~[{}])* '}' ; X : . ;", "{a{b{}}c}}", "{{a}", "{" * 40 + "}" * 40
    ),
    "recursive non-greedy rule": lexing(
        "C : '(*' (C | .)*? '*)' ; X : . ;", "(* (* *) *) *)", "(* (* *)", "(*(**)(**)*)"
    ),
    "pushMode and popMode": lexing(
        """Q : '"' -> pushMode(S) ; R : '}' -> popMode ; ID : [a-z]+ ;
        mode S; END : '"' -> popMode ; L : '{' -> pushMode(DEFAULT_MODE) ; TEXT : ~["{]+ ;""",
        *('a"b }{c"d"}"e', '"open', "a b"),
    ),
    "mode": lexing(
        "A : 'a' -> mode(M) ; X : 'x' ; mode M; B : 'a' -> mode(DEFAULT_MODE) ; Y : 'x' ;", "xaxax"
    ),
    "more": lexing(
        """OPEN : '<' -> more, mode(M) ; X : 'x' ;
        mode M; TAG : '>' -> mode(DEFAULT_MODE) ; INSIDE : . -> more ;""",
        "x<ax>x<>",
    ),
    "type": lexing(
        "tokens { WORD } A : 'a'+ -> type(WORD) ; B : 'b' ; C : 'c' -> type(B) ;", "aabc"
    ),
    "skip": lexing("A : 'a' ; S : '-' -> skip, pushMode(M) ; mode M; B : 'a' -> popMode ;", "a-aa"),
    "channels": lexing(
        "channels { NOTES } A : 'a' ; W : ' ' -> channel(HIDDEN) ; N : '#' -> channel(NOTES) ;"
        "V : 'v' -> channel(DEFAULT_TOKEN_CHANNEL) ; T : '2' -> channel(2) ;",
        "#a v2 ",
    ),
    "caseInsensitive": lexing(
        "options { caseInsensitive = true; } K : 'sé' ; R : [a-c]+ ; N : '!' ~[x] ;"
        "EXACT options { caseInsensitive = false; } : 'z' ;",
        *("SÉsÉaBc!yz", "Z", "!X"),
    ),
    "Unicode properties": lexing(
        r"U : [\p{Lu}] ; G : [\p{Script=Greek}]+ ; D : [\p{Nd}_]+ ; X : [\P{L}] ;", "Éαβ٣_1+", "a"
    ),
    "EOF in a lexer rule": lexing("C : '#' ~'\\n'* ('\\n' | EOF) ; H : '#' ;", "#a\n#b", "#"),
}

PARSER_FEATURES = {
    "literals of a combined grammar": parsing(
        "s : ('if' | '+' | ID | MINUS '-')* EOF ; MINUS : '-' ;", "if iff + - -", "- +"
    ),
    "split grammar": G4Sample(
        [
            "parser grammar P; options { tokenVocab = L; } s : ID '=' INT EOF ;",
            f"lexer grammar L; EQ : '=' ; {WORDS}",
        ],
        ["a = 1", "a 1"],
    ),
    "imports": G4Sample(
        [
            "grammar G; import Rules, Words; s : pair+ EOF ; value : INT | KEY ; KEY : 'key' ;",
            "parser grammar Rules; pair : ID ':' value ; value : ID ;",
            f"lexer grammar Words; {WORDS}",
        ],
        ["a : 1 b : key", "a : b", "key : 1"],
    ),
    "negated tokens": parsing("s : ~';' ~(ID | ';')* ';' EOF ; t : '+' ;", "a 1 + ;", "a b ;", ";"),
    "wildcard token": parsing("s : '(' . ')' EOF ;", "( a )", "( ) )", "( )"),
    "first alternative": parsing(
        "s : (a | b)+ EOF ; a : ID | ID INT ; b : ID INT | INT | ID ;", "a 1 b", "1 1"
    ),
    "choice by what follows": parsing(
        "s : a ID '!' EOF | '?' a ID EOF ; a : ID | ;", "x !", "x y !", "? x", "? x y", "!"
    ),
    "dangling else": parsing(
        "s : t EOF ; t : 'if' t ('else' t)? | ID ;", "if if a else b", "if if a else b else c"
    ),
    "greedy loops": parsing("s : a* b+ c? d* EOF ; a : ID ; b : ID ; c : ID ; d : ID ;", "x y z"),
    "non-greedy loops of tokens": parsing(
        "s : a*? b+? c?? d* EOF ; a : ID ; b : ID ; c : ID ; d : ID ;", "x y z", "x", ""
    ),
    "non-greedy wildcard": parsing("s : b* EOF ; b : '{' .*? '}' ;", "{ a } { }", "{ } } a }", "{"),
    "empty rules": parsing("s : a b a EOF ; a : ; b : ID? ;", "", "x"),
    "EOF twice": parsing("s : line+ EOF ; line : ID (';' | EOF) ;", "a ; b", "a ;", "a b"),
    "no EOF": parsing("s : ID (',' ID)* ;", "a , b", "a b", "a , 1", "1"),
    "binary operators": parsing(
        "s : e EOF ; e : <assoc=right> e '^' e | e ('*' | '/') e | e '+' e | '(' e ')' | INT ;",
        *("1 + 2 * 3 ^ 4 ^ 5 / 6 + 7", "(1 + 2) * 3", "1 +"),
    ),
    "prefix and suffix operators": parsing(
        "s : e EOF ; e : e '!' | '-' e | e '*' e | 'not' e | e '[' e ']' | e '-' e | INT ;",
        *("- 1 ! * 2", "1 * not 2 * 3 - 4", "not 1 [ 2 ] ! * - - 3", "- not 1 * 2 !"),
    ),
    "ternary operator": parsing(
        "s : e EOF ; e : e '+' e | <assoc=right> e '?' e ':' e | e '=' e | ID ;",
        *("a ? b = c : d ? e : f + g = h", "a ? b"),
    ),
    "operator that is also a suffix": parsing(
        "s : e+ EOF ; e : e '*' | e '*' e | e e | ID ;", "a * b", "a * * b c *"
    ),
    "labels": parsing(
        "s : first=e rest+=e* EOF ; e : l=e op=('+' | '-') r=e # Sum | ID # Leaf | INT # Leaf ;",
        "a + 1 b - c",
    ),
    "code that is never run": parsing(
        "@members { int n = '}'; } s locals [int i] @init { n++; } : t[1] { f(); } EOF ;"
        "t[int x] returns [int y] : {true}? ID | INT ;",
        *("a", "1", "a a"),
    ),
}

FEATURES = LEXER_FEATURES | PARSER_FEATURES
