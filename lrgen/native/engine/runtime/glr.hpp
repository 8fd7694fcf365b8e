// GLR parsing on a graph-structured stack. The twin of runtime/glr.py, which explains it.
#pragma once

#include <numeric>

#include "lr.hpp"
#include "quota.hpp"

namespace lrgen {

class GlrRun {
public:
    GlrRun(const Table& table, Tokens& tokens, bool tally, Quota quota)
        : table_(table), items_(table.items()), tokens_(tokens), outcome_(tally), quota_(quota) {}

    virtual ~GlrRun() = default;

    Outcome parse() && {
        run();
        return std::move(outcome_);
    }

protected:
    using GssNodeId = Int;

    struct Edge {
        GssNodeId below;
        Node node;
        Int older;  // the vertex's next edge in `older_edges_`
    };
    struct GssNode {
        StateId state;
        Int level;
        Edge edge;  // the newest
    };
    struct Shift {
        GssNodeId source;
        StateId target;
        SymbolId terminal;
        Node leaf;
    };
    // A reduction under way. It has reached `vertex`, and the item says what is still to cross.
    struct Reduction {
        GssNodeId vertex;
        Item item;
        Node suffix;
    };
    struct Task {
        Reduction reduction;
        GssNodeId below;  // the one edge to cross, or kNone for all the vertex's edges
        Node node;
    };
    struct Waiter {
        Reduction reduction;
        Int next;
    };
    struct Place {  // of a state on the frontier
        GssNodeId vertex = kNone;
        Int waiting = kNone;
    };
    enum Key : Int { kNodeKey = -1, kReachedKey = -2 };

    void run() {
        while (!(before_.size() <= 1 && is_alone() && run_deterministic()))
            if (!level()) return;
    }

    // Whether a single stack may run on without anyone looking.
    virtual bool is_alone() const { return true; }

    // Whether an empty rule may be reduced here.
    virtual bool allows(RuleId) const { return true; }

    // Takes one token, and sets `before_` and `position_` for the next level if there is one.
    virtual bool level() {
        while (advance(tokens_.categories(position_)), shifts_.empty())
            if (!tokens_.retry(position_, 0)) return reject(), false;
        if (shifts_[0].target == kAccept) outcome_.root = vertices_[shifts_[0].source].edge.node;
        before_.swap(shifts_);
        ++position_;
        return !outcome_.accepted();
    }

    GssNodeId add_vertex(StateId state, GssNodeId below, Node node) {
        vertices_.push_back({state, position_, {below, node, kNone}});
        return count_of(vertices_) - 1;
    }

    // Goes on as LR would while there is no choice, and says whether the input is accepted.
    // Vertices are made only for what stays on the stack. The last token is again a shift to come.
    bool run_deterministic() {
        const Int from = position_, incoming = count_of(before_);
        const StackEntry summit =
            incoming ? StackEntry{before_[0].target, before_[0].leaf, from} : entry_of(bottom_);
        const Int kind = tokens_.pull(from, {&summit.state, &summit.state + 1});
        if (kind < 0 || table_.action(summit.state, kind) == kConflict) return false;
        descent_.clear();
        const Stop stop = loop_.run_on(summit, position_, loop_limit_, [&] {
            std::optional<StackEntry> entry;
            if (descent_.empty() ? incoming : is_plain(vertices_[descent_.back()])) {
                descent_.push_back(descent_.empty() ? before_[0].source
                                                    : vertices_[descent_.back()].edge.below);
                entry = entry_of(descent_.back());
            }
            return entry;
        });
        if (stop == Stop::kAccept) {
            outcome_.stats.count(incoming, 0);
            outcome_.root = loop_.top().node;
        } else if (position_ > from) {
            outcome_.stats.count(incoming - 1, 0);
            const GssNodeId source = vertex_under_top(incoming ? before_[0].source : kNone);
            before_.assign(
                1, {source, loop_.top().state, tokens_.kinds[position_ - 1], loop_.top().node});
        }
        return stop == Stop::kAccept;
    }

    StackEntry entry_of(GssNodeId id) const {
        return {vertices_[id].state, vertices_[id].edge.node, vertices_[id].level};
    }

