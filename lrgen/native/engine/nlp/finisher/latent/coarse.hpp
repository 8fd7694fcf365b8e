// The coarse pass: a chart of inside scores over a lattice, pruned to a forest. The twin of
// nlp/finisher/latent/coarse.py, which explains it.
#pragma once

#include "pruning.hpp"

namespace lrgen::latent {

constexpr Int kForbidden = 1 << 30;
constexpr double kLargest = 1e100, kMostCost = 200;

inline double weight_of(Int cost) { return cost == kForbidden ? 0 : std::exp(-cost / kNat); }

struct CoarseGrammar {
    std::vector<BinaryRule> rules;
    Reals weights;
    Ints classes;
    Ints productions;  // the rules that are not leaves

    CoarseGrammar(Slice flat, Reals weights_, Ints classes_)
        : weights(std::move(weights_)), classes(std::move(classes_)) {
        for (Int at = 0; at + 2 < flat.size(); at += 3) {
            rules.push_back({flat[at], flat[at + 1], flat[at + 2]});
            if (flat[at + 1] != kNone) productions.push_back(at / 3);
        }
    }
};

struct WeighedLattice {
    Ints words, begins, ends;
    Int nodes, longest;
};

inline Ints live_symbols(const CoarseGrammar& grammar, const WeighedLattice& lattice) {
    const Int symbols = count_of(grammar.classes);
    std::vector<char> is_live(symbols + 1);  // the first is for a missing child
    is_live[0] = is_live[symbols - 1] = is_live[symbols] = true;
    for (std::size_t at = 2; at < lattice.words.size(); at += 4)
        is_live[grammar.rules.at(lattice.words[at]).parent + 1] = true;
    for (bool grows = true; std::exchange(grows, false); poll_host())
        for (const Int rule : grammar.productions) {
            const auto [parent, left, right] = grammar.rules[rule];
            if (is_live[left + 1] && is_live[right + 1] && !is_live[parent + 1])
                is_live[parent + 1] = grows = true;
        }
    Ints live;
    for (Int symbol = 0; symbol < symbols; ++symbol)
        if (is_live[symbol + 1]) live.push_back(symbol);
    return live;
}

// The rules over the live symbols, which are numbered anew.
struct LiveGrammar {
    struct Expansion {
        Int parent, left, right, rule;
        double weight;
    };
    using Expansions = std::vector<Expansion>;
    Ints numbers, classes;
    // Binary rules by their left child. Those in `narrow` have a right child that is one word.
    std::vector<Expansions> wide, narrow, by_parent;
    Expansions unary;  // in the order of their parents

    LiveGrammar(const CoarseGrammar& grammar, const Ints& live)
        : numbers(grammar.classes.size(), kNone),
          wide(live.size()),
          narrow(live.size()),
          by_parent(live.size()) {
        for (const Int symbol : live) {
            numbers[symbol] = count_of(classes);
            classes.push_back(grammar.classes[symbol]);
        }
        for (const Int rule : grammar.productions) {
            const auto [parent, left, right] = grammar.rules[rule];
            const Int second = right == kNone ? kNone : numbers[right];
            if (numbers[left] != kNone && (right == kNone || second != kNone))
                by_parent[numbers[parent]].push_back(
                    {numbers[parent], numbers[left], second, rule, grammar.weights[rule]});
        }
        for (const Expansions& expansions : by_parent)
            for (const Expansion& rule : expansions) {
                if (rule.right == kNone)
                    unary.push_back(rule);
                else
                    (by_parent[rule.right].empty() ? narrow : wide)[rule.left].push_back(rule);
            }
    }
};

class CoarseChart {
public:
    CoarseChart(const CoarseGrammar& grammar, const WeighedLattice& lattice)
        : whole_(grammar),
          grammar_(grammar, live_symbols(grammar, lattice)),
          lattice_(lattice),
          symbols_(count_of(grammar_.classes)),
          classes_(count_of(lattice.begins) / lattice.nodes),
          longest_(std::min(lattice.longest, lattice.nodes)),
          cells_(std::size_t(lattice.nodes) * (longest_ + 1)),
          words_(cells_.size()),
          scales_(lattice.nodes),
          column_(std::size_t(longest_ + 1) * symbols_),
          numbers_(column_.size(), kNone) {
        for (const Int cost : lattice.begins) begins_.push_back(weight_of(cost));
        for (const Int cost : lattice.ends) ends_.push_back(weight_of(cost));
        for (Int word = 0; word < count_of(lattice.words) / 4; ++word) {
            const Int start = lattice.words[4 * word], end = lattice.words[4 * word + 1];
            if (slot(start, end) <= longest_) words_.at(cell(start, end)).push_back(word);
        }
    }

