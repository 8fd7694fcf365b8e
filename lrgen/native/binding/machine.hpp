// Running semantic actions on shifts and reductions. The twin of parsing/actions/machine.py.
#pragma once

#include "actions/interpreter.hpp"

namespace lrgen::binding {

class Machine {
public:
    // An empty phrase before the first token lies at the offset `start`.
    Machine(const Plan& plan, const nb::tuple& calls, nb::handle source, Int start = 0)
        : plan_(plan), interpreter_(plan, calls, source, values_), end_(start) {}

    void shift(SymbolId terminal, Int start, Int end) {
        end_ = end;
        push({values_.size(), start});
        const Plan::Instruction& token = plan_.instructions[plan_.first_token + terminal];
        if (!(token.flags & Plan::kShown)) return;
        StackValue& value = values_.push(terminal);
        value.start = start, value.end = end;
        if (token.opcode != Plan::kToken && !(token.flags & Plan::kDeferred))
            interpreter_.evaluate_token(value);
    }

    // A token without text, whose value is given.
    void supply(SymbolId terminal, Int at, nb::object value) {
        end_ = at;
        push({values_.size(), at});
        if (plan_.instructions[plan_.first_token + terminal].flags & Plan::kShown)
            values_.push(terminal).set(std::move(value));
    }

    [[gnu::always_inline]] void reduce(RuleId rule) {
        const Plan::Instruction& instruction = plan_.instructions[rule];
        last_rule_ = rule;
        const Int base = Int(height_) - instruction.length;
        if (instruction.flags & Plan::kPasses && values_.has_one_from(cells_[base].first)) return;
        if (!instruction.length) push({values_.size(), kNone});
        Cell& phrase = cells_[base];
        for (Int i = base + 1; phrase.start == kNone && i < height_; ++i)
            phrase.start = cells_[i].start;
        if (has_roles_) name_children(rule, base);
        if (instruction.flags & Plan::kShapes) shape_children(rule, base);
        height_ = base + 1;
        if (!(instruction.flags & Plan::kInline)) evaluate_phrase(rule, phrase);
    }

    // The start symbol has no parent to be inlined in.
    nb::object result() {
        if (plan_.instructions[last_rule_].flags & Plan::kInline)
            evaluate_phrase(last_rule_, cells_[0]);
        return nb::borrow(interpreter_.object_at(0));
    }

private:
    struct Cell {
        Int first;  // of its values
        Int start;  // an offset; `kNone` for an empty phrase
    };

    void push(Cell cell) {
        if (height_ == room_) grow();
        cells_[height_++] = cell;
    }
    [[gnu::noinline]] void grow() {
        cells_.resize(2 * room_ + 32);
        room_ = count_of(cells_);
    }
    Int first_of(Int cell) const { return cell < height_ ? cells_[cell].first : values_.size(); }

    [[gnu::noinline]] void name_children(RuleId rule, Int cell) {
        const Int* role = plan_.roles[rule].begin();
        for (Int step : plan_.steps[rule]) {
            if (step == Plan::kKeep && *role != Plan::kOuter)
                values_.name(first_of(cell), first_of(cell + 1), *role);
            role += step != Plan::kDrop;
            cell += step != Plan::kBlank;
        }
    }

    // Blanks come last, since one may be noted on the first value of a child that is dropped.
    [[gnu::noinline]] void shape_children(RuleId rule, Int base) {
        const Int* symbol = plan_.rhs[rule].begin();
        Int cell = base;
        for (Int step : plan_.steps[rule]) {
            if (step == Plan::kBlank) continue;
            const Int first = first_of(cell++), own = plan_.first_token + *symbol++;
            if (step == Plan::kDrop) {
                const Int moved = values_.drop(first, first_of(cell));
                for (Int i = cell; i < height_; ++i) cells_[i].first -= moved;
            } else if (own < count_of(plan_.instructions) && values_[first].is_token() &&
                       plan_.instructions[own].opcode != Plan::kToken) {
                interpreter_.evaluate_token(values_[first]);
            }
        }
        const Int size = values_.size();
        cell = base;
        for (Int step : plan_.steps[rule]) {
            if (step == Plan::kBlank) values_.insert_blank(std::min(first_of(cell), size));
            cell += step != Plan::kBlank;
        }
    }

    void evaluate_phrase(RuleId rule, Cell phrase) {
        values_.tidy(phrase.first);
        if (plan_.instructions[rule].flags & Plan::kCollapse && values_.size() == phrase.first + 1)
            values_[phrase.first].named = 0;
        else
            interpreter_.evaluate_phrase(rule, phrase.first,
                                         phrase.start == kNone ? end_ : phrase.start, end_);
    }

    const Plan& plan_;
    const bool has_roles_ = plan_.roles.size() > 0;
    ValueStack values_;  // owns every value, so an exception leaks none
    Interpreter interpreter_;
    std::vector<Cell> cells_;
    std::ptrdiff_t height_ = 0, room_ = 0;
    Int end_;
    RuleId last_rule_ = 0;
};

}  // namespace lrgen::binding