    // Keeps the vertices whose entries the loop did not pop, and makes one for each new entry.
    GssNodeId vertex_under_top(GssNodeId under_summit) {
        GssNodeId below = under_summit;
        if (under_summit == kNone) descent_.push_back(bottom_);
        Int index = 0;
        for (; !descent_.empty(); descent_.pop_back(), ++index) {
            if (loop_[index].node != vertices_[descent_.back()].edge.node) break;
            below = descent_.back();
        }
        for (; index < loop_.height() - 1; ++index) {
            const auto [state, node, end] = loop_[index];
            vertices_.push_back({state, end, {below, node, kNone}});
            below = count_of(vertices_) - 1;
        }
        return below;
    }

    // Whether a vertex has one edge and lies on no cycle, so that the loop may pop it.
    bool is_plain(const GssNode& vertex) const {
        for (const GssNode* at = &vertex; at->edge.older == kNone;) {
            if (at->edge.below == kNone) return at != &vertex;
            at = &vertices_[at->edge.below];
            if (at->level < vertex.level) return true;
        }
        return false;
    }

    void advance(Slice terminals) {
        outcome_.packed = true;
        shifts_.clear();
        if (!table_.has_rulings() || terminals.size() <= 1) return complete_level(terminals);
        for (const SymbolId& terminal : terminals) complete_level({&terminal, &terminal + 1});
    }

    void reject() {
        Outcome rejected = std::exchange(outcome_, Outcome(false));
        outcome_.records.swap(rejected.records);
        Ints terminals(items_.terminals);
        std::iota(terminals.begin(), terminals.end(), 0);
        advance(terminals);
        std::vector<char> shifted(items_.terminals);
        for (const Shift& shift : shifts_) shifted[shift.terminal] = true;
        for (SymbolId terminal : terminals)
            if (shifted[terminal]) rejected.expected.push_back(terminal);
        rejected.position = position_;
        outcome_ = std::move(rejected);
    }

    // One node for the trees of several roots.
    Node joined(const Ints& roots) {
        if (roots.size() == 1) return roots[0];
        Column& records = outcome_.records;
        Node joined = kNoNode;
        for (Node root : roots)
            for (Node record = root; record != kNoNode; record = next_of(records, record)) {
                const Slice own = children_of(records, record);
                const Node copy =
                    add_packed_node(records, records[record + kRule], records[record + kStart],
                                    records[record + kStop], Ints(own.begin(), own.end()));
                if (joined == kNoNode)
                    joined = copy;
                else
                    add_alternative(records, joined, copy);
            }
        return joined;
    }

    void complete_level(Slice terminals) {
        terminals_ = terminals;
        is_reducing_ = false;
        places_.resize(table_.states());
        if (before_.empty()) open(bottom_);
        for (const Shift& shift : before_) link(shift.target, shift.source, shift.leaf);
        is_reducing_ = true;
        outcome_.stats.shifts += before_.size();
        for (std::size_t next = 0; next < todo_.size(); ++next) {
            poller_.step();
            const Task task = todo_[next];
            if (task.below != kNone)
                cross(task.reduction, task.below, task.node);
            else
                follow(task.reduction);
        }
        for (StateId state : frontier_) places_[state] = {};
        frontier_.clear();
        todo_.clear();
        waiters_.clear();
        known_.clear();
    }

    void link(StateId state, GssNodeId below, Node node) {
        const Place& place = places_[state];
        if (place.vertex == kNone) {
            ++outcome_.stats.nodes;
            return open(add_vertex(state, below, node));
        }
        Edge& newest = vertices_[place.vertex].edge;
        older_edges_.push_back(newest);
        newest = {below, node, count_of(older_edges_) - 1};
        for (Int at = place.waiting; at != kNone; at = waiters_[at].next)
            todo_.push_back({waiters_[at].reduction, below, node});
    }

    // Puts a new vertex on the frontier, and queues what its cells call for.
    void open(GssNodeId vertex) {
        const StateId state = vertices_[vertex].state;
        places_[state].vertex = vertex;
        frontier_.push_back(state);
        rules_.clear();
        Int usable = 0;
        SymbolId first_usable = kNone;
        for (SymbolId terminal : terminals_) {
            table_.options(state, terminal, options_);
            rules_.insert(rules_.end(), options_.rules.begin(), options_.rules.end());
            if (options_.target != kNone)
                shifts_.push_back({vertex, options_.target, terminal, ~position_});
            if (options_.count() > 0 && usable++ == 0) first_usable = terminal;
            if (options_.count() > 1) outcome_.meet(state, terminal, position_);
        }
        has_died_ |= is_reducing_ && usable < terminals_.size();
        if (usable > 1) {
            outcome_.meet(state, ~first_usable, position_);
            sort_unique(rules_);
        }
        for (RuleId rule : rules_) enqueue({vertex, items_.last(rule), kNoNode});
    }

