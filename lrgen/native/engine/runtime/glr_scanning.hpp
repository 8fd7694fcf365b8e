// GLR on a text, where each stack reads for itself. The twin of runtime/glr_scanning.py, which
// explains it.
#pragma once

#include <map>

#include "../lexing/feed.hpp"
#include "../lexing/lattice.hpp"
#include "glr.hpp"

namespace lrgen {

class ScanningGlrRun : GlrRun {
public:
    // With `every`, the stacks try the tokens of every length. With `dynamic`, no match beats
    // another: they try that of each terminal that they can take.
    ScanningGlrRun(const Table& table, TokenFeed& feed, bool every, bool tally, Quota quota,
                   bool dynamic)
        : GlrRun(table, feed, tally, quota), feed_(feed), every_(every), dynamic_(dynamic) {}

    Outcome parse() && {
        run();
        if (!outcome_.accepted()) position_ = last_position_;
        Ints path;
        if (!roots_.empty()) {
            outcome_.root = joined(roots_);
        } else if (!outcome_.accepted()) {
            if (!previous_.empty()) path = tokens_under(last_);  // `reject` drops the records
            before_ = last_;
            reject();
        }
        if (!previous_.empty() && outcome_.accepted()) {
            feed_.length = count_of(path_to(position_)) - 1;
        } else if (!previous_.empty()) {
            path.push_back(position_);
            feed_.keep_only(path, after_last_);
            outcome_.position = count_of(feed_.kinds) - 1;
        }
        return std::move(outcome_);
    }

private:
    using Shifts = std::vector<Shift>;
    using Key = decltype(Cursor().key());

    struct Arrival {
        Cursor cursor;
        Shifts shifts;
    };

    bool is_alone() const override {
        return !every_ && !dynamic_ && waiting_.empty() && roots_.empty();
    }

    bool level() override {
        states_.clear();
        for (const Shift& shift : before_) states_.push_back(shift.target);
        if (before_.empty()) states_.push_back(0);
        if (before_.size() > 1) sort_unique(states_);
        if (!every_ && !dynamic_ && feed_.corrects(position_, states_)) return true;
        dynamic_ ? read_each() : every_ ? read_every() : read_best();
        if (waiting_.empty() && !only_) return false;
        Cursor cursor;
        if (only_) {
            cursor = *std::exchange(only_, std::nullopt);
            before_.swap(only_shifts_);
        } else {
            Arrival& first = waiting_.begin()->second;
            cursor = first.cursor;
            before_.swap(first.shifts);
            order_.erase(cursor.key());
            waiting_.erase(waiting_.begin());
        }
        if (newest_ == ~before_[0].leaf && after_newest_ && after_newest_->key() == cursor.key())
            position_ = newest_ + 1;
        else
            branch(before_, cursor);
        return true;
    }

    // Goes on from a cursor at the end of the list.
    void branch(const Shifts& before, const Cursor& cursor) {
        feed_.resume(newest_ + 1, cursor);
        feed_.add(cursor.end, cursor.end, feed_.kind_of({}));
        position_ = newest_ + 2;
        previous_[position_] = before.empty() ? kNone : ~before[0].leaf;
        if (before.empty()) bottom_ = add_vertex(0, kNone, kNoNode);
    }

    void read_best() {
        all_.swap(before_);
        auto [cursor, token] = feed_.token_at(position_);
        refused_.clear();
        for (bool is_taken = false;;) {
            const bool shifts = try_token(cursor, token);
            if (shifts && is_taken) feed_.detours.push_back(position_);
            if (shifts) arrive(all_, position_, token, shifts_);
            is_taken |= shifts;
            bool fits = false;
            if (!states_.empty()) {
                feed_.contexts->of(states_, context_);
                context_.wanted.remove_all(refused_.words);
                token = feed_.scanner->read(cursor, context_.wanted, context_.unspaced);
                fits = feed_.scanner->fits(token, context_.wanted);
            }
            if (shifts && !fits) return;
            if (shifts) {
                branch(all_, cursor);
            } else if (is_taken && !fits) {  // it was a branch, and nothing came of it
                previous_.erase(position_);
                return feed_.resume(position_ - 1, *after_newest_);
            } else {
                feed_.rewind(position_);
            }
            feed_.append(token);
            if (!fits) return fail(all_, position_, token);
        }
    }

    // Runs the level for the stacks in `states_`, and leaves there those that are to read again.
    bool try_token(const Cursor& cursor, const Scanned& token) {
        others_.clear();
        allowed_.clear();
        for (const StateId& state : states_) {
            feed_.contexts->of({&state, &state + 1}, context_);
            const bool is_barred =
                token.start > cursor.end && feed_.scanner->fits(token, context_.unspaced);
            if (!is_barred) allowed_.push_back(state);
            if (is_barred || !feed_.scanner->fits(token, context_.wanted)) others_.push_back(state);
        }
        before_.clear();
        for (const Shift& shift : all_)
            if (std::binary_search(allowed_.begin(), allowed_.end(), shift.target))
                before_.push_back(shift);
        has_died_ = false;
        shifts_.clear();
        const Slice categories = feed_.categories_of(token.kind);
        if (!before_.empty() || all_.empty()) advance(categories);
        if (has_died_ && others_.size() < states_.size())
            for (SymbolId terminal : categories) refused_.add(terminal);
        else
            states_.swap(others_);
        return !shifts_.empty();
    }

    void read_every() {
        const std::vector<Scanned> tokens = feed_.scanner->read_every(feed_.cursor);
        if (try_all(tokens) == kNone) fail(before_, position_, tokens[0]);
        keep_through(count_of(feed_.kinds) - 1);
    }

