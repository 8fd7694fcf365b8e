"""Slow, obvious answers to check the real algorithms against. They use only a grammar's rules."""

import itertools
import math


def _is(grammar, terminal, word):
    return word in grammar.symbols[terminal].literals


def _splits(rhs, start, end):
    """Every way to lay the symbols over the words from start to end."""
    if not rhs:
        return [[]] if start == end else []
    cuts = itertools.combinations_with_replacement(range(start, end + 1), len(rhs) - 1)
    return [list(zip(rhs, (start, *cut), (*cut, end), strict=True)) for cut in cuts]


def derivations(grammar, words):
    """For each (symbol, start, end) that derives its words, the lists of children that do."""
    found = {
        (t, i, i + 1): [[]]
        for t in grammar.terminals
        for i, word in enumerate(words)
        if _is(grammar, t, word)
    }
    for width in range(len(words) + 1):
        for start in range(len(words) - width + 1):
            end = start + width
            untaken = [(r.lhs, s) for r in grammar.rules[1:] for s in _splits(r.rhs, start, end)]
            while ready := [way for way in untaken if all(part in found for part in way[1])]:
                for lhs, parts in ready:
                    untaken.remove((lhs, parts))
                    found.setdefault((lhs, start, end), []).append(parts)
    return found


def count_trees(grammar, words):
    found, counts = derivations(grammar, words), {}

    def count(part):
        if part not in counts:
            counts[part] = math.inf  # what a phrase met inside itself counts
            counts[part] = sum(math.prod(map(count, parts)) for parts in found.get(part, []))
        return counts[part]

    return count((grammar.start, 0, len(words)))


def trees_up_to(grammar, words, most_nodes):
    """The size and S-expression of each tree with at most so many nodes, tokens included."""
    found = derivations(grammar, words)

    def trees(part, room):
        symbol = grammar.symbols[part[0]]
        if room < 1:
            return
        if grammar.is_terminal(part[0]):
            yield 1, words[part[1]] if symbol.anonymous else f"({symbol.name} {words[part[1]]})"
            return
        for parts in found.get(part, []):
            for size, texts in rows(parts, room - 1):
                yield size + 1, f"({' '.join([symbol.name, *texts])})"

    def rows(parts, room):
        if not parts:
            yield 0, []
            return
        for size, text in trees(parts[0], room - len(parts) + 1):
            for more, texts in rows(parts[1:], room - size):
                yield size + more, [text, *texts]

    return sorted(trees((grammar.start, 0, len(words)), most_nodes))


def count_runs(table, words, most_steps=20_000):
    """The accepting runs of a table when every action is tried; None if there are too many."""
    grammar, accepted = table.grammar, 0
    columns = [[t for t in grammar.terminals if _is(grammar, t, word)] for word in words] + [[0]]
    todo = [((0,), 0, terminal) for terminal in columns[0]]
    for _ in range(most_steps):
        if not todo:
            return accepted
        stack, position, terminal = todo.pop()
        if len(stack) > 40:
            return None
        target, rules = table.options(stack[-1], terminal)
        if target is not None and terminal == 0:
            accepted += 1
        elif target is not None:
            todo += [((*stack, target), position + 1, t) for t in columns[position + 1]]
        for rule in (grammar.rules[number] for number in rules):
            rest = stack[: len(stack) - len(rule.rhs)]
            todo.append(((*rest, table.goto(rest[-1], rule.lhs)), position, terminal))
    return None


def useful_rules(grammar):
    productive = set(grammar.terminals)
    for _ in grammar.symbols:
        productive |= {r.lhs for r in grammar.rules if productive.issuperset(r.rhs)}
    return [rule for rule in grammar.rules if productive.issuperset(rule.rhs)]


def canonical_lr1(grammar):
    """Knuth's states, each a set of (rule, dot, lookahead), with each state's transitions."""
    rules = useful_rules(grammar)
    first = {s: {s} if grammar.is_terminal(s) else set() for s in range(len(grammar.symbols))}

    def first_of(symbols):
        found = {None}
        for symbol in symbols:
            if None in found:
                found = (found - {None}) | first[symbol]
        return found

    for _ in range(len(grammar.symbols) ** 2):
        for rule in rules:
            first[rule.lhs] |= first_of(rule.rhs)

    def closure(items):
        items, todo = set(items), list(items)
        while todo:
            number, dot, lookahead = todo.pop()
            rhs = grammar.rules[number].rhs
            for rule in (r for r in rules if rhs[dot : dot + 1] == (r.lhs,)):
                new = {(rule.number, 0, t) for t in first_of([*rhs[dot + 1 :], lookahead])} - items
                items |= new
                todo += new
        return frozenset(items)

    states, transitions = [closure({(0, 0, 0)})], []
    for state in states:
        transitions.append({})
        for symbol in range(len(grammar.symbols)):
            moved = {
                (r, d + 1, t) for r, d, t in state if grammar.rules[r].rhs[d : d + 1] == (symbol,)
            }
            if moved:
                if (target := closure(moved)) not in states:
                    states.append(target)
                transitions[-1][symbol] = states.index(target)
    return states, transitions
