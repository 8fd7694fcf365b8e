grammar main;
import other;
list : item (',' item)* ;
item : ID | '(' list ')' ;
grammar other;
item : ID ;
ID : [a-z]+ ;
