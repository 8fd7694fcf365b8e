// Yacc's `error` token: popping the stack to a state that shifts it. The twin of
// parsing/recovery/yacc.py, which explains it.
#pragma once

#include "draft.hpp"

namespace lrgen {

class ErrorRules {
public:
    ErrorRules(Stream& stream, RepairedInput& draft)
        : recogniser_(stream.recogniser),
          table_(recogniser_.table()),
          data_(stream.data),
          draft_(draft),
          error_(data_.error_token) {
        for (Int i = 0; i < data_.refused.size(); i += 2)
            refused_.find_or_add(data_.refused[i], data_.refused[i + 1], 0);
    }

    // The stacks after `error`. If no state shifts it, there are none, and nothing changes.
    Heads shift_error(Slice lookahead) {
        catch_up();
        std::optional<Popping> found =
            stack_ != kNone ? pop_nodes(lookahead.empty() ? kNone : lookahead[0]) : pop_tokens();
        const Heads heads = found ? recogniser_.feed(history_[found->count], error_) : 0;
        if (!heads) return 0;
        auto& [count, popped, stack] = *found;
        Ints& kept = draft_.kept();
        const Int gone = count < count_of(kept) ? kept[count] : kNone;
        const Int first = gone == kNone ? draft_.size() : draft_.first_word(gone);
        if (draft_.errors.count(gone) && popped[0].second < 0) {
            Popped earlier = std::move(draft_.errors[gone].popped);
            earlier.insert(earlier.end(), popped.begin() + 1, popped.end());
            popped = std::move(earlier);
        }
        kept.resize(count);
        history_.resize(count + 1);
        draft_.keep_error(error_, {first, draft_.size(), std::move(popped)});
        history_.push_back(heads);
        stack_ = stack == kNone ? kNone : shifted(stack, error_);
        return heads;
    }

    // The last deleted word belongs to the last `error` token.
    void discarded() { draft_.errors[draft_.kept().back()].last = draft_.size(); }

private:
    struct Entry {
        StateId state;
        Node node;
        Int end, below;
        bool is_hopeless = false;  // no state at or under it shifts `error`
    };
    // How many tokens stay, the symbols and nodes that go, and the stack that is left.
    struct Popping {
        Int count;
        Popped popped;
        Int stack;
    };

    void catch_up() {
        const Ints& kept = draft_.kept();
        for (Int at = count_of(history_) - 1; at < count_of(kept); ++at) {
            poller_.step();
            const Slice categories = draft_.slots.categories(kept[at]);
            history_.push_back(recogniser_.feed_any(history_.back(), categories));
            const Int before = std::exchange(stack_, kNone);
            for (SymbolId terminal : categories)
                if (before != kNone && stack_ == kNone) stack_ = shifted(before, terminal);
        }
    }

    std::optional<Popping> pop_nodes(SymbolId lookahead) {
        Ints passed;
        Int at = stack_;
        reduce(at, lookahead);
        for (; at != kNone && !entries_[at].is_hopeless; at = entries_[at].below) {
            if (table_.transition(entries_[at].state, error_) != kNone) {
                Popped popped;
                for (auto gone = passed.rbegin(); gone != passed.rend(); ++gone)
                    popped.emplace_back(table_.access(entries_[*gone].state), entries_[*gone].node);
                return Popping{entries_[at].end, std::move(popped), at};
            }
            passed.push_back(at);
        }
        for (Int entry : passed) entries_[entry].is_hopeless = true;
        return std::nullopt;
    }

    std::optional<Popping> pop_tokens() {
        const Ints& kept = draft_.kept();
        const Int size = count_of(kept), lowest = size - (size && draft_.errors.count(kept.back()));
        for (Int count = lowest; count >= floor_; --count) {
            if (!recogniser_.feed(history_[count], error_)) continue;
            Popped popped;
            for (Int at = count; at < size; ++at)
                popped.emplace_back(draft_.slots.categories(kept[at])[0], ~kept[at]);
            return Popping{count, std::move(popped), kNone};
        }
        floor_ = size;
        return std::nullopt;
    }

    // The leaf is numbered as in the draft, since popping changes the positions.
    Int shifted(Int stack, SymbolId terminal) {
        const Code target = reduce(stack, terminal);
        if (target == kError || target == kAccept) return kNone;
        const Int position = entries_[stack].end;
        entries_.push_back({target, ~draft_.kept()[position], position + 1, stack});
        return count_of(entries_) - 1;
    }

    // Makes the reductions before a terminal, and gives what comes then.
    Code reduce(Int& stack, SymbolId terminal) {
        LoopWatch watch;
        for (Int count = 1;; ++count) {
            const Code code = look_up(entries_[stack].state, terminal);
            if (code >= 0) return code;
            const auto [length, lhs] = table_.rules()[-code];
            const Int end = entries_[stack].end;
            children_.resize(length);
            for (Int i = length; i-- > 0; stack = entries_[stack].below)
                children_[i] = entries_[stack].node;
            const StateId exposed = entries_[stack].state;
            const Node node =
                add_packed_node(draft_.records, -code, entries_[stack].end, end, children_);
            entries_.push_back({table_.go(exposed, lhs), node, end, stack});
            stack = count_of(entries_) - 1;
            if (count > kUnwatchedReductions && watch.repeats(length, exposed, lhs)) return kError;
        }
    }

    // At an error, it reduces by the state's default rule, as Yacc's compressed tables do.
    Code look_up(StateId state, SymbolId terminal) {
        if (terminal != kNone) {
            table_.options(state, terminal, options_);
            if (options_.target != kNone) return options_.target;
            if (!options_.rules.empty()) return -options_.rules[0];
        }
        return refused_.find(state, terminal, 0) ? kError : -data_.defaults[state];
    }

    Recogniser& recogniser_;
    const Table& table_;
    const RecoveryData& data_;
    RepairedInput& draft_;
    const SymbolId error_;
    Ints history_{Recogniser::kStart};  // the heads before each kept token
    std::vector<Entry> entries_{{0, kNoNode, 0, kNone}};
    Int stack_ = 0;
    Int floor_ = 0;  // `error` cannot stand before any token below this one
    TripleMap refused_;
    Options options_;
    Ints children_;
    InterruptPoller poller_;
};

}  // namespace lrgen
