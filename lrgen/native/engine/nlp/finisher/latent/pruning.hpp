// Keeps the likely edges of a forest. The twin of nlp/finisher/latent/pruning.py, which explains
// it.
#pragma once

#include <tuple>

#include "inside_outside.hpp"

namespace lrgen::latent {

constexpr double kNearBest = 0.9, kSmallest = 1e-100;

struct WeighedEdge {
    Hyperedge edge;
    double weight;
};
using WeighedEdges = std::vector<WeighedEdge>;

// Sorts the edges, and numbers their nodes from 0 in the same order.
inline Hyperedges renumber(Hyperedges edges) {
    std::sort(edges.begin(), edges.end(), [](const Hyperedge& a, const Hyperedge& b) {
        return std::tie(a.head, a.left, a.right, a.rule, a.word) <
               std::tie(b.head, b.left, b.right, b.rule, b.word);
    });
    Ints numbers(edges.back().head + 2, kNone);
    Int count = 0;
    for (Hyperedge& edge : edges) {
        if (numbers[edge.head + 1] == kNone) numbers[edge.head + 1] = count++;
        for (Int* node : {&edge.head, &edge.left, &edge.right}) *node = numbers[*node + 1];
    }
    return edges;
}

// `expand(node, found)` appends the edges of a node.
template <class Expand>
Hyperedges prune(Int root, double threshold, Expand expand) {
    Reals masses(root + 2);  // the first is for a missing child
    masses[root + 1] = 1;
    Hyperedges kept;
    WeighedEdges found;
    InterruptPoller poller;
    for (Int node = root; node >= 0; --node) {
        const double mass = masses[node + 1];
        if (mass == 0) continue;
        found.clear();
        expand(node, found);
        poller.step(count_of(found));
        double total = 0, best = 0, rest = 0;
        for (const auto& [edge, weight] : found) total += weight, best = std::max(best, weight);
        const double least = std::min(threshold * total / mass, kNearBest * best);
        for (const auto& [edge, weight] : found) rest += weight >= least ? weight : 0;
        for (const auto& [edge, weight] : found) {
            if (weight < least) continue;
            kept.push_back(edge);
            for (const Int child : {edge.left, edge.right})
                masses[child + 1] += std::max(mass * (weight / rest), kSmallest);
        }
    }
    return renumber(std::move(kept));
}

}  // namespace lrgen::latent
