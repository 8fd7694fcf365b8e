// Lee and Hwang's shift-first parsing. The twin of runtime/shift_first/parser.py, which explains
// it.
#pragma once

#include <iterator>

#include "../lr.hpp"
#include "pilot.hpp"

namespace lrgen {

struct SearchBudget {
    std::int64_t steps, backups;
    std::int64_t fruitless_backups;  // in a row, without getting further into the input
};

class ShiftFirstRun : public Configuration {
public:
    ShiftFirstRun(const Table& table, Tokens& tokens, Ranker& ranker, bool tally)
        : table_(table),
          items_(table.items()),
          tokens_(tokens),
          ranker_(ranker),
          outcome_(tally),
          chosen_(tokens.category_sets.rows.size() ? tokens.kinds : Column()),
          terminals_(chosen_.empty() ? tokens.kinds : chosen_) {
        front = read(0);
    }

    Outcome& outcome() { return outcome_; }
    Slice terminals() const { return terminals_; }
    Int furthest() const { return furthest_; }
    bool is_exhausted() const { return is_exhausted_; }

    // Goes on until there is a tree, no option is left, or a budget is spent.
    void search(SearchBudget budget) {
        const Stats& stats = outcome_.stats;
        for (InterruptPoller poller; !outcome_.accepted(); poller.step()) {
            if (std::exchange(shifted_plainly_, false)) run_deterministic(budget.steps);
            const auto backups =
                std::min(budget.backups, fruitful_backups_ + budget.fruitless_backups);
            if (is_exhausted_ || stats.steps() > budget.steps || stats.backups > backups) return;
            is_exhausted_ = !step() && !back_up();
        }
        if (table_.has_rulings() && stats.pseudo_shifts &&
            !table_allows(table_, outcome_.records, outcome_.root, terminals_, 0))
            outcome_.root = kNoNode;
    }

    // Searches again from the start, where the pilot allows. Says whether there is a tree.
    bool follow(Pilot& pilot) {
        pilot_ = &pilot;
        top = 0;
        front = read(0);
        pieces_.clear();
        choices_.clear();
        untried_.clear();
        for (InterruptPoller poller; !outcome_.accepted(); poller.step()) {
            if (pilot.lets_on(stack(), front) && step()) continue;
            pilot.meet_dead_end();
            if (pilot.gives_up() || !back_up()) return false;
        }
        return true;
    }

private:
    // A configuration to back up to. Its untried options run from `first_option` to the next
    // choice's. A δ-shift's choice is also its tag, and its options are the postponed reductions.
    struct ChoicePoint {
        Int top;
        Piece front;
        Kind kind;
        Int first_option, frames, pieces;
        bool is_tag;
    };

    const Frame& stack() const { return frames[top]; }

    Piece read(Int position) const {
        return {std::max(tokens_.kinds[position], kNone), ~position, position + 1};
    }

    // Goes on as LR would, above the highest tag, for as long as there is no choice and the budget
    // is sure to last. Frames are made only for what is on the stack after that.
    void run_deterministic(std::int64_t budget) {
        const Int from = stack().end;
        const std::int64_t affordable =
            (budget - outcome_.stats.steps()) / (kUnwatchedReductions + 1);
        Int position = from, base = top;
        const auto cell = [&] {
            return StackEntry{frames[base].state, frames[base].node, frames[base].end};
        };
        const auto descend = [&]() -> std::optional<StackEntry> {
            if (frames[base].tag != kNone || frames[base].below == kNone) return std::nullopt;
            base = frames[base].below;
            return cell();
        };
        const Int limit = Int(std::clamp<std::int64_t>(from + affordable, 0, kNoLimit));
        loop_.run_on(cell(), position, limit, descend);
        if (position == from) return;
        top = base;
        for (Int i = 1; i < loop_.height(); ++i) {
            const auto [state, node, end] = loop_[i];
            push(state, table_.access(state), node, end, top, kNone);
        }
        front = read(position);
    }

    // Takes one action, or says that this is a dead end.
    bool step() {
        if (front.symbol == kNone) return choose_category();
        const StateId state = stack().state;
        const SymbolId terminal = terminals_[stack().end];
        table_.options(state, terminal, cell_);
        if (front.remembered != kNone && cell_.has(front.remembered))
            return reduce(front.remembered);
        if (cell_.target != kNone && front.node >= 0) {
            cell_.target = table_.go(state, front.symbol);
            if (cell_.target == kNone && !table_.is_strong(front.symbol)) {
                split();
                return true;
            }
        }
        if (cell_.count() > 1) outcome_.meet(state, terminal, stack().end);
        if (cell_.target == kAccept) {
            if (stack().guide_state == kNotViable) return false;
            outcome_.root = stack().node;
        } else if (cell_.target != kNone) {
            shift(cell_.target, cell_.rules);
        } else if (cell_.rules.size() == 1) {
            return reduce(cell_.rules[0]);
        } else {
            options_.clear();
            add_options(options_, cell_.rules);
            return !options_.empty() && decide(Kind::kReduceReduce);
        }
        return true;
    }

