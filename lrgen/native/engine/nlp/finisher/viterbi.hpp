// The finisher's Viterbi chart over a lattice. The twin of nlp/finisher/viterbi.py, which explains
// it.
#pragma once

#include <algorithm>
#include <utility>

#include "../../base/rows.hpp"

namespace lrgen::viterbi {

using Cost = std::int64_t;

constexpr int kGoal = 0, kWord = -2, kNoCut = 1 << 30;
constexpr Cost kNever = std::numeric_limits<Cost>::max() / 4;

struct ViterbiRules {
    struct Expansion {
        int parent, right, cost;
    };
    std::vector<std::vector<Expansion>> binary, unary;  // by the first child
    Ints priors, fragments;

    ViterbiRules(const Ints& flat, Ints priors_, Ints fragments_)
        : binary(priors_.size()),
          unary(priors_.size()),
          priors(std::move(priors_)),
          fragments(std::move(fragments_)) {
        for (std::size_t at = 0; at + 3 < flat.size(); at += 4)
            (flat[at + 2] == kNone ? unary : binary)
                .at(flat[at + 1])
                .push_back({flat[at], flat[at + 2], flat[at + 3]});
    }
};

class ViterbiChart {
public:
    ViterbiChart(const ViterbiRules& rules, const Ints& cuts, int longest, int beam)
        : rules_(rules),
          cuts_(cuts),
          size_(int(cuts.size())),
          longest_(longest),
          beam_(beam),
          symbols_(rules.priors.size()),
          best_(symbols_),
          made_(symbols_, kNone),
          queued_(symbols_),
          cells_(size_ * size_),
          words_(size_ * size_),
          rights_(size_ * symbols_, kNone),
          ended_(size_),
          inside_(size_) {}

    Ints parse(const Ints& edges) {
        for (std::size_t at = 0; at + 3 < edges.size(); at += 4)
            words_.at(edges[at] * size_ + edges[at + 1]).push_back(int(at / 4));
        ended_[0].cost = 0;
        for (int end = 1; end < size_; ++end) {
            const int first = std::max(0, end - longest_);
            for (int start = end - 1; start >= first; --start) {
                for (int edge : words_[start * size_ + end])
                    offer(edges[4 * edge + 2], edges[4 * edge + 3], edge, kWord);
                poller_.step(16 * (end - start));
                combine(start, end);
                close();
                extend_paths(start, end);
                prune(start, end);
            }
            for (int start = first; start < end; ++start)
                for (int node : cells_[start * size_ + end])
                    rights_[start * symbols_ + nodes_[node].symbol] = kNone;
            if (inside_[end].cost < ended_[end].cost) ended_[end] = inside_[end];
            const bool cuts = cuts_[end] != kNoCut && ended_[end].cost < kNever;
            ended_[end].cost = cuts ? ended_[end].cost + cuts_[end] : kNever;
        }
        return read_path();
    }

private:
    struct ViterbiItem {
        Cost cost = kNever;
        int left = kNone, right = kNone, symbol = kNone;
    };
    struct PathStep {
        Cost cost = kNever;
        int start = 0, node = kNone;
        bool opens = true;
    };

    bool offer(int symbol, Cost cost, int left, int right) {
        if (cost >= best_[symbol].cost) return false;
        if (best_[symbol].cost == kNever) found_.push_back(symbol);
        best_[symbol] = {cost, left, right, symbol};
        return true;
    }

    void combine(int start, int end) {
        for (int middle = start + 1; middle < end; ++middle) {
            if (cells_[middle * size_ + end].empty()) continue;
            const int* rights = &rights_[middle * symbols_];
            for (int left : cells_[start * size_ + middle]) {
                const ViterbiItem item = nodes_[left];
                for (const auto& rule : rules_.binary[item.symbol])
                    if (const int right = rights[rule.right]; right != kNone)
                        offer(rule.parent, item.cost + nodes_[right].cost + rule.cost, left, right);
            }
        }
    }