    Hyperedges forest(double threshold) {
        for (Int end = 1; end < lattice_.nodes; ++end) fill_column(end);
        if (items_.empty()) return {};
        const ChartItem& last = items_.back();
        if (last.start || last.end != lattice_.nodes - 1 || last.symbol != symbols_ - 1) return {};
        return prune(count_of(items_) - 1, threshold,
                     [&](Int node, WeighedEdges& found) { expand(node, found); });
    }

private:
    struct ChartItem {
        Int start, end, symbol;
        double inside;
    };
    struct ItemRange {
        Int first = 0, last = 0;
    };

    // Where a cell is in its column. The cell that starts at node 0 is the first.
    Int slot(Int start, Int end) const { return start ? end - start : 0; }
    std::size_t cell(Int start, Int end) const {
        return std::size_t(end) * (longest_ + 1) + slot(start, end);
    }
    std::size_t row(Int start, Int end) const { return std::size_t(slot(start, end)) * symbols_; }
    Int first_start(Int end) const { return std::max(1, end - longest_); }
    Int leaf_rule(Int word) const { return lattice_.words[4 * word + 2]; }
    Int leaf_symbol(Int word) const {
        return grammar_.numbers[whole_.rules[leaf_rule(word)].parent];
    }
    double leaf_cost(Int word) const {
        return scales_[lattice_.words[4 * word]] + lattice_.words[4 * word + 3] / kNat;
    }
    double leaf_weight(Int word, Int end) const {
        const double cost = std::clamp(leaf_cost(word) - scales_[end], -kMostCost, kMostCost);
        return whole_.weights[leaf_rule(word)] * std::exp(-cost);
    }

    void fill_column(Int end) {
        double cheapest = HUGE_VAL;
        for (std::size_t at = cell(0, end); at <= cell(0, end) + longest_; ++at)
            for (const Int word : words_[at]) cheapest = std::min(cheapest, leaf_cost(word));
        scales_[end] = cheapest == HUGE_VAL ? scales_[end - 1] : cheapest;
        std::fill(column_.begin(), column_.end(), 0.0);
        for (Int start = end - 1; start >= first_start(end); --start) fill_cell(start, end);
        fill_cell(0, end);
        const double run = column_[symbols_ - 2] > 0 ? column_[symbols_ - 2] : 1;
        scales_[end] -= std::log(run);
        for (Int start = end - 1; start >= first_start(end); --start) keep(start, end, run);
        keep(0, end, run);
    }