    bool choose_category() {
        const Int position = stack().end;
        options_.clear();
        for (SymbolId terminal :
             usable_categories(table_, stack().state, tokens_.categories(position)))
            options_.push_back({0, 0, terminal});
        if (options_.size() > 1) {
            outcome_.meet(stack().state, ~options_[0].terminal, position);
            return decide(Kind::kShiftShift);
        }
        if (!options_.empty()) take(Kind::kShiftShift, options_[0]);
        return !options_.empty();
    }

    // Pushes on `below`, first reusing the cells that neither it nor any choice can reach.
    void push(StateId state, SymbolId symbol, Node node, Int end, Int below, Int tag) {
        if (reuses_frames_)
            frames.resize(std::max(below + 1, choices_.empty() ? 0 : choices_.back().frames));
        top = count_of(frames);
        frames.push_back({state, symbol, node, end, below, tag});
    }

    void shift(StateId target, Slice postponed) {
        Int tag = kNone;
        if (!postponed.empty()) {
            tag = count_of(choices_);
            add_choice(Kind::kReduceReduce, true);
            add_options(untried_, postponed);
            ++outcome_.stats.delta_shifts;
        }
        push(target, front.symbol, front.node, front.end, top, tag);
        if (pilot_) pilot_->mark_shift(frames[top], postponed, outcome_.records);
        ++outcome_.stats.shifts;
        ++outcome_.stats.nodes;
        outcome_.stats.pseudo_shifts += front.node >= 0;
        shifted_plainly_ = reuses_frames_ && tag == kNone && front.rest == kNone;
        front = front.rest != kNone ? pieces_[front.rest] : read(front.end);
    }

    Int options_end(Int choice) const {
        const bool last = choice + 1 == Int(choices_.size());
        return last ? Int(untried_.size()) : choices_[choice + 1].first_option;
    }

    // Makes a pure reduction, or decides between an impure one and those that it would bury.
    bool reduce(RuleId rule) {
        options_.assign(1, {rule});
        Int cell = top;
        for (Int depth = 1; depth < items_.length(rule); ++depth, cell = frames[cell].below) {
            const Int tag = frames[cell].tag;
            if (tag == kNone) continue;
            for (Int i = choices_[tag].first_option; i < options_end(tag); ++i)
                options_.push_back({untried_[i].rule, depth});
        }
        if (options_.size() > 1) return decide(Kind::kShiftReduce);
        make_reduction(rule);
        return true;
    }

    void make_reduction(RuleId rule) {
        Int below = top, tag = kNone;
        children_.resize(items_.length(rule));
        for (Int i = items_.length(rule); i-- > 0; below = frames[below].below) {
            children_[i] = frames[below].node;
            tag = frames[below].tag;
        }
        const Frame old_top = stack();
        const bool rescuable = pilot_ && pilot_->leftmost(old_top, rule).rescuable;
        const Int end = old_top.end;
        const Node node =
            add_packed_node(outcome_.records, rule, frames[below].end, end, children_);
        push(table_.go(frames[below].state, items_.lhs[rule]), items_.lhs[rule], node, end, below,
             tag);
        if (pilot_) pilot_->mark_reduction(frames[top], old_top, rule, rescuable);
        if (front.remembered == rule) front.remembered = kNone;
        ++outcome_.stats.reductions;
        ++outcome_.stats.nodes;
    }

    // Appends reductions in Shieber's order: the longest first, then the earliest.
    // Those with a %dprec then change places among themselves, the highest first.
    void add_options(std::vector<Option>& options, Slice rules) const {
        for (RuleId rule : rules) options.push_back({rule});
        if (table_.prefers_lr_defaults()) return;
        insertion_sort(options.end() - rules.size(), options.end(),
                       [&](const Option& a, const Option& b) {
                           return items_.length(a.rule) > items_.length(b.rule);
                       });
        const Ints& dprecs = table_.dprecs();
        if (dprecs.empty()) return;
        std::vector<Option> ranked;
        const auto first = options.end() - rules.size();
        for (auto option = first; option != options.end(); ++option)
            if (dprecs[option->rule]) ranked.push_back(*option);
        insertion_sort(ranked.begin(), ranked.end(), [&](const Option& a, const Option& b) {
            return dprecs[a.rule] > dprecs[b.rule];
        });
        auto next = ranked.begin();
        for (auto option = first; option != options.end(); ++option)
            if (dprecs[option->rule]) *option = *next++;
    }

    void add_choice(Kind kind, bool is_tag) {
        choices_.push_back(
            {top, front, kind, count_of(untried_), count_of(frames), count_of(pieces_), is_tag});
    }

    bool decide(Kind kind) {
        rank(kind);
        return try_from(kind, first_to_try(kind));
    }

