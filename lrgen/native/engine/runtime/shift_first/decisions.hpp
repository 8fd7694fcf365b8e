// The choices that shift-first meets, and the built-in orders. The twin of
// runtime/shift_first/decisions.py.
#pragma once

#include "../../trees/arena.hpp"

namespace lrgen {

enum class Kind { kShiftReduce, kReduceReduce, kShiftShift };

// One way on from a conflict: a reduction, or for shift/shift a category.
struct Option {
    RuleId rule = 0;
    Int depth = 0;  // for a postponed reduction, how many cells go back to the input
    SymbolId terminal = kNone;
    bool vetoed = false;
};

// A cell of the stack. Cells are linked by index, so that backing up is restoring one.
struct Frame {
    StateId state;
    SymbolId symbol;
    Node node;
    Int end;
    Int below;
    Int tag;  // the δ-shift's choice point, or kNone
    // These two are set after a hand-over, by the pilot.
    Int guide_state = 0;
    bool rescuable = false;
};

// The front of the input: a token, or a finished subtree that was sent back.
struct Piece {
    SymbolId symbol;  // kNone for a token whose category is still open
    Node node;
    Int end;
    Int rest = kNone;
    RuleId remembered = kNone;
};

// A stable sort for a handful of entries, which unlike std::stable_sort does not allocate.
template <class Iterator, class Less>
void insertion_sort(Iterator first, Iterator last, Less less) {
    for (Iterator next = first; next != last; ++next)
        std::rotate(std::upper_bound(first, next, *next, less), next, next + 1);
}

// What a ranker may look at.
struct Configuration {
    std::vector<Frame> frames{{0, kNone, kNoNode, 0, kNone, kNone}};
    Int top = 0;
    Piece front{};
};

// Puts the options in the order to try, and marks those that it vetoes, which go last. They come in
// the default order.
struct Ranker {
    virtual ~Ranker() = default;
    virtual void rank(Kind, std::vector<Option>&, const Configuration&, SymbolId lookahead,
                      Slice records) = 0;
    // Whether it may look at a frame later, so that no frame's place may be used again.
    virtual bool remembers_frames() const { return false; }
};

struct Low : Ranker {
    void rank(Kind, std::vector<Option>&, const Configuration&, SymbolId, Slice) override {}
};

struct High : Ranker {
    void rank(Kind, std::vector<Option>& options, const Configuration&, SymbolId, Slice) override {
        insertion_sort(options.begin(), options.end(),
                       [](const Option& a, const Option& b) { return a.depth > b.depth; });
    }
};

}  // namespace lrgen
