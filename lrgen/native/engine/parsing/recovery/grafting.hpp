// From the mended tokens' tree to one of the whole input, with `error` and `missing` nodes. The
// twin of parsing/recovery/grafting.py.
//
// Only the phrases that hold a repair are made anew. The others stay where they are, and one sweep
// changes their positions from those of tokens to those of words.
#pragma once

#include "draft.hpp"

namespace lrgen {

struct Grafted {
    Tokens words;
    Column records;
    Node root;
    // Those that follow the grammar's. Each is the number of the user's rule or 0, its left side,
    // its length, its right side, and then the index there of each symbol of the user's rule.
    Rows rules;
};

class Grafter {
public:
    // It takes the draft's slots.
    Grafter(const Items& items, RepairedInput& draft)
        : items_(items), draft_(draft), size_(draft.size()) {
        if (!draft.errors.empty()) kept_ = draft.kept();
        words_ = draft.words(std::move(draft.slots));
    }

    // `records` hold one tree of the draft's tokens.
    Grafted forest(Column records, Node root) && {
        records_ = std::move(records);
        const Node given = count_of(records_);
        for (todo_.push_back({false, items_.start(), root}); !todo_.empty(); poller_.step()) {
            const Visit visit = todo_.back();
            todo_.pop_back();
            visit.node >= 0 ? visit_phrase(visit) : visit_token(visit);
        }
        if (draft_.errors.empty() && !draft_.deleted.empty()) renumber(given);
        return finish(done_[0]);
    }

    // The start symbol over one error, for an input that cannot be mended.
    Grafted error_tree() && { return finish(wrap(items_.start(), {junk(0, size_, {})}, size_)); }

private:
    struct GraftedNode {
        SymbolId symbol;
        Node node;
        Int first, last;
    };
    using Parts = std::vector<GraftedNode>;
    struct Visit {
        bool popped;
        SymbolId symbol;
        Node node;
        Int mark = kNone;  // once its children are done, where they begin in `done_`
    };

    void visit_phrase(const Visit& visit) {
        const Slice source = visit.popped ? draft_.records : records_;
        const RuleId rule = source[visit.node + kRule];
        if (visit.mark != kNone) {
            take_parts(visit.mark);
            return done_.push_back(phrase(rule, todo_.empty()));
        }
        const Int start = source[visit.node + kStart], stop = source[visit.node + kStop];
        if (!todo_.empty() && is_sound(start, stop)) {
            if (start < stop) cursor_ = draft_.word_of(stop - 1) + 1;
            const Int first = start < stop ? draft_.word_of(start) : cursor_;
            return done_.push_back({visit.symbol, visit.node, first, cursor_});
        }
        todo_.push_back({visit.popped, visit.symbol, visit.node, count_of(done_)});
        const Slice children = children_of(source, visit.node);
        for (Int i = children.size(); i-- > 0;)
            todo_.push_back({visit.popped, items_.after[items_.first[rule] + i], children[i]});
    }

    void visit_token(const Visit& visit) {
        const bool is_slot = visit.popped || draft_.errors.empty();
        const Int slot = is_slot ? ~visit.node : kept_[~visit.node];
        const auto error = draft_.errors.find(slot);
        if (error == draft_.errors.end()) {
            const Int word = draft_.word_of(slot);
            const GraftedNode part{visit.symbol, ~word, word, cursor_ = word + 1};
            const Ints& missing = draft_.missing;
            const bool is_missing = std::binary_search(missing.begin(), missing.end(), slot);
            return done_.push_back(is_missing ? wrap(missing_, {part}, cursor_) : part);
        }
        const auto& [first, last, popped] = error->second;
        if (visit.mark != kNone) {
            take_parts(visit.mark);
            return done_.push_back(junk(first, cursor_ = last, parts_));
        }
        cursor_ = first;
        todo_.push_back({visit.popped, visit.symbol, visit.node, count_of(done_)});
        for (auto child = popped.rbegin(); child != popped.rend(); ++child)
            todo_.push_back({true, child->first, child->second});
    }

    void take_parts(Int mark) {
        parts_.assign(done_.begin() + mark, done_.end());
        done_.resize(mark);
    }