    // The stacks fail where skipping ends, unless they take a token from there.
    void read_each() {
        feed_.contexts->of(states_, context_);
        const std::vector<Scanned> tokens =
            DynamicLexer::read_dynamic(*feed_.scanner, feed_.cursor, context_.wanted, every_);
        const Int last = position_ + count_of(tokens) - 1;
        if (try_all(tokens) < tokens.back().start) {
            fail(before_, last, tokens.back());
        } else {
            feed_.resume(last, *after_newest_);
            previous_.erase(last);
        }
        keep_through(count_of(feed_.kinds) - 1);
    }

    // Runs one level for tokens that are alternatives. Gives the last start of one that is taken.
    Int try_all(const std::vector<Scanned>& tokens) {
        const auto known = previous_.find(position_);
        const Int previous = known == previous_.end() ? position_ - 1 : known->second;
        Ints terminals;
        for (const Scanned& token : tokens) {
            if (&token != &tokens[0]) previous_[count_of(feed_.kinds)] = previous;
            feed_.append(token);
            if (token.kind >= 0) terminals.push_back(token.kind);
        }
        sort_unique(terminals);
        advance(terminals);
        Int taken = kNone;
        for (Int i = 0; i < count_of(tokens); ++i) {
            Shifts own;
            for (const Shift& shift : shifts_)
                if (shift.terminal == tokens[i].kind)
                    own.push_back({shift.source, shift.target, shift.terminal, ~(position_ + i)});
            if (own.empty()) continue;
            arrive(before_, position_ + i, tokens[i], own);
            taken = std::max(taken, tokens[i].start);
        }
        return taken;
    }

    void keep_through(Int position) {
        if (std::exchange(newest_, position) != position) after_newest_.reset();
    }

    // While one cursor is waited at, which is usual, it is kept out of the maps.
    void arrive(const Shifts& before, Int position, const Scanned& token, Shifts& shifts) {
        newest_ = position;
        after_newest_ = token.after;
        if (shifts[0].target == kAccept) {
            if (roots_.empty()) last_ = before, last_position_ = position;
            const std::size_t first = roots_.size();  // there is an edge for each bottom
            for (Edge edge = vertices_[shifts[0].source].edge;; edge = older_edges_[edge.older]) {
                roots_.insert(roots_.begin() + first, edge.node);
                if (edge.older == kNone) break;
            }
        } else if (waiting_.empty() && !only_) {
            only_ = token.after;
            only_shifts_.swap(shifts);
        } else {
            if (only_) wait(*std::exchange(only_, std::nullopt), only_shifts_);
            wait(token.after, shifts);
        }
    }

    void wait(const Cursor& cursor, const Shifts& shifts) {
        const Int order = order_.try_emplace(cursor.key(), arrivals_++).first->second;
        Arrival& arrival = waiting_[{cursor.offset, order}];
        arrival.cursor = cursor;
        arrival.shifts.insert(arrival.shifts.end(), shifts.begin(), shifts.end());
    }

    void fail(const Shifts& before, Int position, const Scanned& token) {
        newest_ = position;
        after_newest_.reset();
        const bool is_further = last_position_ < 0 || token.start > feed_.starts[last_position_];
        if (!is_further || !roots_.empty()) return;
        last_ = before;
        last_position_ = position;
        after_last_ = token.after;
    }

    Ints path_to(Int position) const {
        Ints path;
        for (; position >= 0; --position) {
            path.push_back(position);
            if (const auto join = previous_.find(position); join != previous_.end())
                position = join->second + 1;
        }
        return {path.rbegin(), path.rend()};
    }

    // Those of one stack. Where stacks have merged, `previous_` may lead along a dead one.
    Ints tokens_under(const Shifts& shifts) const {
        if (shifts.empty()) return {};
        const Slice records(outcome_.records);
        Ints nodes{shifts[0].leaf}, positions;
        for (GssNodeId vertex = shifts[0].source; vertices_[vertex].state != 0;) {
            Edge oldest = vertices_[vertex].edge;
            while (oldest.older != kNone) oldest = older_edges_[oldest.older];
            nodes.push_back(oldest.node);
            vertex = oldest.below;
        }
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            const Node node = nodes[i];
            if (node < 0)
                positions.push_back(~node);
            else if (start_of(records, node) < end_of(records, node))
                for (Node child : children_of(records, node)) nodes.push_back(child);
        }
        std::sort(positions.begin(), positions.end());
        return positions;
    }

    TokenFeed& feed_;
    const bool every_, dynamic_;
    std::map<std::pair<Int, Int>, Arrival> waiting_;  // by offset, and then by age
    std::map<Key, Int> order_;
    Int arrivals_ = 0;
    std::optional<Cursor> only_;
    Shifts only_shifts_;
    std::map<Int, Int> previous_;  // for a token that is not listed just after the one before it
    Ints roots_;
    // The level that accepted, or else that failed furthest on.
    Shifts last_;
    Int last_position_ = kNone;
    Cursor after_last_;
    // The last token that is kept; and the cursor after it, if a stack took it.
    Int newest_ = kNone;
    std::optional<Cursor> after_newest_;

    Shifts all_;
    Ints states_, allowed_, others_;
    LexerContext context_{items_.terminals};
    Bits refused_{items_.terminals + 1};
};

inline Outcome parse_any_by_glr(const Table& table, Tokens& tokens, bool every, bool tally,
                                Quota quota = Quota(), bool dynamic = false) {
    auto* feed = dynamic_cast<TokenFeed*>(&tokens);
    return feed ? ScanningGlrRun(table, *feed, every, tally, quota, dynamic).parse()
                : parse_glr(table, tokens, tally, quota);
}

}  // namespace lrgen
