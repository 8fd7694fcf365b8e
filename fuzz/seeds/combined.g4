grammar main;
options { caseInsensitive = true; }
tokens { MARK }
@members { int depth = '}'; }
file : stat* EOF ;
stat[int n] returns [int v] @init { f("{"); }
    : name=ID '=' expr ';'               # assign
    | 'if' expr stat ('else' stat)?      # if
    | {ok()}? '<' .*? '>' ~(';' | MARK)  # raw
    ;
    catch [Error e] { } finally { }
expr : <assoc=right> expr '^' expr | '-' expr | expr op=('*' | '+') expr
     | expr '(' (args+=expr (',' args+=expr)*)? ')' | ID | INT ;
ID : [\p{L}_] ('a'..'z' | DIGIT)* ;
INT : DIGIT+ ;
fragment DIGIT : [0-9] ;
NOTE : '/*' (NOTE | .)*? '*/' -> channel(HIDDEN) ;
WS : [ \t\r\n\u00a0]+ -> skip ;
