// Inside and outside scores of latent states over a forest. The twin of
// nlp/finisher/latent/inside_outside.py, which explains it.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "../../../base/rows.hpp"

namespace lrgen::latent {

using Reals = std::vector<double>;

constexpr double kNat = 100;

struct BinaryRule {
    Int parent, left, right;
};

struct Hyperedge {
    Int head, left, right, rule, cost, word;
};
using Hyperedges = std::vector<Hyperedge>;

struct StateGrammar {
    struct Shape {
        Int parents, lefts, rights;
        std::size_t offset;
    };
    std::vector<Shape> shapes;  // by rule
    Reals weights;
    Int most_states = 1;

    StateGrammar(Slice rules, Slice states, Reals weights_) : weights(std::move(weights_)) {
        const auto size = [&](Int symbol) { return symbol == kNone ? 1 : states[symbol]; };
        std::size_t offset = 0;
        for (Int at = 0; at + 2 < rules.size(); at += 3) {
            const Shape shape{size(rules[at]), size(rules[at + 1]), size(rules[at + 2]), offset};
            shapes.push_back(shape);
            offset += std::size_t(shape.parents) * shape.lefts * shape.rights;
        }
        for (const Int count : states) most_states = std::max(most_states, count);
        if (offset != weights.size()) throw std::invalid_argument("the weights do not fit");
    }
};

// Four running sums, because the compiler may not reorder one.
inline double dot(const double* a, const double* b, Int size) {
    double sums[4] = {};
    Int at = 0;
    for (; at + 4 <= size; at += 4)
        for (Int lane = 0; lane < 4; ++lane) sums[lane] += a[at + lane] * b[at + lane];
    for (; at < size; ++at) sums[0] += a[at] * b[at];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

inline void add_scaled(double* sum, double factor, const double* term, Int size) {
    for (Int at = 0; at < size; ++at) sum[at] += factor * term[at];
}

class InsideOutside {
public:
    Reals inside, outside;  // a row for each node, and a first row for a missing child
    Reals posteriors, counts;
    double log_likelihood = 0;

    InsideOutside(const StateGrammar& grammar, const Hyperedges& edges, bool counting)
        : grammar_(grammar), edges_(edges), width_(grammar.most_states) {
        const std::size_t rows = edges.empty() ? 1 : edges.back().head + 2;
        inside.resize(rows * width_);
        outside.resize(rows * width_);
        scales_.resize(rows);
        factors_.resize(edges.size());
        posteriors.resize(edges.size());
        pairs_.resize(width_ * width_);
        counts.resize(counting ? grammar.weights.size() : 0);
        inside[0] = 1;
        sum_inside();
        sum_outside();
    }

private:
    double* row(Reals& scores, Int node) const { return &scores[std::size_t(node + 1) * width_]; }

    // The outer product of the children's inside scores.
    void pair_up(const Hyperedge& edge, const StateGrammar::Shape& shape) {
        const double *left = row(inside, edge.left), *right = row(inside, edge.right);
        double* pair = pairs_.data();
        for (Int l = 0; l < shape.lefts; ++l)
            for (Int r = 0; r < shape.rights; ++r) *pair++ = left[l] * right[r];
    }

    void sum_inside() {
        for (std::size_t first = 0, last = 0; first < edges_.size(); first = last) {
            const Int head = edges_[first].head;
            double scale = -HUGE_VAL, *sums = row(inside, head);
            for (; last < edges_.size() && edges_[last].head == head; ++last) {
                const Hyperedge& edge = edges_[last];
                factors_[last] =
                    scales_[edge.left + 1] + scales_[edge.right + 1] - edge.cost / kNat;
                scale = std::max(scale, factors_[last]);
            }
            for (std::size_t at = first; at < last; ++at) {
                const auto& shape = grammar_.shapes[edges_[at].rule];
                const Int size = shape.lefts * shape.rights;
                const double* weights = &grammar_.weights[shape.offset];
                factors_[at] = factors_[at] == scale ? 1 : std::exp(factors_[at] - scale);
                pair_up(edges_[at], shape);
                for (Int p = 0; p < shape.parents; ++p)
                    sums[p] += factors_[at] * dot(weights + p * size, pairs_.data(), size);
                poller_.step();
            }
            double total = 0;
            for (Int p = 0; p < width_; ++p) total += sums[p];
            const double inverse = 1 / total;
            for (Int p = 0; p < width_; ++p) sums[p] *= inverse;
            for (std::size_t at = first; at < last; ++at) factors_[at] *= inverse;
            scales_[head + 1] = scale + std::log(total);
        }
    }

    void sum_outside() {
        std::vector<bool> is_reached(scales_.size());
        Reals around(pairs_.size());  // the outside score of each pair of the children's states
        for (std::size_t at = edges_.size(); at-- > 0;) {
            const Hyperedge& edge = edges_[at];
            const auto& shape = grammar_.shapes[edge.rule];
            const Int size = shape.lefts * shape.rights;
            double* above = row(outside, edge.head);
            if (!is_reached[edge.head + 1]) {
                std::fill_n(above, shape.parents, 1.0);
                log_likelihood += scales_[edge.head + 1];
            }
            for (const Int node : {edge.head, edge.left, edge.right}) is_reached[node + 1] = true;
            std::fill_n(around.begin(), size, 0.0);
            if (!counts.empty()) pair_up(edge, shape);
            for (Int p = 0; p < shape.parents; ++p) {
                const double factor = factors_[at] * above[p];
                const std::size_t offset = shape.offset + p * size;
                add_scaled(around.data(), factor, &grammar_.weights[offset], size);
                if (!counts.empty()) add_scaled(&counts[offset], factor, pairs_.data(), size);
            }
            const double *left = row(inside, edge.left), *right = row(inside, edge.right);
            double *to_left = row(outside, edge.left), *to_right = row(outside, edge.right);
            for (Int l = 0; l < shape.lefts; ++l) {
                const double* part = &around[l * shape.rights];
                const double score = dot(part, right, shape.rights);
                to_left[l] += score;
                posteriors[at] += score * left[l];
                add_scaled(to_right, left[l], part, shape.rights);
            }
            poller_.step();
        }
        for (std::size_t at = 0; at < counts.size(); ++at) counts[at] *= grammar_.weights[at];
    }

    const StateGrammar& grammar_;
    const Hyperedges& edges_;
    Int width_;
    Reals scales_, factors_, pairs_;
    InterruptPoller poller_;
};

}  // namespace lrgen::latent