    // Whether nothing was inserted among these tokens, or deleted between them.
    bool is_sound(Int start, Int stop) const {
        if (!draft_.errors.empty()) return false;
        if (start == stop) return true;
        const auto next = std::lower_bound(draft_.missing.begin(), draft_.missing.end(), start);
        if (next != draft_.missing.end() && *next < stop) return false;
        return draft_.word_of(stop - 1) - draft_.word_of(start) == stop - 1 - start;
    }

    // Between two deletions, which is where most records lie, all positions move alike.
    void renumber(Node given) {
        const auto& deleted = draft_.deleted;
        Int low = 0, high = 0, moved = 0, *const all = records_.data();
        for (Node at = 0; at < given; at = record_after(records_, at)) {
            Int *const record = all + at, &start = record[kStart], &stop = record[kStop];
            if (stop <= low || stop > high) {
                moved = stop ? draft_.word_of(stop - 1) - (stop - 1) : 0;
                low = moved ? deleted[moved - 1].before : 0;
                high = moved < count_of(deleted) ? deleted[moved].before : kNoLimit;
            }
            if (!moved) continue;
            start += moved;  // this spoils a record with a deletion inside, but that was made anew
            stop += moved;
            for (Int i = 0, size = size_of(records_, at); i < size; ++i)
                record[kChildren + i] -= record[kChildren + i] < 0 ? moved : 0;
        }
    }

    Grafted finish(const GraftedNode& root) {
        return {std::move(words_), std::move(records_), root.node, std::move(rules_.rows)};
    }

    // Deleted words go into the lowest phrase that has words on both sides of them.
    GraftedNode phrase(RuleId rule, bool whole) {
        children_.clear();
        moved_.clear();
        Int reached = whole ? 0 : kNone;
        bool is_changed = false;
        for (const GraftedNode& part : parts_) {
            if (part.first < part.last) {
                if (reached != kNone && reached < part.first)
                    children_.push_back(junk(reached, part.first, {}));
                reached = part.last;
            }
            is_changed |= part.symbol >= error_;
            moved_.push_back(count_of(children_));
            children_.push_back(part);
        }
        if (whole && reached < size_) children_.push_back(junk(reached, size_, {}));
        const SymbolId lhs = items_.lhs[rule];
        if (is_changed || children_.size() != parts_.size())
            rule = number(rule, lhs, children_, moved_);
        return record(rule, lhs, children_, cursor_);
    }

    GraftedNode junk(Int first, Int last, const Parts& phrases) {
        Parts children;
        for (const GraftedNode& part : phrases) {
            if (part.first < part.last) {
                words(first, part.first, children);
                first = part.last;
            }
            children.push_back(part);
        }
        words(first, last, children);
        return wrap(error_, children, last);
    }

    void words(Int first, Int last, Parts& children) const {
        for (Int at = first; at < last; ++at) {
            const Slice categories = words_.categories(at);
            children.push_back({categories.empty() ? unknown_ : categories[0], ~at, at, at + 1});
        }
    }

    GraftedNode wrap(SymbolId symbol, const Parts& children, Int cursor) {
        return record(number(0, symbol, children, {}), symbol, children, cursor);
    }

    GraftedNode record(RuleId rule, SymbolId symbol, const Parts& children, Int cursor) {
        Int first = kNone, last = cursor;
        row_.clear();
        for (const GraftedNode& child : children) {
            row_.push_back(child.node);
            if (child.first == child.last) continue;
            if (first == kNone) first = child.first;
            last = child.last;
        }
        if (first == kNone) first = cursor;
        return {symbol, add_packed_node(records_, rule, first, last, row_), first, last};
    }

    RuleId number(RuleId rule, SymbolId lhs, const Parts& children, const Ints& moved) {
        row_ = {rule, lhs, count_of(children)};
        for (const GraftedNode& child : children) row_.push_back(child.symbol);
        row_.insert(row_.end(), moved.begin(), moved.end());
        return count_of(items_.lhs) + rules_.number(row_);
    }

    const Items& items_;
    const RepairedInput& draft_;
    const Int size_;
    Ints kept_;
    const SymbolId error_ = items_.symbols(), missing_ = error_ + 1, unknown_ = error_ + 2;
    Tokens words_;
    Column records_;
    Interner rules_;
    std::vector<Visit> todo_;
    Parts done_, parts_, children_;
    Ints moved_, row_;
    Int cursor_ = 0;
    InterruptPoller poller_;
};

}  // namespace lrgen
