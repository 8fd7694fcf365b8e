"""On seeded random lexers, our tokens are those of a scanner that flex makes."""

import os
import shutil
import subprocess
from random import Random

import pytest

import lrgen

LEXERS = int(os.environ.get("LRGEN_FLEX_LEXERS", "18"))
TOKENS = {f"T{n}": 300 + n for n in range(6)}
GRAMMAR = (
    f"%token {' '.join(TOKENS)}\n%%\ns : | s t ;\nt : {'|'.join(TOKENS)}|'a'|'b'|'c'|'A'|'B' ;\n"
)
ATOMS = [
    *"aabbcA",
    *(r"\n", '" "', '"ab"', "[ab]", "[b-c]", r"\x61", r"\142", "[[:upper:]]", "[a-c]{-}[b]"),
    *("{D}", "(?i:a)", "(?-i:b)", "(?x: a b )", "é", r"\xc3[\xa0-\xaf]"),
]
BYTE_ATOMS = [".", "[^a]", r"[^\nb]", "(?s:.)"]
"""Flex takes one byte for these, so their lexers get ASCII text."""
HEADER = r"""
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
extern jmp_buf stuck;
extern int steps;
enum { T0 = 300, T1, T2, T3, T4, T5 };
#define ECHO
#define YY_FATAL_ERROR(message) longjmp(stuck, 1)
#define YY_USER_ACTION if (++steps > 50) longjmp(stuck, 1);
#define GIVE(n) return T##n
"""
DRIVER = r"""
void run%d(const char *text) {
    yy_scan_string(text);
    steps = 0;
    if (setjmp(stuck)) printf("stuck");
    else for (int token; (token = yylex());) {
        printf("%%d:", token);
        for (int i = 0; token != 305 && i < yyleng; ++i) printf("%%02x", (unsigned char)yytext[i]);
        printf(" ");
    }
    puts("");
    yylex_destroy();
    FORGET_MORE;
}
"""


def pattern(rng, atoms, depth=2):
    if not depth or rng.random() < 0.3:
        return rng.choice(atoms)
    left, right = pattern(rng, atoms, depth - 1), pattern(rng, atoms, depth - 1)
    repeated = f"({left}){rng.choice(['*', '+', '?', '{2}', '{1,3}', '{2,}'])}"
    return rng.choice([left + right, f"({left}|{right})", repeated + right, right + repeated])


def lexer_text(rng, number):
    """Each lexer has one of `^`, `yymore` and `yyless`: the manual says how their mixes differ."""
    is_ascii, feature = number % 2, ("^", "yymore", "yyless")[number % 3]
    atoms = ATOMS + BYTE_ATOMS if is_ascii else ATOMS
    moves = ["BEGIN(S);", "BEGIN X;", "BEGIN(INITIAL);", "yy_push_state(X);", "yy_push_state(S);"]
    lines = []
    for _ in range(rng.randint(5, 12)):
        head = "^" * (feature == "^" and rng.random() < 0.3) + pattern(rng, atoms)
        tail = rng.choice(["", "", "", "", "$", "/" + pattern(rng, atoms, 1), '/" "+c'])
        action = rng.choice([*moves, "yy_pop_state();", *[""] * 8])
        result = rng.choice(
            [f"return T{rng.randrange(5)};", f"GIVE({rng.randrange(5)});"] * 2 + [""]
        )
        if feature == "yymore" and rng.random() < 0.3:
            result = "yymore();"
        elif feature == "yyless" and is_ascii and rng.random() < 0.4:
            action += rng.choice(["yyless(1);", "yyless(yyleng - 1);", "yyless(0); BEGIN(X);"])
        elif feature != "yymore" and rng.random() < 0.15:
            head, result = f"[a-c]({head.lstrip('^')})?", "return yytext[0];"
        rule = f"{head}{tail}  {{ {action} {result} }}"
        conditions = rng.choice(["", "", "", "<S>", "<X>", "<X>", "<*>", "<INITIAL,X>"])
        if conditions and rng.random() < 0.3:
            lines.append(f"{conditions}{{\n  {rule}\n}}")
        else:
            shared = f"{pattern(rng, atoms)}  |\n" * (not tail and "yytext" not in rule)
            lines.append(shared * (rng.random() < 0.2) + conditions + rule)
    if feature != "yymore":
        lines.append("<X><<EOF>>  { BEGIN(INITIAL); return T5; }")
    forget = "yy_more_flag = yy_more_len = 0" * any("yymore" in line for line in lines)
    return "\n".join(
        [
            f'%option noyywrap stack prefix="l{number}_" {"caseless" * (number % 5 == 0)}',
            f"%{{{HEADER}#define FORGET_MORE {forget}\n%}}",
            f"%s S\n%x X\nD {pattern(rng, ['a', 'c', '[bA]'], 1)}|b\n%%",
            *lines,
            "%%" + DRIVER % number,
        ]
    )


@pytest.fixture(scope="module")
def scanned(tmp_path_factory, need):
    """For each lexer and text, what flex's scanner prints."""
    need(shutil.which("flex") and shutil.which("gcc"), "flex or gcc is not installed")
    folder, rng, cases = tmp_path_factory.mktemp("flex"), Random(19), []
    for number in range(LEXERS):
        warnings = "dangerous"
        while "dangerous" in warnings:  # flex itself cuts such trailing context wrongly
            (folder / f"{number}.l").write_text(lexer_text(rng, number), encoding="utf-8")
            command = ["flex", "-8", "-o", f"{number}.c", f"{number}.l"]
            warnings = subprocess.run(
                command, cwd=folder, check=True, capture_output=True, text=True
            ).stderr
        letters = "aaabbbccAB \n" + "éà" * (number % 2 == 0)
        cases += [(number, "".join(rng.choices(letters, k=rng.randrange(20)))) for _ in range(40)]
    escaped = [(n, "".join(f"\\x{byte:02x}" for byte in text.encode())) for n, text in cases]
    (folder / "main.c").write_text(
        "#include <setjmp.h>\njmp_buf stuck; int steps;\n"
        + "".join(f"void run{n}(const char *);\n" for n in range(LEXERS))
        + "int main(void) {\n"
        + "".join(f'run{n}("{text}");\n' for n, text in escaped)
        + "}\n"
    )
    subprocess.run(["gcc", "-w", "-o", "scan", *folder.glob("*.c")], cwd=folder, check=True)
    lines = subprocess.check_output([folder / "scan"], text=True, timeout=60).splitlines()
    (folder / "any.y").write_text(GRAMMAR)
    return folder, [(*case, line) for case, line in zip(cases, lines, strict=True)]


def test_tokens_are_those_of_flex(scanned, backend):
    folder, cases = scanned
    grammars = (
        lrgen.load_grammar(folder / "any.y", lexer=folder / f"{n}.l") for n in range(LEXERS)
    )
    parsers = [lrgen.Parser(grammar, "lr", backend) for grammar in grammars]
    finished = [case for case in cases if "stuck" not in case[2]]
    assert len(finished) > len(cases) * 0.7
    for number, text, expected in finished:
        for tokens in parsers[number].tokenize(text), parsers[number].parse(text).tokens():
            ours = [
                f"{TOKENS.get(t.symbol) or ord(t.symbol[1])}:{t.text.encode().hex()}"
                for t in tokens
            ]
            assert ours == expected.split(), (folder / f"{number}.l", text)