    void close() {
        Ints queue = found_;
        for (int symbol : queue) queued_[symbol] = true;
        for (std::size_t at = 0; at < queue.size(); ++at) {
            const int child = queue[at];
            queued_[child] = false;
            for (const auto& rule : rules_.unary[child])
                if (offer(rule.parent, best_[child].cost + rule.cost, child, kNone) &&
                    !queued_[rule.parent]) {
                    queued_[rule.parent] = true;
                    queue.push_back(rule.parent);
                }
        }
    }

    int keep(int symbol) {
        chain_.clear();
        for (int at = symbol; made_[at] == kNone; at = best_[at].left) {
            chain_.push_back(at);
            if (best_[at].right != kNone) break;
        }
        for (auto at = chain_.rbegin(); at != chain_.rend(); ++at) {
            ViterbiItem item = best_[*at];
            if (item.right == kNone) item.left = made_[item.left];
            made_[*at] = int(nodes_.size());
            nodes_.push_back(item);
        }
        return made_[symbol];
    }

    void extend_paths(int start, int end) {
        if (ended_[start].cost < kNever && best_[kGoal].cost < kNever &&
            ended_[start].cost + best_[kGoal].cost < ended_[end].cost)
            ended_[end] = {ended_[start].cost + best_[kGoal].cost, start, keep(kGoal), true};
        std::pair<Cost, int> piece{kNever, kNone};
        for (int symbol : found_)
            if (rules_.fragments[symbol] != kNone)
                piece = std::min(piece, {best_[symbol].cost + rules_.fragments[symbol], symbol});
        const bool opens = ended_[start].cost < inside_[start].cost;
        const Cost cost = (opens ? ended_ : inside_)[start].cost + piece.first;
        if (piece.second != kNone && cost - piece.first < kNever && cost < inside_[end].cost)
            inside_[end] = {cost, start, keep(piece.second), opens};
    }

    void prune(int start, int end) {
        std::vector<std::pair<Cost, int>> ranked[3];  // phrases, prefixes, and those exempt
        for (int symbol : found_) {
            const int prior = rules_.priors[symbol];
            const int kind = prior == kNone ? 2 : rules_.fragments[symbol] == kNone;
            ranked[kind].emplace_back(best_[symbol].cost + prior, symbol);
        }
        for (int kind = 0; kind < 3; ++kind) {
            auto& row = ranked[kind];
            if (kind < 2 && row.size() > std::size_t(beam_)) {
                std::nth_element(row.begin(), row.begin() + beam_, row.end());
                row.resize(beam_);
            }
            std::sort(row.begin(), row.end());
            for (const auto& entry : row)
                cells_[start * size_ + end].push_back(rights_[start * symbols_ + entry.second] =
                                                          keep(entry.second));
        }
        for (int symbol : found_) best_[symbol].cost = kNever, made_[symbol] = kNone;
        found_.clear();
    }

    Ints read_path() const {
        Ints out;
        bool opens = true;
        for (int end = size_ - 1; end > 0;) {
            const PathStep& step = (opens ? ended_ : inside_)[end];
            if (step.node == kNone) return {};
            if (opens) out.insert(out.end(), {kNone, end});
            for (Ints todo{step.node}; !todo.empty();) {
                const ViterbiItem& item = nodes_[todo.back()];
                todo.pop_back();
                const int children = item.right == kNone ? 1 : 2;
                out.insert(out.end(), {item.symbol, item.right == kWord ? ~item.left : children});
                if (item.right != kWord) todo.push_back(item.left);
                if (item.right >= 0) todo.push_back(item.right);
            }
            end = step.start, opens = step.opens;
        }
        return out;
    }

    const ViterbiRules& rules_;
    const Ints& cuts_;
    InterruptPoller poller_;
    const int size_, longest_, beam_;
    const std::size_t symbols_;
    std::vector<ViterbiItem> best_, nodes_;
    Ints made_, found_, chain_;
    std::vector<char> queued_;
    std::vector<Ints> cells_, words_;
    Ints rights_;
    std::vector<PathStep> ended_, inside_;
};

}  // namespace lrgen::viterbi
