%token IF ELSE GO
%%
stmt : IF stmt | IF stmt ELSE stmt | GO ;
