// Coarse-to-fine parsing and max-rule-product decoding. The twin of
// nlp/finisher/latent/decoding.py, which explains it.
#pragma once

#include "coarse.hpp"

namespace lrgen::latent {

inline Hyperedges refine(const Hyperedges& edges, const StateGrammar& grammar, double threshold) {
    const Reals posteriors = InsideOutside(grammar, edges, false).posteriors;
    std::size_t at = edges.size();
    return prune(edges.back().head, threshold, [&](Int node, WeighedEdges& found) {
        for (; at > 0 && edges[at - 1].head >= node; --at)
            if (edges[at - 1].head == node)
                found.push_back({edges[at - 1], posteriors[at - 1] + kSmallest});
    });
}

inline Ints max_rule(const Hyperedges& edges, const Reals& scores) {
    const Int root = edges.back().head;
    std::vector<std::int64_t> totals(root + 2);  // the first is for a missing child
    std::vector<const Hyperedge*> best(root + 1);
    for (std::size_t at = 0; at < edges.size(); ++at) {
        const Hyperedge& edge = edges[at];
        const auto total = std::int64_t(std::floor(kNat * scores[at] + 0.5)) +
                           totals[edge.left + 1] + totals[edge.right + 1];
        if (best[edge.head] && total <= totals[edge.head + 1]) continue;
        best[edge.head] = &edge;
        totals[edge.head + 1] = total;
    }
    Ints path, todo{root};
    while (!todo.empty()) {
        const Hyperedge& edge = *best[todo.back()];
        todo.pop_back();
        path.push_back(edge.word == kNone ? edge.rule : ~edge.word);
        for (const Int child : {edge.left, edge.right})
            if (child != kNone) todo.push_back(child);
    }
    return path;
}

class ProductParser {
public:
    ProductParser(CoarseGrammar coarse, std::vector<StateGrammar> fine)
        : coarse_(std::move(coarse)), fine_(std::move(fine)) {}

    Ints parse(const WeighedLattice& lattice, std::pair<double, double> thresholds) const {
        Hyperedges edges = CoarseChart(coarse_, lattice).forest(thresholds.first);
        if (edges.empty()) return {};
        edges = refine(edges, fine_.at(0), thresholds.second);
        Reals scores(edges.size());
        for (std::size_t index = 1; index < fine_.size(); ++index) {
            const Reals posteriors = InsideOutside(fine_[index], edges, false).posteriors;
            for (std::size_t at = 0; at < edges.size(); ++at)
                scores[at] += std::log(posteriors[at] + kSmallest);
        }
        return max_rule(edges, scores);
    }

private:
    CoarseGrammar coarse_;
    std::vector<StateGrammar> fine_;
};

}  // namespace lrgen::latent
