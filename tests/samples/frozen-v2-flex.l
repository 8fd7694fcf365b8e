%x QUOTED
%%
[a-z]+!          { yyless(yyleng - 1); return WORD; }
[a-z]+           return WORD;
[ !]             ;
\"               BEGIN(QUOTED);
<QUOTED>[^"]+    return TEXT;
<QUOTED>\"       BEGIN(INITIAL);
<QUOTED><<EOF>>  { BEGIN(INITIAL); return TEXT; }
