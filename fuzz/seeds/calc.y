%{
#include <stdio.h> /* } */
%}
%union { int n; char *s; }
%define api.pure full
%define lr.type ielr
%code requires { struct a { int b; }; }
%token <n> NUM 258 "number"
%token END 0 "end of file"
%type <n> e
%destructor { free($$); } <s>
%left '+' '-'
%right '^'
%nonassoc '<'
%precedence NEG
%start lines
%expect 0
%%
lines : %empty | lines e[value] '\n' { printf("%d}", $value); } | lines error '\n' ;
e : "number" | e '+' e | e '^' { mid('}'); } e | e '<' e // compare
  | '-' e %prec NEG | '(' e ')' | '\x41' END
  ;
%%
int main() { return 0; }
