// From a chart to the SPPF that GLR would build. The twin of chart/packing.py.
#pragma once

#include "../trees/arena.hpp"
#include "chart.hpp"

namespace lrgen {

class Packer {
public:
    Packer(const Chart& chart, Column& records, Quota quota)
        : chart_(chart), items_(chart.index.items), records_(records), quota_(quota) {}

    // Adds the SPPF of one of the chart's constituents, and returns its root.
    Node pack(SymbolId symbol, Int start, Int end) {
        const Int root = number({symbol, start, end});
        for (std::size_t next = nodes_.size(); next < keys_.size(); ++next) {
            nodes_.push_back(kNoNode);
            derivations(keys_[next]);
        }
        for (Int at : holes_) records_[at] = nodes_[records_[at]];
        holes_.clear();
        return nodes_[root];
    }

private:
    struct SpanKey {
        Int what;  // a symbol, or ~item for the intermediate node of what follows its dot
        Int start, end;
    };

    // A child that is not a token holds the number of its key, until `pack` puts its node there.
    Int number(SpanKey key) {
        const auto [known, added] = numbers_.find_or_add(key.what, key.start, key.end);
        if (added) {
            *known = count_of(keys_);
            keys_.push_back(key);
        }
        return *known;
    }

    void derivations(SpanKey key) {
        Ints starting;
        if (key.what < 0) {
            starting.push_back(~key.what);
        } else if (key.start == key.end) {
            for (Item item : items_.starting[key.what])
                if (items_.nullable_from[item]) starting.push_back(item);
        } else {
            chart_.rules.for_each(key.what, key.start, key.end, [&](RuleId rule, Int) {
                starting.push_back(items_.first[rule]);
            });
            sort_unique(starting);  // two phases may find the same rule
        }
        for (Item item : starting) derivations_from(key, item);
    }

    void derivations_from(SpanKey key, Item item) {
        const Ints& after = items_.after;
        const Int rule = key.what < 0 ? ~items_.rule[item] : items_.rule[item];
        if (after[item] == kComplete) return add_derivation(key, rule, {});
        if (after[item + 1] == kComplete)
            return for_each_child({after[item], key.start, key.end}, [&](Node only) {
                add_derivation(key, rule, {&only, &only + 1});
            });
        const Int rest = after[item + 2] == kComplete ? after[item + 1] : ~(item + 1);
        for_each_split(item, key.start, key.end, [&](Int split) {
            for_each_child({after[item], key.start, split}, [&](Node left) {
                for_each_child({rest, split, key.end}, [&](Node right) {
                    const Node both[] = {left, right};
                    add_derivation(key, rule, {both, both + 2});
                });
            });
        });
    }

    void add_derivation(SpanKey key, Int rule, Slice children) {
        quota_.node();
        const Node record = add_packed_node(records_, rule, key.start, key.end, children);
        if (nodes_.back() == kNoNode)
            nodes_.back() = record;
        else
            add_alternative(records_, nodes_.back(), record);
        for (Int i = 0; i < children.size(); ++i)
            if (children[i] >= 0) holes_.push_back(record + kChildren + i);
    }

    template <class Visit>
    void for_each_child(SpanKey key, Visit visit) {
        if (key.what < 0 || key.what >= items_.terminals) return visit(number(key));
        chart_.rules.for_each(key.what, key.start, key.end, [&](Node token, Int) { visit(token); });
    }

    // Where the symbol after the dot can end, so that the rest of the rule reaches `end`.
    template <class Visit>
    void for_each_split(Item item, Int start, Int end, Visit visit) {
        const SymbolId symbol = items_.after[item];
        const Slice origins = origins_of(item + 1, end);
        poller_.step(origins.size());
        for (Int at : origins)
            if (at == start ? items_.nullable[symbol] != 0
                            : at > start && chart_.rules.has(symbol, start, at))
                visit(at);
    }

    // The positions from which the symbols after the dot derive the input up to `end`.
    // The result is valid until the next call.
    Slice origins_of(Item item, Int end) {
        Item known = item;
        while (items_.after[known] != kComplete && !origin_rows_.find(known, end, 0)) ++known;
        const Int* row = origin_rows_.find(known, end, 0);
        Slice origins = row ? origins_[*row] : Slice(&end, &end + 1);
        for (Ints found; known-- > item; found.clear()) {
            const SymbolId symbol = items_.after[known];
            index_starts(symbol);
            for (Int at : origins) {
                if (items_.nullable[symbol]) found.push_back(at);
                starts_.for_each(symbol, at, 0, [&](Int start, Int) { found.push_back(start); });
            }
            poller_.step(count_of(found));
            sort_unique(found);
            *origin_rows_.find_or_add(known, end, 0).first = origins_.size();
            origins_.append(found);
            origins = origins_[origins_.size() - 1];
        }
        return origins;
    }

    void index_starts(SymbolId symbol) {
        if (!indexed_.find_or_add(symbol, 0, 0).second) return;
        poll_host();
        for (Int start = chart_.first; start <= chart_.last; ++start)
            chart_.ends.for_each(symbol, start, 0, [&](Int end, Int) {
                poller_.step();
                starts_.add(symbol, end, 0, start);
            });
    }

    const Chart& chart_;
    const Items& items_;
    Column& records_;
    Quota quota_;
    InterruptPoller poller_;
    TripleMap numbers_, origin_rows_, indexed_;
    Rows origins_;
    ListMap starts_;  // by symbol and end
    std::vector<SpanKey> keys_;
    Ints nodes_, holes_;
};

}  // namespace lrgen
