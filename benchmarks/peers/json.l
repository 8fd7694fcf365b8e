%option noyywrap nounput noinput never-interactive
%{
#include "parser.h"
#define LEAF(kind, token) yylval = leaf(kind, yytext, yyleng); return token
%}
%%
[ \t\r\n]+ ;
\"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*\" { LEAF(STRING, TEXT); }
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)? { LEAF(NUMBER, SCALAR); }
true|false|null { LEAF(CONSTANT, SCALAR); }
. return (unsigned char)yytext[0];
%%
/* The tree's root, or 0. The tree and its text last until the next call. */
EXPORT int parse(const char *text, int length) {
    yylex_destroy();
    yy_scan_bytes(text, length);
    return build();
}
