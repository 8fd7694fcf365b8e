parser grammar main;
options { tokenVocab = other; }
text : (WORD | tag)+ EOF? ;
tag : '<' NAME* CLOSE ;
lexer grammar other;
channels { NOTES }
OPEN : '<' -> pushMode(TAG) ;
WORD : ~[<#]+ ;
NOTE : '#' .*? ('\n' | EOF) -> channel(NOTES) ;
mode TAG;
CLOSE : '>' -> popMode ;
NAME : [a-z]+ ;
QUOTE : '"' -> more, mode(STRING) ;
mode STRING;
END : '"' -> type(NAME), mode(TAG) ;
ANY : . -> more ;
