/* With frozen-v2-flex.l, the grammar of table-v2-flex.json. None of the three may change. */
%define lr.type ielr
%token WORD TEXT
%%
s : WORD | s TEXT ;
