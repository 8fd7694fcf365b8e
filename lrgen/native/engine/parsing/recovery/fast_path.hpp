// Plain LR between the errors. It has no twin: the reference gives every token to the recogniser.
//
// The recogniser's stacks are slow to push, so it is used only at errors and conflicts. Elsewhere
// the deterministic loop runs, and the two hand the stack to each other. Only the part that has
// changed is converted. The loop also follows the recogniser by LR's defaults, so that its records
// are usually the tree of the repaired input, and no second parse is needed.
#pragma once

#include "streams.hpp"

namespace lrgen {

class FastPath {
public:
    Outcome outcome{true};

    explicit FastPath(Stream& stream)
        : recogniser_(stream.recogniser),
          stream_(stream),
          loop_(recogniser_.table(), stream.tokens, outcome, DeterministicLoop::kTakesDefaults) {
        loop_.push({0, kNoNode, 0});
    }

    // Takes the tokens that leave no choice, and says whether the input is accepted.
    bool run(Heads& heads, Bookmark& at) {
        const Slice tops = recogniser_.nodes(heads);
        if (tops.size() > 1 || !recogniser_.is_plain(tops[0])) return false;
        if (!is_intact_) load(tops[0]);
        if (recogniser_.general()) loop_.set_mode(DeterministicLoop::kStopsAtConflict);
        const Stop stop = stream_.run(loop_, at);
        loop_.set_mode(DeterministicLoop::kTakesDefaults);
        if (stop == Stop::kAccept) return accept(), true;
        heads = save();
        return false;
    }

    // Is told of a token that the recogniser took, and that is last among the stream's.
    void follow() {
        if (!is_intact_) return;
        Int position = count_of(stream_.tokens.kinds) - 1;
        const StateId state = loop_.top().state;
        const Ints usable =
            usable_categories(recogniser_.table(), state, stream_.tokens.categories(position));
        if (usable.size() > 1) outcome.meet(state, ~usable[0], position);
        is_intact_ =
            !usable.empty() && loop_.take({&usable[0], &usable[0] + 1}, position) == Stop::kDone;
    }

    void finish() {
        Int position = count_of(stream_.tokens.kinds);
        if (is_intact_ && loop_.take({&kEnd, &kEnd + 1}, position) == Stop::kAccept) accept();
    }

    // The records will be no tree of the repaired input.
    void abandon() { is_intact_ = false; }

private:
    // An entry of the loop's stack as it was last converted, and the recogniser's node for it.
    struct Twin {
        Node node;
        Int stack;
    };

    void accept() {
        if (is_intact_) outcome.root = loop_.top().node;
    }

    // A token's leaf, or a record that a shift has followed, is pushed only once.
    Heads save() {
        Int same = std::min(loop_.height(), count_of(twins_));
        while (twins_[same - 1].node != loop_[same - 1].node) --same;
        twins_.resize(same);
        for (Int i = same; i < loop_.height(); ++i)
            twins_.push_back(
                {loop_[i].node, recogniser_.plain_node(loop_[i].state, twins_.back().stack)});
        return recogniser_.heads_of({&twins_.back().stack, &twins_.back().stack + 1});
    }

    // The new entries are leaves that no token has, since only their states matter.
    void load(Int top) {
        save();
        Ints above;
        const auto is_held = [&](Int node) {
            const Int depth = recogniser_.depth(node);
            return depth < count_of(twins_) && twins_[depth].stack == node;
        };
        for (; !is_held(top); top = recogniser_.below(top)[0]) above.push_back(top);
        twins_.resize(recogniser_.depth(top) + 1);
        while (loop_.height() > count_of(twins_)) loop_.undo_shift();
        for (; !above.empty(); above.pop_back()) {
            loop_.push({recogniser_.state(above.back()), kNoNode, 0});
            twins_.push_back({kNoNode, above.back()});
        }
    }

    Recogniser& recogniser_;
    Stream& stream_;
    DeterministicLoop loop_;
    std::vector<Twin> twins_{{kNoNode, 0}};
    bool is_intact_ = true;  // whether the loop has taken every token
};

}  // namespace lrgen
