"""Yacc grammars with Flex lexers. Their results are written out from Flex's manual and ours."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import lrgen
from conformance.cases import Accepted, Case, Refused


@dataclass(frozen=True, eq=False)
class FlexCase(Case):
    lexer: str

    @cached_property
    def grammar(self) -> lrgen.Grammar:
        with TemporaryDirectory() as folder:
            Path(folder, "case.y").write_text(self.source, "utf-8")
            Path(folder, "case.l").write_text(self.lexer, "utf-8")
            return lrgen.load_grammar(Path(folder, "case.y"), lexer=Path(folder, "case.l"))


FLEX_CASES = [
    FlexCase(
        "flex-conditions-and-context",
        """
        %token NAME CALL LABEL NUMBER REAL DOTS STRING LAST
        %%
        s : items LAST ;
        items : item | items item ;
        item : NAME | LABEL | STRING | REAL | NUMBER DOTS NUMBER | CALL '(' ')' ;
        """,
        [
            Accepted("f  () g", "(s (items (items (item (CALL f) ( ))) (item (NAME g))) (LAST))"),
            Accepted("1..2", "(s (items (item (NUMBER 1) (DOTS ..) (NUMBER 2))) (LAST))"),
            Accepted("1.", "(s (items (item (REAL 1.))) (LAST))"),
            Accepted("{ { } }\nup:", "(s (items (item (LABEL up:))) (LAST))"),
            Accepted('"é x"', '(s (items (item (STRING "é x"))) (LAST))', "0-5 5-5"),
            Refused(" up:", 3),
            Refused("a { {} ", 2),
            Refused("1..x", 3, "NUMBER"),
        ],
        r"""
%x comment string
%%
^[a-z]+:         return LABEL;
[a-z]+/" "*"("   return CALL;
[a-z]+           return NAME;
[0-9]+".."       { yyless(yyleng - 2); return NUMBER; }
[0-9]+           return NUMBER;
[0-9]+"."        return REAL;
".."             return DOTS;
[ \n]+
<INITIAL,comment>"{"  yy_push_state(comment);
<comment>{
  "}"            yy_pop_state();
  .|\n
  <<EOF>>        { yyerror("open comment"); yyterminate(); }
}
\"               { yymore(); BEGIN(string); }
<string>[^"]+    yymore();
<string>\"       { BEGIN(INITIAL); return STRING; }
.                return yytext[0];
<INITIAL><<EOF>> return LAST;
""",
        syntax="yacc",
    ),
]
