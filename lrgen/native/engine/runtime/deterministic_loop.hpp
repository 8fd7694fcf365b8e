// The LR loop: reduce until the token can be shifted, and shift it. LR runs on it throughout, and
// GLR and shift-first wherever the table leaves no choice. The twin of
// runtime/deterministic_loop.py.
#pragma once

#include <optional>

#include "../lr/table.hpp"
#include "../trees/tokens.hpp"
#include "outcome.hpp"

namespace lrgen {

constexpr Int kUnwatchedReductions = 32;
constexpr Int kNoLimit = std::numeric_limits<Int>::max();

// Tells when a run of reductions will never end: it takes the same goto again without having
// popped the entry that it took it from.
class LoopWatch {
public:
    bool repeats(Int popped, StateId state, SymbolId symbol) {
        const Int exposed = height_ - popped;
        height_ = exposed + 1;
        while (!gotos_.empty() && gotos_.back().height > exposed) gotos_.pop_back();
        for (const Goto& taken : gotos_)
            if (taken.state == state && taken.symbol == symbol) return true;
        gotos_.push_back({exposed, state, symbol});
        return false;
    }

private:
    struct Goto {
        Int height;
        StateId state;
        SymbolId symbol;
    };
    Int height_ = 0;
    std::vector<Goto> gotos_;
};

struct StackEntry {
    StateId state;
    Node node;
    Int end;
};

enum class Stop { kDone, kAccept, kStuck, kEndless, kTooShallow };

// An observer is told of each shift, and of acceptance as the terminal `kNone`. It gets the records
// of the reductions that led there.
struct NullObserver {
    void operator()(Slice /*records*/, SymbolId /*terminal*/, Int /*position*/) const {}
};

// Its stack's lowest entry is never popped, and may stand for more that lies under it.
class DeterministicLoop {
public:
    enum Mode {
        kTakesDefaults,  // at a conflict it shifts, or else reduces by the earliest rule
        kStopsAtConflict,
        kOnlyShortSteps,  // it also stops before it would accept, or reduce many times running
    };

    DeterministicLoop(const Table& table, Tokens& tokens, Outcome& outcome, Mode mode)
        : table_(table), tokens_(tokens), outcome_(outcome), mode_(mode) {}

    void set_mode(Mode mode) { mode_ = mode; }
    // Takes its moves from a matrix with the same shape and language as the table's.
    void use_matrix(const Code* dense) { dense_ = dense; }
    Int height() const { return height_; }
    StackEntry& operator[](Int index) { return entries()[index]; }
    StackEntry& top() { return entries()[height_ - 1]; }
    void push(StackEntry entry) {
        make_room(height_ + 1);
        entries()[height_++] = entry;
    }

    // Shifts tokens from `position` up to `limit`, each after its reductions, and moves `position`
    // on. The reductions for a token that cannot be shifted are taken back.
    template <class Observer = NullObserver>
    Stop run(Int& position, Int limit, Observer observer = {}) {
        while (position < limit) {
            poller_.step(kBatch);
            tokens_.pull(position, {&top().state, &top().state + 1});
            outcome_.records.forecast(tokens_.share_before(position));
            const Int ready = std::min(limit, Int(tokens_.kinds.size())) - position;
            const Int* first = tokens_.kinds.data() + position;
            const Stop stop = take({first, first + std::min(ready, kBatch)}, position, observer);
            if (stop != Stop::kDone) return stop;
        }
        return Stop::kDone;
    }

    // The same for the given terminals.
    template <class Observer = NullObserver>
    Stop take(Slice terminals, Int& position, Observer observer = {}) {
        const Code* dense = dense_;
        const std::ptrdiff_t width = table_.items().symbols();
        if (dense)
            return take(terminals, position, observer, [=](StateId state, SymbolId symbol) {
                return (dense + symbol)[state * width];
            });
        return take(terminals, position, observer, [this](StateId state, SymbolId symbol) {
            return symbol < table_.items().terminals ? table_.action(state, symbol)
                                                     : table_.go(state, symbol);
        });
    }

    // Runs on top of another kind of stack, whose top is `summit`, and stays above the entry that
    // `descend` last gave. That gives the entry under the one before, or nothing to stop there.
    template <class Descend>
    Stop run_on(StackEntry summit, Int& position, Int limit, Descend descend) {
        height_ = 0;
        push(summit);
        for (Int known = 0; height_ > known;) {
            if (const Stop stop = run(position, limit); stop != Stop::kTooShallow) return stop;
            known = height_;
            for (std::optional<StackEntry> entry; height_ < 2 * known + 2 && (entry = descend());)
                push(*entry);
            std::reverse(entries() + known, entries() + height_);
            std::rotate(entries(), entries() + known, entries() + height_);
        }
        return Stop::kStuck;
    }

