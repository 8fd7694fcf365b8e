%glr-parser
%expect-rr 1
%token ID
%token STOP 0
%%
s : a %dprec 1 | b %dprec 2 %merge <pick> | s ';' s | error STOP ;
a : ID | ;
b : ID ;
