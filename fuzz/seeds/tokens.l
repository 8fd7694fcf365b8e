%option caseless stack
%{
#define GIVE(name) return TOKEN_##name
%}
%x comment string
%s after
LETTER [[:alpha:]_]|[\xC2-\xDF][\x80-\xBF]
%%
^#.*$              |
[ \n]+             ;
{LETTER}+/" "*"("  { BEGIN(after); GIVE(NAME); }
{LETTER}+          return lookup(yytext);
[0-9]{1,3}".."     { yyless(yyleng - 2); return NUMBER; }
[0-9]+             { if (big()) return NUMBER; else yyerror("small"); }
<*>"/*"            yy_push_state(comment);
<comment>{
  "*/"             yy_pop_state();
  (?s:.)
  <<EOF>>          throw 1;
}
\"                 BEGIN string;
<string>\\.|[^"]   add(yytext);
<string>\"         { BEGIN 0; return parser::make_STRING(text); }
<after>.           { yyless(0); BEGIN(INITIAL); }
[()+]              return *yytext;
<<EOF>>            return LAST;
%keywords NAME if
%%
[0-9]+ return NUMBER;
