// Dropping the stacks that can never give the first tree. The twin of runtime/glr_pruning.py, which
// explains it.
#pragma once

#include "../lr/loops.hpp"
#include "../trees/forest/order.hpp"
#include "glr.hpp"

namespace lrgen {

class PruningGlrRun : public GlrRun {
protected:
    PruningGlrRun(const Table& table, Tokens& tokens, Slice decisions, bool tally, Quota quota)
        : GlrRun(table, tokens, tally, quota), order_(decisions), loops_(table.automaton(), decisions) {}

    // Drops the beaten edges of the vertices that live on from this level.
    void prune() {
        const bool has_rivals = shifts_.size() > 1 || vertices_[shifts_[0].source].edge.older != kNone;
        const auto is_other = [&](const Shift& s) { return s.terminal != shifts_[0].terminal; };
        if (has_rivals && std::none_of(shifts_.begin(), shifts_.end(), is_other)) {
            std::size_t left = 0;
            for (const Shift& shift : shifts_)
                if (prune_outer_loops(shift)) shifts_[left++] = shift;
            if (left) shifts_.resize(left);
        }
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
    }

    DerivationOrder order_;

private:
    static constexpr Int kRivals = 3, kSteps = 64;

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
        keep_edges(vertex);
    }

    // Drops the edges whose last child can take the same step. Says whether any would be left.
    bool prune_outer_loops(const Shift& shift) {
        const StateId state = vertices_[shift.source].state;
        if (!loops_.has_steps(state)) return true;
        edges_.clear();
        kept_.clear();
        append_edges(shift.source, edges_);
        for (const Edge& edge : edges_) {
            const Node inner = order_.last_child(outcome_.records, edge.node);
            if (inner < 0 || !loops_.yields(state, shift.terminal, items_.lhs[outcome_.records[inner + kRule]]))
                kept_.push_back(edge);
        }
        keep_edges(shift.source);
        return !kept_.empty();
    }

    // Replaces a vertex's `edges_` by `kept_`, unless that is empty.
    void keep_edges(GssNodeId vertex) {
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
        return !loops_.continuations(loop)[table_.access(vertices_[above].state)];
    }

    LoopSteps loops_;
    Ints living_;
    Int steps_ = 0;
    std::size_t edges_seen_ = 0;  // a level that adds no second edge has no edges to compare
    std::vector<char> seen_;
    std::vector<Edge> edges_, kept_, path_;
};

}  // namespace lrgen