    void enqueue(Reduction reduction) { todo_.push_back({reduction, kNone, kNoNode}); }

    // Crosses the edges that a reduction's vertex has, and waits for those to come.
    void follow(Reduction reduction) {
        if (items_.dot(reduction.item) == 0) {
            if (allows(items_.rule[reduction.item]))
                arrive(reduction.item, reduction.vertex, reduction.vertex, {});
            return;
        }
        const GssNode vertex = vertices_[reduction.vertex];
        if (Place& place = places_[vertex.state]; place.vertex == reduction.vertex) {
            waiters_.push_back({reduction, place.waiting});
            place.waiting = count_of(waiters_) - 1;
        }
        for (Edge edge = vertex.edge;; edge = older_edges_[edge.older]) {
            cross(reduction, edge.below, edge.node);
            if (edge.older == kNone) break;
        }
    }

    // Takes a reduction down one edge, and adds that reading to the forest.
    void cross(Reduction reduction, GssNodeId below, Node node) {
        const Item item = reduction.item - 1;
        if (reduction.suffix == kNoNode && items_.dot(item) > 0)
            return enqueue({below, item, node});
        const Node children[] = {node, reduction.suffix};
        arrive(item, below, reduction.vertex,
               {children, children + 1 + (reduction.suffix != kNoNode)});
    }

    // Neighbouring splits share an entry as its bits, which keeps the map within the cache.
    bool is_new_reading(Item item, Int start, Int split) {
        Int& splits = *known_.find_or_add(item, start, split / 32).first;
        const Int bit = Int(1u << split % 32);
        return !(std::exchange(splits, splits | bit) & bit);
    }

    // Records a reading. The reduction goes on unless another got to this vertex first.
    void arrive(Item item, GssNodeId below, GssNodeId above, Slice children) {
        const RuleId rule = items_.rule[item];
        const bool whole = item == items_.first[rule], by_vertex = table_.has_rulings();
        const Int slot = whole ? items_.lhs[rule] : items_.symbols() + item;
        const Int start = vertices_[below].level, context = by_vertex ? below : start;
        const bool first = known_.find_or_add(slot, below, kReachedKey).second;
        const bool fresh = by_vertex || is_new_reading(item, start, vertices_[above].level);
        if (!first && !fresh) return;
        const auto [shared, unseen] = known_.find_or_add(slot, context, kNodeKey);
        if (fresh) {
            quota_.node();
            Column& records = outcome_.records;
            const Node record =
                add_packed_node(records, whole ? rule : ~rule, start, position_, children);
            if (unseen)
                *shared = record;
            else
                add_alternative(records, *shared, record);
        }
        if (first && !whole) return enqueue({below, item, *shared});
        ++outcome_.stats.reductions;
        if (first) link(table_.go(vertices_[below].state, items_.lhs[rule]), below, *shared);
    }

    const Table& table_;
    const Items& items_;
    Tokens& tokens_;
    Outcome outcome_;
    Quota quota_;
    InterruptPoller poller_;
    Int position_ = 0;
    Int loop_limit_ = kNoLimit;  // the position before which the deterministic loop stops
    GssNodeId bottom_ = 0;
    bool has_died_ = false;  // whether a reduction led to a state that lacks an action on the token
    DeterministicLoop loop_{table_, tokens_, outcome_, DeterministicLoop::kStopsAtConflict};
    Ints descent_;  // the vertices that the loop was given, from the top down
    std::vector<GssNode> vertices_{{0, 0, {kNone, kNoNode, kNone}}};
    std::vector<Edge> older_edges_;
    std::vector<Shift> before_, shifts_;  // into this level, and out of it

    // The level in hand.
    Slice terminals_;
    bool is_reducing_ = false;
    std::vector<Place> places_;  // by state
    Ints frontier_;
    std::vector<Task> todo_;
    std::vector<Waiter> waiters_;
    TripleMap known_;  // the twin's nodes, readings and reached, told apart by the third key

    Options options_;
    Ints rules_;
};

inline Outcome parse_glr(const Table& table, Tokens& tokens, bool tally, Quota quota = Quota()) {
    return GlrRun(table, tokens, tally, quota).parse();
}

}  // namespace lrgen
