// Least-cost repairs by CPCT+. The twin of parsing/recovery/search.py, which explains it.
#pragma once

#include <array>
#include <queue>

#include "streams.hpp"

namespace lrgen {

constexpr Int kShifts = 3;
constexpr Int kWordDoubt = 3;
constexpr Int kHorizon = 250;  // repairs after which this many tokens parse are equally good

struct RepairEdit {
    enum Kind : Int { kInsert, kDelete, kShift };

    Kind kind;
    StreamToken token;
};

inline RepairEdit insertion(SymbolId terminal) { return {RepairEdit::kInsert, {0, 0, terminal}}; }

struct Repair {
    Heads heads;
    Bookmark bookmark;
    std::vector<RepairEdit> edits;
};

class RepairSearch {
public:
    explicit RepairSearch(Stream& stream) : recogniser_(stream.recogniser), stream_(stream) {}

    // The best repair, with the shifts that prove it; nothing if the budget does not reach one.
    std::optional<Repair> repair(Heads heads, Bookmark bookmark, std::int64_t budget) {
        const std::int64_t limit = recogniser_.steps + budget;
        edits_.clear();
        seen_.clear();
        for (Level level{{heads, bookmark}}; !level.empty();) {
            Level failed, succeeded;
            sort_by_doubt(level);
            for (PartialRepair reached : level) {
                while (recogniser_.steps <= limit) {
                    const Int tail = 2 * reached.shifts + is_deleting(reached);
                    if (!seen_.find_or_add(reached.heads, reached.bookmark, tail).second) break;
                    failed.push_back(reached);
                    const std::optional<PartialRepair> next = shifted(reached);
                    if (!next) break;
                    if (next->shifts == reached.shifts || next->shifts == kShifts) {
                        succeeded.push_back(*next);
                        break;
                    }
                    reached = *next;
                }
            }
            if (!succeeded.empty()) return spelt_out(furthest(succeeded, limit));
            level.clear();
            for (const PartialRepair& reached : failed)
                if (recogniser_.steps <= limit) edited(reached, level);
        }
        return std::nullopt;
    }

    // Where GLR's stacks read different tokens, the one after which the parse gets furthest.
    // Nothing if they agree.
    std::optional<Offered> fork(Heads heads, Bookmark at, Offered best, std::int64_t budget) {
        std::vector<Offered> offers{best};
        while ((heads = refusing(heads, offers.back().token))) {
            const Offered other = stream_.offer(heads, at);
            if (!other.heads || other.token.is_end()) break;
            offers.push_back(other);
        }
        if (offers.size() == 1) return std::nullopt;
        Level level;
        for (const Offered& offer : offers)
            level.push_back({offer.heads, offer.token.after, kNone, 0, 0, count_of(level)});
        return offers[furthest(level, recogniser_.steps + budget).doubt];
    }

private:
    struct PartialRepair {
        Heads heads;
        Bookmark bookmark;
        Int edit = kNone;  // the last of its list in `edits_`
        Int length = 0, shifts = 0, doubt = 0;
    };
    using Level = std::vector<PartialRepair>;

    static void sort_by_doubt(Level& level) {
        std::vector<std::pair<Int, Int>> order;
        for (const PartialRepair& one : level) order.emplace_back(one.doubt, count_of(order));
        std::sort(order.begin(), order.end());
        Level sorted;
        for (const auto& [doubt, index] : order) sorted.push_back(level[index]);
        level.swap(sorted);
    }

    Heads refusing(Heads heads, const StreamToken& token) {
        const Slice all = recogniser_.nodes(heads);
        Ints others;
        for (Int node : Ints(all.begin(), all.end()))
            if (!stream_.after(recogniser_.heads_of({&node, &node + 1}), token))
                others.push_back(node);
        return recogniser_.heads_of(others);
    }

    bool is_deleting(const PartialRepair& at) const {
        return at.edit != kNone && edits_[at.edit].first.kind == RepairEdit::kDelete;
    }

    bool has_inserted_word(const PartialRepair& at) const {
        if (!stream_.data.keywords || at.edit == kNone) return false;
        const auto& [kind, token] = edits_[at.edit].first;
        return kind == RepairEdit::kInsert && stream_.data.doubts[token.kind] == kWordDoubt;
    }

