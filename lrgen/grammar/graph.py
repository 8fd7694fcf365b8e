"""A grammar as a NetworkX graph."""

from __future__ import annotations

import networkx

from lrgen.grammar.model import Grammar


def symbol_graph(grammar: Grammar) -> networkx.DiGraph[str]:
    """The user's symbols, with an edge from each rule's left side to each symbol on its right."""
    names = grammar.names
    graph: networkx.DiGraph[str] = networkx.DiGraph(name=grammar.name, start=names[grammar.start])
    for symbol in (*grammar.terminals[1:], *grammar.nonterminals):
        graph.add_node(names[symbol], terminal=grammar.is_terminal(symbol))
    for rule in grammar.rules[1:]:
        for symbol in dict.fromkeys(rule.rhs):
            edge = names[rule.lhs], names[symbol]
            graph.add_edge(*edge)
            graph.edges[edge].setdefault("rules", []).append(rule.number)
    return graph
