// From a chart to the packed forest that GLR would build. The twin of chart/packing.py.
#pragma once

#include "arena.hpp"
#include "chart.hpp"

namespace lrgen {

class Packer {
public:
    Packer(const Chart& chart, Column& records)
        : chart_(chart), items_(chart.index.items), records_(records) {}

    // Adds the records of all the trees of one of the chart's phrases, and gives its node.
    Node pack(SymbolId symbol, Int start, Int end) {
        const Int root = number({symbol, start, end});
        for (std::size_t next = nodes_.size(); next < keys_.size(); ++next) {
            nodes_.push_back(kNoNode);
            add_readings(keys_[next]);
        }
        for (Int at : holes_) records_[at] = nodes_[records_[at]];
        holes_.clear();
        return nodes_[root];
    }

private:
    struct Key {
        Int what;  // a symbol, or ~item for the tail from that item
        Int start, end;
    };

    // Until the end, a child that is no token is the number of its key.
    Int number(Key key) {
        const auto [known, added] = numbers_.find_or_add(key.what, key.start, key.end);
        if (added) {
            *known = count_of(keys_);
            keys_.push_back(key);
        }
        return *known;
    }

    void add_readings(Key key) {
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
            std::sort(starting.begin(), starting.end());  // two phases may find the same rule
            starting.erase(std::unique(starting.begin(), starting.end()), starting.end());
        }
        for (Item item : starting) add_divisions(key, item);
    }

    void add_divisions(Key key, Item item) {
        const Ints& after = items_.after;
        const Int rule = key.what < 0 ? ~items_.rule[item] : items_.rule[item];
        if (after[item] == kComplete) return add_reading(key, rule, {});
        if (after[item + 1] == kComplete)
            return for_each_child({after[item], key.start, key.end},
                                  [&](Node only) { add_reading(key, rule, {&only, &only + 1}); });
        const Int rest = after[item + 2] == kComplete ? after[item + 1] : ~(item + 1);
        for_each_split(item, key.start, key.end, [&](Int split) {
            for_each_child({after[item], key.start, split}, [&](Node left) {
                for_each_child({rest, split, key.end}, [&](Node right) {
                    const Node both[] = {left, right};
                    add_reading(key, rule, {both, both + 2});
                });
            });
        });
    }

    void add_reading(Key key, Int rule, Slice children) {
        const Node record = add_record(records_, rule, key.start, key.end, children);
        if (nodes_.back() == kNoNode)
            nodes_.back() = record;
        else
            add_alternative(records_, nodes_.back(), record);
        for (Int i = 0; i < children.size(); ++i)
            if (children[i] >= 0) holes_.push_back(record + kChildren + i);
    }

    template <class Visit>
    void for_each_child(Key key, Visit visit) {
        if (key.what < 0 || key.what >= items_.terminals) return visit(number(key));
        chart_.rules.for_each(key.what, key.start, key.end, [&](Node token, Int) { visit(token); });
    }

    // Where the item's next symbol can end, not after `end`.
    template <class Visit>
    void for_each_end(Item item, Int start, Int end, Visit visit) const {
        const SymbolId symbol = items_.after[item];
        if (items_.nullable[symbol]) visit(start);
        chart_.ends.for_each(symbol, start, 0, [&](Int split, Int) {
            if (split <= end) visit(split);
        });
    }

    // Where the item's next symbol can end, so that its other symbols reach `end`.
    template <class Visit>
    void for_each_split(Item item, Int start, Int end, Visit visit) {
        for_each_end(item, start, end, [&](Int split) {
            if (derives(item + 1, split, end)) visit(split);
        });
    }

    // Whether what follows an item's dot spans a stretch. A rule can be too long for recursion.
    bool derives(Item item, Int start, Int end) {
        if (const Int answer = known(item, start, end); answer != kNone) return answer;
        asked_.push_back({item, start});
        while (!asked_.empty()) {
            const std::size_t depth = asked_.size();
            const Item tail = asked_.back().first;
            const Int from = asked_.back().second;
            bool found = false;
            for_each_end(tail, from, end, [&](Int split) {
                const Int answer = known(tail + 1, split, end);
                if (answer == kNone) asked_.push_back({tail + 1, split});
                found |= answer == 1;
            });
            if (found || asked_.size() == depth) {
                *derives_.find_or_add(tail, from, end).first = found;
                asked_.resize(depth - 1);
            }
        }
        return known(item, start, end);
    }

    // The answer of `derives`, or kNone if it takes a search.
    Int known(Item item, Int start, Int end) const {
        if (start == end) return items_.nullable_from[item] != 0;
        if (items_.after[item + 1] == kComplete)
            return chart_.rules.has(items_.after[item], start, end);
        const Int* answer = derives_.find(item, start, end);
        return answer ? *answer : kNone;
    }

    const Chart& chart_;
    const Items& items_;
    Column& records_;
    TripleMap numbers_, derives_;
    std::vector<std::pair<Item, Int>> asked_;  // the open questions of `derives`, with their starts
    std::vector<Key> keys_;
    Ints nodes_, holes_;
};

}  // namespace lrgen