    PartialRepair extended(const PartialRepair& at, RepairEdit edit, Heads heads, Bookmark bookmark,
                           Int doubt) {
        poller_.step();
        edits_.emplace_back(edit, at.edit);
        const Int shifts = edit.kind == RepairEdit::kShift ? at.shifts + 1 : 0;
        return {heads, bookmark, count_of(edits_) - 1, at.length + 1, shifts, at.doubt + doubt};
    }

    Repair spelt_out(const PartialRepair& found) const {
        Repair whole{found.heads, found.bookmark, {}};
        for (Int at = found.edit; at != kNone; at = edits_[at].second)
            whole.edits.push_back(edits_[at].first);
        std::reverse(whole.edits.begin(), whole.edits.end());
        return whole;
    }

    // Nothing at an error; the same configuration if it accepts.
    std::optional<PartialRepair> shifted(const PartialRepair& at) {
        const auto [heads, token] = stream_.offer(at.heads, at.bookmark);
        if (!heads) return std::nullopt;
        if (token.is_end()) return at;
        return extended(at, {RepairEdit::kShift, token}, heads, token.after, 0);
    }

    // No insertion follows a deletion, for the other order gives the same.
    void edited(const PartialRepair& at, Level& level) {
        const RecoveryData& data = stream_.data;
        for (SymbolId terminal : is_deleting(at) ? Ints() : recogniser_.candidates(at.heads)) {
            if (terminal == kEnd || terminal == data.end_token || terminal == data.error_token)
                continue;
            if (const Heads heads = recogniser_.feed(at.heads, terminal))
                level.push_back(extended(at, insertion(terminal), heads,
                                         stream_.inserted(at.bookmark, terminal),
                                         data.doubts[terminal]));
        }
        const StreamToken token = stream_.token(at.bookmark);
        if (token.is_end()) return;
        recogniser_.steps += 1 + at.length / 16;
        const Slice categories = stream_.tokens.categories_of(token.kind);
        const Int own = categories.empty() ? 0 : data.doubts[categories[0]];
        const Int doubt = own == kWordDoubt && has_inserted_word(at) ? 0 : 1 + own;
        level.push_back(extended(at, {RepairEdit::kDelete, token}, at.heads,
                                 stream_.deleted(at.bookmark, token), doubt));
    }

    // Ranks repairs of equal cost by how far parsing continues, up to `kHorizon` tokens. The parse
    // that is furthest behind moves next, so the work ends when one is left.
    PartialRepair furthest(Level& repairs, std::int64_t limit) {
        using Runner = std::array<Int, 5>;  // an offset, minus its rank, its run, heads, a bookmark
        std::priority_queue<Runner, std::vector<Runner>, std::greater<>> race;
        TripleMap best;
        const auto enter = [&](Int rank, Int run, Heads heads, Bookmark bookmark) {
            const auto [known, is_new] = best.find_or_add(heads, bookmark, 0);
            *known = is_new ? rank : std::min(rank, *known);
            race.push({stream_.token(bookmark).start, -rank, run, heads, bookmark});
        };
        sort_by_doubt(repairs);
        for (Int rank = 0; rank < count_of(repairs); ++rank)
            enter(rank, 0, repairs[rank].heads, repairs[rank].bookmark);
        while (race.size() > 1 && race.top()[0] < kNoLimit && recogniser_.steps <= limit) {
            const auto [offset, order, run, before, bookmark] = race.top();
            race.pop();
            if (*best.find(before, bookmark, 0) < -order) continue;
            const auto [heads, token] = stream_.offer(before, bookmark);
            if (heads && (token.is_end() || run == kHorizon))
                race.push({kNoLimit, order, run, heads, bookmark});
            else if (heads)
                enter(-order, run + 1, heads, token.after);
        }
        Int winner = kNoLimit;
        for (; !race.empty(); race.pop()) winner = std::min(winner, -race.top()[1]);
        return repairs[winner];
    }

    Recogniser& recogniser_;
    Stream& stream_;
    std::vector<std::pair<RepairEdit, Int>> edits_;  // each with the one before it
    TripleMap seen_;
    InterruptPoller poller_;
};

}  // namespace lrgen