    // Puts the options in the resolver's order, with what it vetoes last. A veto of a postponed
    // reduction goes on its tag instead, for backing up there.
    void rank(Kind kind) {
        ++outcome_.stats.decisions;
        const SymbolId terminal = kind == Kind::kShiftShift ? kNone : terminals_[stack().end];
        ranker_.rank(kind, options_, *this, terminal, outcome_.records);
        if (!options_.back().vetoed) return;
        const auto is_moved = [](const Option& option) { return option.vetoed && option.depth; };
        for (const Option& option : options_) {
            if (!is_moved(option)) continue;
            Int cell = top;
            for (Int depth = 1; depth < option.depth; ++depth) cell = frames[cell].below;
            const Int tag = frames[cell].tag;
            for (Int i = choices_[tag].first_option; i < options_end(tag); ++i)
                untried_[i].vetoed |= untried_[i].rule == option.rule;
        }
        options_.erase(std::remove_if(options_.begin(), options_.end(), is_moved), options_.end());
    }

    // Goes back to the latest untried option, if there is one.
    bool back_up() {
        if (stack().end > furthest_) {
            furthest_ = stack().end;
            fruitful_backups_ = outcome_.stats.backups;
        }
        while (!choices_.empty()) {
            const ChoicePoint choice = choices_.back();
            choices_.pop_back();
            options_.assign(untried_.begin() + choice.first_option, untried_.end());
            untried_.resize(choice.first_option);
            top = choice.top;
            front = choice.front;
            pieces_.resize(choice.pieces);
            if (choice.is_tag) instead_of_shifting();
            if (const Int first = first_to_try(choice.kind); first < Int(options_.size())) {
                ++outcome_.stats.backups;
                return try_from(choice.kind, first);
            }
        }
        return false;
    }

    // A δ-shift has failed. If it postponed several reductions, the resolver decides.
    void instead_of_shifting() {
        const auto is_vetoed = [](const Option& option) { return option.vetoed; };
        std::vector<Option> vetoed;
        std::copy_if(options_.begin(), options_.end(), std::back_inserter(vetoed), is_vetoed);
        options_.erase(std::remove_if(options_.begin(), options_.end(), is_vetoed), options_.end());
        if (options_.size() > 1 && first_to_try(Kind::kReduceReduce) < Int(options_.size()))
            rank(Kind::kReduceReduce);
        options_.insert(options_.end(), vetoed.begin(), vetoed.end());
    }

    // The index of the first option that neither a veto nor the pilot rules out.
    Int first_to_try(Kind kind) {
        Int index = 0;
        for (const Option& option : options_) {
            if (pilot_ ? pilot_->admits(stack(), front, kind, option) : !option.vetoed) break;
            ++index;
        }
        return index;
    }

    bool try_from(Kind kind, Int first) {
        const Int left = Int(options_.size()) - first;
        if (left > 1) {
            add_choice(kind, false);
            untried_.insert(untried_.end(), options_.begin() + first + 1, options_.end());
        }
        if (left) take(kind, options_[first]);
        return left;
    }

    void take(Kind kind, Option option) {
        if (kind == Kind::kShiftShift)
            front.symbol = terminals_[stack().end] = option.terminal;
        else if (option.depth)
            send_back(option);
        else if (kind == Kind::kShiftReduce)
            make_reduction(option.rule);
        else
            front.remembered = option.rule;
    }

    // Begins pseudo-parsing: returns the cells from the tagged one upwards to the input.
    void send_back(Option option) {
        for (Int i = 0; i < option.depth; ++i, top = stack().below)
            prepend(stack().symbol, stack().node);
        front.remembered = option.rule;
    }

    // Replaces a subtree that the state has no goto for by its children.
    void split() {
        const Piece whole = front;
        const Slice children = children_of(outcome_.records, whole.node);
        const Item first = items_.first[outcome_.records[whole.node + kRule]];
        front = pieces_[whole.rest];
        for (Int i = children.size(); i-- > 0;) prepend(items_.after[first + i], children[i]);
        front.remembered = whole.remembered;
        ++outcome_.stats.splits;
    }

    // Puts a phrase in front of the input. An empty one is dropped, to be built again.
    void prepend(SymbolId symbol, Node node) {
        const Int end = end_of(outcome_.records, node);
        if (start_of(outcome_.records, node) == end) return;
        pieces_.push_back(front);
        front = {symbol, node, end, count_of(pieces_) - 1};
    }

    const Table& table_;
    const Items& items_;
    Tokens& tokens_;
    Ranker& ranker_;
    const bool reuses_frames_ = !ranker_.remembers_frames();
    Pilot* pilot_ = nullptr;  // of the attempt under way
    bool is_exhausted_ = false;
    Int furthest_ = kNone;               // of the dead ends
    std::int64_t fruitful_backups_ = 0;  // those made before that one was reached
    Outcome outcome_;
    Column chosen_;      // a copy of the kinds, if any token has a choice of categories
    Column& terminals_;  // by position, with each category filled in as it is chosen
    std::vector<Piece> pieces_;
    std::vector<ChoicePoint> choices_;
    std::vector<Option> untried_;

    Options cell_;
    std::vector<Option> options_;
    Ints children_;
    DeterministicLoop loop_{table_, tokens_, outcome_, DeterministicLoop::kOnlyShortSteps};
    bool shifted_plainly_ = false;  // the last step, with nothing postponed or left sent back
};

}  // namespace lrgen
