/* The grammar of table-v2-yacc.json. Neither file may change: they stand for what users have stored. */
%glr-parser
%expect 1
%left '*'
%token NUM '*'
%%
e : e '+' e %expect 1 %expect-rr 0
  | NUM '*' NUM
  ;
