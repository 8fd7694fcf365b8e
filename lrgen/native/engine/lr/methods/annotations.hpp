// The annotations of IELR(1). The twin of lr/methods/annotations.py, which explains them.
#pragma once

#include "budget.hpp"
#include "isocores.hpp"

namespace lrgen {

constexpr Slot kAlways = -1;

using Dominant = Int;
constexpr Dominant kNoAction = 0, kShifts = 1, kRefuses = 2, kReduces = 3;

enum class Winner { kNeither, kShift, kReduce, kError };

// What precedence says between a rule and the shift of a terminal.
struct Winners {
    Ints row_of;  // by rule
    Rows rows;

    Winner judge(RuleId rule, SymbolId terminal) const {
        return Winner(rows[row_of[rule]][terminal]);
    }
};

// A cell of the LALR(1) table with several actions, before precedence.
struct Inadequacy {
    SymbolId terminal;
    bool shifts;
    Ints rules;
    std::vector<Winner> winners;

    // The action that wins if only some of the rules are present. Their indices ascend.
    Dominant dominant(Slice present) const {
        bool shifting = shifts;
        Int first = kNone, beaten = 0;
        for (Int index : present) {
            const Winner winner = shifting ? winners[index] : Winner::kNeither;
            if (winner == Winner::kError) return kRefuses;
            if (winner == Winner::kReduce) {
                shifting = false;
                beaten = Int(std::count(winners.begin(), winners.begin() + index, Winner::kShift));
            }
            if (winner != Winner::kShift && first == kNone) first = index;
        }
        if (shifting) return kShifts;
        return first == kNone ? kNoAction : kReduces + first + beaten * Int(rules.size());
    }

    bool always_shifts() const {
        return shifts && std::all_of(winners.begin(), winners.end(), [](Winner winner) {
                   return winner == Winner::kNeither || winner == Winner::kShift;
               });
    }
};

// A view of a row: the state, the inadequacy's number, then pairs of a rule's index and a slot.
struct Annotation {
    const Inadequacy& inadequacy;
    Slice row;

    StateId state() const { return row[0]; }
    Int size() const { return row.size() / 2 - 1; }
    Int index(Int contribution) const { return row[2 * contribution + 2]; }
    Slot slot(Int contribution) const { return row[2 * contribution + 3]; }

    // `present` is scratch space.
    Dominant dominant(Slice masks, const Sets& sets, Ints& present) const {
        present.clear();
        for (Int i = 0; i < size(); ++i)
            if (slot(i) == kAlways || sets.contains(masks[slot(i)], inadequacy.terminal))
                present.push_back(index(i));
        return inadequacy.dominant(present);
    }

    bool is_split_stable(Ints& present) const {
        auto with = [&](Int extra) {
            present.clear();
            for (Int i = 0; i < size(); ++i)
                if (slot(i) == kAlways || i == extra) present.push_back(index(i));
            return inadequacy.dominant(present);
        };
        const Dominant dominant = with(kNone);
        for (Int i = 0; i < size(); ++i)
            if (slot(i) != kAlways && (i == 0 || index(i) != index(i - 1)) && with(i) != dominant)
                return false;
        return true;
    }
};

// The annotations of all the LR(0) states: `annotate` in the twin.
class Annotations {
public:
    Annotations(const Automaton& lr0, const Follows& follows, const Sources& sources,
                const Sets& sets, const Winners& winners, Budget& budget)
        : follows_(follows),
          sources_(sources),
          sets_(sets),
          budget_(budget),
          of_state_(lr0.size()) {
        Relation entered;
        for (StateId state = 0; state < lr0.size(); ++state) {
            for (StateId target : lr0.successors[state]) entered.add(target, state);
            poll_host();
            add_inadequacies(lr0, state, winners);
        }
        const Rows predecessors = entered.take_rows(lr0.size());
        for (Int next = 0; next < found_.rows.size(); ++next) {
            const Annotation annotation = (*this)[next];  // valid until the first `add`
            const StateId state = annotation.state();
            const Int inadequacy = annotation.row[1];
            items_.clear();
            for (Int i = 0; i < annotation.size(); ++i) {
                const Slot slot = annotation.slot(i);
                items_.push_back(
                    {annotation.index(i),
                     slot == kAlways ? kAlways : follows.graph.leaders[state][slot] - 1});
            }
            for (StateId predecessor : predecessors[state]) add(predecessor, inadequacy);
        }
    }

    const Ints& of_state(StateId state) const { return of_state_[state]; }
    Annotation operator[](Int number) const {
        return {inadequacies_[found_.rows[number][1]], found_.rows[number]};
    }

private:
    void add_inadequacies(const Automaton& lr0, StateId state, const Winners& winners) {
        const Slice rules = lr0.reductions[state];
        if (rules.empty()) return;
        Ints masks, key;
        for (RuleId rule : rules) masks.push_back(follows_.of_item(state, lr0.items->last(rule)));
        Bits shifts(sets_.width());
        for (StateId target : lr0.shift_targets(state)) shifts.add(lr0.access[target]);
        if (state == lr0.accept_state) shifts.add(kEnd);
        Inadequacy cell;
        for (SymbolId terminal = 0; terminal < sets_.width(); ++terminal) {
            cell.terminal = terminal;
            cell.shifts = shifts.contains(terminal);
            cell.rules.clear();
            cell.winners.clear();
            items_.clear();
            for (Int i = 0; i < rules.size(); ++i) {
                if (!sets_.contains(masks[i], terminal)) continue;
                items_.push_back({Int(cell.rules.size()), lr0.items->last(rules[i])});
                cell.rules.push_back(rules[i]);
                cell.winners.push_back(winners.judge(rules[i], terminal));
            }
            if (cell.shifts + cell.rules.size() < 2 || cell.always_shifts()) continue;
            key = cell.rules;
            key.insert(key.end(), {terminal, Int(cell.shifts)});
            const Int number = cells_.number(key);
            if (number == Int(inadequacies_.size())) inadequacies_.push_back(cell);
            add(state, number);
        }
    }

    // Annotates a state, given in `items_` the items that pass lookaheads to each rule's index.
    void add(StateId state, Int number) {
        const Inadequacy& inadequacy = inadequacies_[number];
        pairs_.clear();
        for (auto [index, item] : items_) {
            const auto source =
                item == kAlways ? Sources::ItemSource{} : sources_.of_item(state, item);
            if (item == kAlways || sets_.contains(source.always, inadequacy.terminal)) {
                pairs_.push_back({index, kAlways});
                continue;
            }
            for (Slot slot : source.slots)
                if (sets_.contains(follows_.of_slot(state, slot), inadequacy.terminal))
                    pairs_.push_back({index, slot});
        }
        sort_unique(pairs_);
        budget_.spend(items_.size() + pairs_.size());
        row_.assign({state, number});
        Int settled = kNone;
        for (auto [index, slot] : pairs_) {
            if (index != settled) row_.insert(row_.end(), {index, slot});
            if (slot == kAlways) settled = index;
        }
        if (Annotation{inadequacy, row_}.is_split_stable(present_)) return;
        const Int known = found_.rows.size();
        if (found_.number(row_) == known) of_state_[state].push_back(known);
    }

    const Follows& follows_;
    const Sources& sources_;
    const Sets& sets_;
    Budget& budget_;
    Interner cells_, found_;
    std::vector<Inadequacy> inadequacies_;  // numbered by `cells_`
    std::vector<Ints> of_state_;
    std::vector<std::pair<Int, Int>> items_, pairs_;
    Ints row_, present_;
};

}  // namespace lrgen
