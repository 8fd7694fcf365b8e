// The grammar of table-v2-antlr.json. Neither file may change: they stand for what users have stored.
grammar Frozen;
options { caseInsensitive = true; }
file : item*? last=stmt EOF ;
item : {isItem()}? ID ';' ;
stmt : 'if' e stmt ('else' stmt)? # branch
     | e ';'                      # plain ;
e    : e '*' e | e '+' e | ID ;
ID      : [a-z]+ ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> skip ;
WS      : [ \n]+ -> skip ;