    void fill_cell(Int start, Int end) {
        double* sums = &column_[row(start, end)];
        for (const Int word : words_[cell(start, end)])
            sums[leaf_symbol(word)] += leaf_weight(word, end);
        for (Int middle = std::max(start + 1, first_start(end)); middle < end; ++middle) {
            const double* rights = &column_[row(middle, end)];
            const bool has_words = !words_[cell(middle, end)].empty();
            const auto [first, last] = cells_[cell(start, middle)];
            for (Int left = first; left < last; ++left) {
                const double inside = items_[left].inside;
                for (const auto& rule : grammar_.wide[items_[left].symbol])
                    sums[rule.parent] += inside * rule.weight * rights[rule.right];
                if (!has_words) continue;
                for (const auto& rule : grammar_.narrow[items_[left].symbol])
                    sums[rule.parent] += inside * rule.weight * rights[rule.right];
            }
            poller_.step();
        }
        const double *begins = &begins_[start * classes_], *ends = &ends_[end * classes_];
        auto rule = grammar_.unary.begin();
        for (Int symbol = 0; symbol < symbols_; ++symbol) {
            for (; rule != grammar_.unary.end() && rule->parent == symbol; ++rule)
                sums[symbol] += rule->weight * sums[rule->left];
            const Int kind = grammar_.classes[symbol];
            sums[symbol] = std::min(sums[symbol] * begins[kind] * ends[kind], kLargest);
            if (sums[symbol] < kSmallest) sums[symbol] = 0;
        }
    }

    void keep(Int start, Int end, double run) {
        const double* sums = &column_[row(start, end)];
        const Int first = count_of(items_);
        for (Int symbol = 0; symbol < symbols_; ++symbol)
            if (sums[symbol] > 0)
                items_.push_back(
                    {start, end, symbol, std::clamp(sums[symbol] / run, kSmallest, kLargest)});
        cells_[cell(start, end)] = {first, count_of(items_)};
    }

    void index_column(Int end) {
        indexed_ = end;
        std::fill(numbers_.begin(), numbers_.end(), kNone);
        for (std::size_t at = cell(0, end); at <= cell(0, end) + longest_; ++at)
            for (Int item = cells_[at].first; item < cells_[at].last; ++item)
                numbers_[row(items_[item].start, end) + items_[item].symbol] = item;
    }

    void expand(Int node, WeighedEdges& found) {
        const auto [start, end, symbol, inside] = items_[node];
        if (indexed_ != end) index_column(end);
        const Int kind = grammar_.classes[symbol];
        const Int cost =
            lattice_.begins[start * classes_ + kind] + lattice_.ends[end * classes_ + kind];
        for (const Int word : words_[cell(start, end)]) {
            const Int rule = leaf_rule(word), own = lattice_.words[4 * word + 3];
            if (leaf_symbol(word) == symbol)
                found.push_back(
                    {{node, kNone, kNone, rule, cost + own, word}, leaf_weight(word, end)});
        }
        const auto& rules = grammar_.by_parent[symbol];
        for (const auto& rule : rules) {
            const Int child = rule.right == kNone ? numbers_[row(start, end) + rule.left] : kNone;
            if (child != kNone)
                found.push_back({{node, child, kNone, rule.rule, cost, kNone},
                                 rule.weight * items_[child].inside});
        }
        lefts_.resize(symbols_, kNone);
        for (Int middle = std::max(start + 1, first_start(end)); middle < end; ++middle) {
            const Int* rights = &numbers_[row(middle, end)];
            const auto [first, last] = cells_[cell(start, middle)];
            for (Int left = first; left < last; ++left) lefts_[items_[left].symbol] = left;
            for (const auto& rule : rules) {
                if (rule.right == kNone) continue;
                const Int left = lefts_[rule.left], right = rights[rule.right];
                if (left != kNone && right != kNone)
                    found.push_back({{node, left, right, rule.rule, cost, kNone},
                                     rule.weight * items_[left].inside * items_[right].inside});
            }
            for (Int left = first; left < last; ++left) lefts_[items_[left].symbol] = kNone;
        }
    }

    const CoarseGrammar& whole_;
    const LiveGrammar grammar_;
    const WeighedLattice& lattice_;
    Int symbols_, classes_, longest_, indexed_ = kNone;
    std::vector<ChartItem> items_;
    std::vector<ItemRange> cells_;
    std::vector<Ints> words_;  // by cell
    Reals scales_, begins_, ends_;
    Reals column_;  // the inside scores of the cells that end at one node, by slot and symbol
    Ints numbers_;  // their items, likewise
    Ints lefts_;
    InterruptPoller poller_;
};

}  // namespace lrgen::latent
