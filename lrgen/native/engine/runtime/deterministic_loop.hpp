// The inner loop of all three strategies: a stretch of input on which the table leaves no choice.
// It has no twin, because it only does faster what each strategy would do step by step.
#pragma once

#include <optional>

#include "../lr/table.hpp"
#include "../trees/tokens.hpp"
#include "outcome.hpp"

namespace lrgen {

constexpr Int kUnwatchedReductions = 32;
constexpr Int kNoLimit = std::numeric_limits<Int>::max();

// A plain LR stack. Its lowest cell is never popped, and may stand for more that lies under it.
class Stretch {
public:
    struct Cell {
        StateId state;
        Node node;
        Int end;
    };

    Stretch(const Table& table, Tokens& tokens, Outcome& outcome)
        : table_(table), tokens_(tokens), outcome_(outcome) {}

    Int height() const { return height_; }
    Cell& operator[](Int index) { return cells()[index]; }
    Cell& top() { return cells()[height_ - 1]; }
    void pop(Int count) { height_ -= count; }
    void push(Cell cell) {
        make_room(1);
        cells()[height_++] = cell;
    }

    // Shifts whole tokens from `position`, each after its reductions, and moves `position` on. It
    // stops at `limit`, or before a token that needs more than that: then nothing is done for it.
    // Says whether that token only needs cells from under the lowest.
    bool run(Int& position, Int limit) {
        const Code* dense = table_.dense();
        const std::ptrdiff_t width = table_.items().symbols();
        if (dense)
            return run(position, limit, [=](StateId state, SymbolId symbol) {
                return (dense + symbol)[state * width];
            });
        return run(position, limit, [this](StateId state, SymbolId symbol) {
            return symbol < table_.items().terminals ? table_.action(state, symbol)
                                                     : table_.go(state, symbol);
        });
    }

    // Runs on top of another kind of stack, whose top is `summit`, and stays above the cell that
    // `descend` last gave. That gives the cell under the one before, or nothing to stop there.
    template <class Descend>
    void run_on(Cell summit, Int& position, Int limit, Descend descend) {
        height_ = 0;
        push(summit);
        while (run(position, limit)) {
            const Int known = height_;
            for (std::optional<Cell> cell; height_ < 2 * known && (cell = descend());) push(*cell);
            if (height_ == known) return;
            std::reverse(cells() + known, cells() + height_);
            std::rotate(cells(), cells() + known, cells() + height_);
        }
    }

    // Takes back the reduction that made the top cell, from what its record says.
    void undo_reduction() {
        Column& records = outcome_.records;
        const Items& items = table_.items();
        const Node node = top().node;
        pop(1);
        Item item = items.first[records[node + kRule]];
        for (Node child : children_of(records, node))
            push({table_.transition(top().state, items.after[item++]), child,
                  end_of(records, child)});
        records.resize(node);
    }

private:
    static constexpr Int kBatch = 64;  // tokens between checks of the stack's room

    // A Column grows in place and fills nothing in, so a deep stack touches only what it uses.
    Cell* cells() { return reinterpret_cast<Cell*>(storage_.data()); }
    void make_room(std::size_t count) {
        storage_.resize((height_ + count) * (sizeof(Cell) / sizeof(Int)));
    }

    template <class LookUp>
    bool run(Int& position, Int limit, LookUp look_up) {
        while (position < limit) {
            pulse_.step(kBatch);
            tokens_.pull(position);
            outcome_.records.forecast(tokens_.share_before(position));
            const Int ready = std::min(limit, Int(tokens_.kinds.size())) - position;
            const Int stop = position + std::min(ready, kBatch);
            make_room(std::size_t(stop - position) * (kUnwatchedReductions + 1));
            const bool too_shallow = run_batch(position, stop, look_up);
            if (position < stop) return too_shallow;
        }
        return false;
    }

    // All that changes is kept in local variables, which no store to a record can alias.
    template <class LookUp>
    bool run_batch(Int& position, const Int stop, LookUp look_up) {
        Column& records = outcome_.records;
        const Int* const kinds = tokens_.kinds.data();
        const Table::Rule* const rules = table_.rules();
        Cell* const lowest = cells();
        Cell* top = lowest + height_ - 1;
        Int* arena = records.data();
        std::size_t used = records.size(), room = records.capacity();
        StateId state = top->state;
        Int at = position, reductions = 0, pending = 0;
        bool too_shallow = false;
        for (; at < stop; ++at) {
            const SymbolId terminal = kinds[at];
            if (terminal < 0) break;
            Code code = look_up(state, terminal);
            for (; code < 0 && code != kConflict && pending < kUnwatchedReductions; ++pending) {
                const auto [length, lhs] = rules[-code];
                if ((too_shallow = length > top - lowest)) break;
                if (used + kChildren + length > room) {
                    records.reserve(used + kChildren + length);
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
                code = look_up(state, terminal);
            }
            if (code <= 0 || code == kAccept) break;
            state = code;
            *++top = {state, ~at, at + 1};
            reductions += std::exchange(pending, 0);
        }
        records.resize(used);
        height_ = Int(top - lowest) + 1;
        for (; pending > 0; --pending) undo_reduction();
        outcome_.stats.shifts += at - position;
        outcome_.stats.reductions += reductions;
        outcome_.stats.nodes += at - position + reductions;
        position = at;
        return too_shallow;
    }

    const Table& table_;
    Tokens& tokens_;
    Outcome& outcome_;
    Column storage_;
    Pulse pulse_;
    Int height_ = 0;
};

}  // namespace lrgen
