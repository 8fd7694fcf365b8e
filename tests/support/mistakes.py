"""Grammars with pairs, keywords, strings and comments, and mistakes with what is said of each."""

BLOCKS = r"""
%skip /\s+/ /\/\*([^*]|\*+[^*\/])*\*+\//
%reserved
%display "a name" NAME

program : stmt* ;
stmt : "if" expr "then" stmt* rest
     | "loop" stmt* "end" "loop"
     | "while" expr "do" stmt* "done"
     | NAME ":=" expr ";"
     ;
rest : "fi" | "else" stmt* "fi" | "elif" expr "then" stmt* rest ;
expr : term (("+" | "-" | LE) term)* ;
term : NAME | NUMBER | STRING | "(" expr ")" | "|" NAME "|" ;

LE = "<=" ;
NAME = /[a-z]+/ ;
NUMBER = /[0-9]+/ ;
STRING = /"([^"\\\n\t]|\\[n"\\]|\\u[0-9a-f]{4})*"/ | /'''[^']*'''/ | /''/ ;
"""

# The text, and the error's line, column, message and hint.
MISTAKES = {
    "x := (1 +\n2": "2:2 unexpected end of input; expected ')' or an operator; "
    "the '(' on line 1 is still open",
    "x := (1) 2": "1:10 unexpected '2'; expected ';' or an operator",
    "x := ;": "1:6 unexpected ';'; expected an expression",
    "x := |y;": "1:8 unexpected ';'; expected '|'; the '|' on line 1 is still open",
    "loop\nif a then\nelse if b then fi": "3:18 unexpected end of input; "
    "expected 'fi' or a statement; the 'if' on line 2 is still open",
    "loop\nif a then elif b then fi": "2:25 unexpected end of input; "
    "expected 'end' or a statement; the 'loop' on line 1 is still open",
    "while a\ndo fi": "2:4 unexpected 'fi'; expected 'done' or a statement; "
    "the 'while' on line 1 is still open",
    "if a thn fi": "1:6 unexpected 'thn'; expected 'then' or an operator; did you mean 'then'?",
    "whiel a do done": "1:7 unexpected 'a'; expected ':='; "
    "did you mean 'while' instead of 'whiel'?",
    "x := whiel a;": "1:12 unexpected 'a'; expected ';' or an operator",
    'x := "é\ny;': "1:6 unterminated string; it is not closed on its line",
    "x := '''a\nb": "1:6 unterminated string; the input ends before it is closed",
    "x := 1; /* a\nb": "1:9 unterminated comment; the input ends before it is closed",
    r'x := "\nC:\Users";': r"1:11 bad escape '\U' in this string; a backslash itself is written \\",
    r'x := "\u12";': r"1:7 bad escape '\u12' in this string; it is incomplete or out of range",
    'x := "a\tb";': "1:8 '\t' cannot stand in this string; it begins on line 1",
}
