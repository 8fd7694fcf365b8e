/* JSON to a tree, whose nodes lie in one growing array. Node 0 stands for none. */
%code provides {
#define EXPORT __attribute__((visibility("default")))
enum { OBJECT, ARRAY, MEMBER, STRING, NUMBER, CONSTANT };
int leaf(int kind, const char *text, int length);
int build(void);
}
%code {
#include <stdlib.h>
static struct node { const char *text; int length, kind, last, previous; } *nodes;
static int used, room, root;
int yylex(void);
static void yyerror(const char *message) { (void)message; }
static int adopt(int parent, int child) {
    nodes[child].previous = nodes[parent].last;
    nodes[parent].last = child;
    return parent;
}
#define BRANCH(kind) leaf(kind, 0, 0)
}
%token TEXT SCALAR
%%
text     : value { root = $1; } ;
value    : TEXT | SCALAR
         | '{' '}' { $$ = BRANCH(OBJECT); } | '{' members '}' { $$ = $2; }
         | '[' ']' { $$ = BRANCH(ARRAY); } | '[' elements ']' { $$ = $2; } ;
members  : member { $$ = adopt(BRANCH(OBJECT), $1); } | members ',' member { $$ = adopt($1, $3); } ;
member   : TEXT ':' value { $$ = adopt(adopt(BRANCH(MEMBER), $1), $3); } ;
elements : value { $$ = adopt(BRANCH(ARRAY), $1); } | elements ',' value { $$ = adopt($1, $3); } ;
%%
int leaf(int kind, const char *text, int length) {
    if (used >= room && !(nodes = realloc(nodes, (room = 2 * used) * sizeof *nodes))) abort();
    nodes[used] = (struct node){text, length, kind, 0, 0};
    return used++;
}

int build(void) {
    used = 1;
    return yyparse() ? 0 : root;
}

EXPORT int count(int node, int kind) {
    int found = 0;
    for (; node; node = nodes[node].previous)
        found += (nodes[node].kind == kind) + count(nodes[node].last, kind);
    return found;
}
