// GLR for ordered alternatives. The twin of runtime/glr_ordered.py, which explains it.
#pragma once

#include <functional>
#include <unordered_map>

#include "../trees/forest/order.hpp"
#include "glr.hpp"

namespace lrgen {

struct OrderedOptions {
    bool first_only, stops_early;
    // Whether the predicate of a rule holds before the token at a position. It may be empty.
    std::function<bool(RuleId, Int)> holds;
};

class OrderedGlrRun : public GlrRun {
public:
    OrderedGlrRun(const Table& table, Tokens& tokens, Slice decisions, OrderedOptions options,
                  bool tally, Quota quota = Quota())
        : GlrRun(table, tokens, tally, quota),
          settings_(std::move(options)),
          decisions_(decisions),
          order_(decisions) {
        loop_limit_ = count_of(tokens.kinds) - 1;
    }

    Outcome parse() && {
        run();
        if (outcome_.accepted() && settings_.first_only) {
            std::vector<GssNode>().swap(vertices_);
            Column tree;
            outcome_.root = order_.append_first_tree(tree, outcome_.records, outcome_.root);
            outcome_.records = std::move(tree);
            outcome_.packed = false;
        }
        return std::move(outcome_);
    }

private:
    static constexpr Int kRivals = 3, kSteps = 64;

    bool is_alone() const override { return !settings_.holds && position_ < loop_limit_; }

    bool allows(RuleId rule) const override {
        const bool is_asked = settings_.holds && decisions_[rule] & DerivationOrder::kPredicate;
        return !is_asked || settings_.holds(rule, position_);
    }

    bool level() override {
        do {
            advance(tokens_.categories(position_));
            if (!shifts_.empty() && shifts_[0].target != kAccept) {
                if (settings_.first_only) prune();
                before_.swap(shifts_);
                ++position_;
                return true;
            }
            add_roots();
        } while (tokens_.retry(position_, 0));
        if (roots_.empty() && settings_.stops_early && !tokens_.categories(position_).empty()) {
            const SymbolId end = kEnd;
            advance({&end, &end + 1});
            add_roots();
        }
        if (roots_.empty())
            reject();
        else
            outcome_.root = joined(roots_);
        return false;
    }

    void add_roots() {
        for (const Shift& shift : shifts_) roots_.push_back(vertices_[shift.source].edge.node);
    }

    // The oldest comes first.
    void append_edges(GssNodeId vertex, std::vector<Edge>& edges) const {
        const std::size_t first = edges.size();
        for (Edge edge = vertices_[vertex].edge; edge.below != kNone;
             edge = older_edges_[edge.older]) {
            edges.push_back(edge);
            if (edge.older == kNone) break;
        }
        std::reverse(edges.begin() + first, edges.end());
    }

    // Drops the beaten edges of the vertices that live on from this level.
    void prune() {
        if (std::exchange(edges_seen_, older_edges_.size()) == older_edges_.size()) return;
        living_.clear();
        seen_.resize(vertices_.size());
        const auto visit = [&](GssNodeId vertex) {
            if (!std::exchange(seen_[vertex], true)) living_.push_back(vertex);
        };
        for (const Shift& shift : shifts_) visit(shift.source);
        for (std::size_t next = 0; next < living_.size(); ++next) {
            const GssNodeId vertex = living_[next];
            if (vertices_[vertex].edge.older != kNone) prune_edges(vertex);
            edges_.clear();
            append_edges(vertex, edges_);
            for (const Edge& edge : edges_)
                if (vertices_[edge.below].level == position_) visit(edge.below);
        }
        edges_seen_ = older_edges_.size();
    }

    void prune_edges(GssNodeId vertex) {
        edges_.clear();
        kept_.clear();
        append_edges(vertex, edges_);
        const auto key = [&](const Edge& edge) {
            return std::pair(vertices_[edge.below].state, vertices_[edge.below].level);
        };
        std::sort(edges_.begin(), edges_.end(),
                  [&](const Edge& a, const Edge& b) { return key(a) < key(b); });
        const auto wins = [&](const Edge& edge, const Edge& rival) {
            steps_ = kSteps;
            path_.clear();
            return beats(vertex, edge, rival);
        };
        for (const Edge& edge : edges_) {
            const Int lowest = std::max(count_of(kept_) - kRivals, 0);
            Int index = count_of(kept_);
            while (--index >= lowest && !wins(kept_[index], edge))
                if (wins(edge, kept_[index])) kept_.erase(kept_.begin() + index);
            if (index < lowest) kept_.push_back(edge);
        }
        if (kept_.size() == edges_.size()) return;
        Edge* place = &vertices_[vertex].edge;  // the list is written over, newest first
        for (Int i = count_of(kept_); i-- > 0;) {
            *place = {kept_[i].below, kept_[i].node, i ? place->older : kNone};
            if (i) place = &older_edges_[place->older];
        }
    }

    // Whether for each stack through the rival, one with its states through the edge is first.
    bool beats(GssNodeId vertex, Edge edge, Edge rival) {
        const GssNodeId mine = edge.below, theirs = rival.below;
        if (vertices_[mine].state != vertices_[theirs].state) return false;
        const Int first = count_of(path_);
        append_edges(mine, path_);
        const Int middle = count_of(path_);
        append_edges(theirs, path_);
        for (Int j = middle, last = count_of(path_); j < last; ++j) {
            for (Int i = first;; ++i) {
                if (i == middle || --steps_ < 0) return false;
                const Edge own = path_[i], other = path_[j];
                if (own.below != other.below ? beats(mine, own, other)
                                             : comes_first(own.node, other.node, mine, vertex))
                    break;
            }
        }
        return true;
    }

    // A loop's exit decides only if the symbol above it cannot start another step.
    bool comes_first(Node node, Node rival, GssNodeId vertex, GssNodeId above) {
        const Int verdict = node >= 0 ? order_.compare(outcome_.records, node, rival) : 0;
        if (verdict >= -DerivationOrder::kByDecision) return verdict < 0;
        const SymbolId loop = table_.access(vertices_[vertex].state);
        return !continuations(loop)[table_.access(vertices_[above].state)];
    }

    // The symbols that can lie just above a loop on the stack, as part of its next step.
    const std::vector<bool>& continuations(SymbolId loop) {
        std::vector<bool>& found = continuations_[loop];
        if (!found.empty()) return found;
        found.resize(items_.symbols());
        Ints todo;
        for (Item item : items_.starting[loop])
            if (items_.after[item] == loop) todo.push_back(items_.after[item + 1]);
        while (!todo.empty()) {
            const SymbolId symbol = todo.back();
            todo.pop_back();
            if (symbol < 0 || found[symbol]) continue;
            found[symbol] = true;
            for (Item item : items_.starting[symbol]) todo.push_back(items_.after[item]);
        }
        return found;
    }

    OrderedOptions settings_;
    Slice decisions_;
    DerivationOrder order_;
    Ints roots_, living_;
    Int steps_ = 0;
    std::size_t edges_seen_ = 0;  // a level that adds no second edge has nothing to prune
    std::vector<char> seen_;
    std::vector<Edge> edges_, kept_, path_;
    std::unordered_map<SymbolId, std::vector<bool>> continuations_;
};

}  // namespace lrgen