    // Takes back the reductions since the last shift, from what their records say.
    void undo_reductions() {
        Column& records = outcome_.records;
        const Items& items = table_.items();
        while (top().node >= 0) {
            const Node node = entries()[--height_].node;
            Item item = items.first[records[node + kRule]];
            const Slice children = children_of(records, node);
            for (Int i = 0; i < children.size();
                 ++i) {  // in a lattice, a token may not tell its end
                const bool is_last = i + 1 == children.size();
                const Int end =
                    is_last ? records[node + kStop] : start_of(records, children[i + 1]);
                push({table_.transition(top().state, items.after[item++]), children[i], end});
            }
            records.resize(node);
        }
    }
    void undo_shift() { --height_; }

private:
    static constexpr Int kBatch = 64;  // tokens between checks of the stack's room

    // A Column grows in place and fills nothing in, so a deep stack touches only what it uses.
    StackEntry* entries() { return reinterpret_cast<StackEntry*>(storage_.data()); }
    void make_room(std::size_t count) { storage_.resize(count * sizeof(StackEntry) / sizeof(Int)); }

    // The rare steps are marked as cold, so that the compiler keeps the registers for the others.
    [[gnu::cold, gnu::noinline]] Code at_conflict(StateId state, SymbolId terminal, Int position) {
        if (mode_ != kTakesDefaults) return kError;
        outcome_.meet(state, terminal, position);
        table_.options(state, terminal, options_);
        return options_.target != kNone ? options_.target : -options_.rules[0];
    }

    [[gnu::cold, gnu::noinline]] void grow(std::size_t size) { outcome_.records.reserve(size); }

    // Is told of each reduction after the first few for one token. Says whether to go on.
    [[gnu::cold, gnu::noinline]] bool watch(Int count, Table::Rule rule, StateId exposed) {
        poller_.step();
        if (count == kUnwatchedReductions + 1) watch_ = {};
        return mode_ != kOnlyShortSteps && !watch_.repeats(rule.length, exposed, rule.lhs);
    }

    // All that changes is kept in local variables, which no store to a record can alias.
    template <class Observer, class LookUp>
    Stop take(Slice terminals, Int& position, Observer observer, LookUp look_up) {
        const std::size_t headroom = std::size_t(terminals.size()) * (kUnwatchedReductions + 1) + 1;
        make_room(height_ + headroom);
        Column& records = outcome_.records;
        const Table::Rule* const rules = table_.rules();
        StackEntry *lowest = entries(), *top = lowest + height_ - 1;
        Int* arena = records.data();
        std::size_t used = records.size(), room = records.capacity();
        StateId state = top->state;
        Int at = position, reductions = 0, pending = 0;
        Stop stop = Stop::kDone;
        for (const SymbolId terminal : terminals) {
            const std::size_t first = used;
            Code code = terminal < 0 ? kError : look_up(state, terminal);
            while (code < 0) {
                if (code == kConflict && (code = at_conflict(state, terminal, at)) >= 0) break;
                const auto [length, lhs] = rules[-code];
                if (length > top - lowest) {
                    stop = Stop::kTooShallow;
                    break;
                }
                if (used + kChildren + length > room) {
                    grow(used + kChildren + length);
                    arena = records.data();
                    room = records.capacity();
                }
                Int* const record = arena + used;
                if (length == 1) {
                    record[kChildren] = top->node;
                    --top;
                } else {
                    for (Int i = length; i-- > 0; --top) record[kChildren + i] = top->node;
                }
                state = look_up(top->state, lhs);
                write_header(record, -code, ~length, top->end, at);
                *++top = {state, Node(used), at};
                used += kChildren + length;
                if (++pending > kUnwatchedReductions) {
                    if (!watch(pending, rules[-code], top[-1].state)) {
                        stop = Stop::kEndless;
                        break;
                    }
                    const std::ptrdiff_t index = top - lowest;
                    make_room(index + 1 + headroom);
                    top = (lowest = entries()) + index;
                }
                code = look_up(state, terminal);
            }
            if (code <= 0 || code == kAccept) {
                const bool accepts = code == kAccept && mode_ != kOnlyShortSteps;
                if (code >= 0) stop = accepts ? Stop::kAccept : Stop::kStuck;
                if (accepts) observer({arena + first, arena + used}, kNone, at);
                break;
            }
            state = code;
            *++top = {state, ~at, at + 1};
            observer({arena + first, arena + used}, terminal, at++);
            reductions += std::exchange(pending, 0);
        }
        records.resize(used);
        height_ = Int(top - lowest) + 1;
        if (stop == Stop::kAccept || mode_ == kTakesDefaults) reductions += pending;
        if (stop != Stop::kAccept && pending) undo_reductions();
        outcome_.stats.count(at - position, reductions);
        position = at;
        return stop;
    }

    const Table& table_;
    const Code* dense_ = table_.dense();
    Tokens& tokens_;
    Outcome& outcome_;
    Mode mode_;
    Column storage_;
    Int height_ = 0;
    LoopWatch watch_;
    Options options_;
    InterruptPoller poller_;
};

}  // namespace lrgen
