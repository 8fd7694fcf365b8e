// Running semantic actions on shifts and reductions. The twin of parsing/actions/machine.py.
#pragma once

#include "../engine/trees/arena.hpp"
#include "nodes.hpp"

namespace lrgen::binding {

// The integers of parsing/actions/plan.py. It holds no Python object, so it can be in no cycle.
struct Plan {
    enum Step : Int { kKeep, kDrop, kBlank };
    enum Flag : Int { kInline = 1, kCollapse = 2, kLocated = 4, kDeferred = 8 };

    Rows steps, rhs;
    Ints rule_flags, token_flags;
};

// The values of a stack cell are a linked list, so an inlined phrase joins its parent in one step.
class Machine {
public:
    Machine(const Plan& plan, const nb::tuple& calls, nb::handle source)
        : plan_(plan),
          rule_actions_(calls[0]),
          token_actions_(calls[1]),
          names_(calls[2]),
          anonymous_(calls[3]),
          span_class_(calls[5]),
          token_class_{{calls[4]}},
          source_(source),
          text_(source.attr("text")) {}

    void shift(SymbolId terminal, Int start, Int end) {
        end_ = end;
        Cell cell{{}, start, end, terminal};
        if (!(plan_.token_flags[terminal] & Plan::kDeferred)) evaluate_token(cell);
        cells_.push_back(cell);
    }

    void reduce(RuleId rule) {
        const std::size_t base = cells_.size() - plan_.rhs[rule].size();
        Cell phrase{{}, kNone, end_, kNone};
        Cell* child = cells_.data() + base;
        for (Int step : plan_.steps[rule]) {
            if (step == Plan::kBlank) {
                join(phrase.values, single(nb::none()));
                continue;
            }
            if (phrase.start == kNone) phrase.start = child->start;
            if (step == Plan::kKeep) {
                if (child->waiting != kNone) evaluate_token(*child);
                join(phrase.values, child->values);
            } else {
                release(child->values);
            }
            ++child;
        }
        if (!(plan_.rule_flags[rule] & Plan::kInline)) evaluate_phrase(rule, phrase);
        cells_.resize(base);
        cells_.push_back(phrase);
        last_rule_ = rule;
    }

    // The start symbol has no parent to be inlined in.
    nb::object result() {
        if (plan_.rule_flags[last_rule_] & Plan::kInline) evaluate_phrase(last_rule_, cells_[0]);
        return links_[cells_[0].values.first].value;
    }

private:
    struct Link {
        nb::object value;
        Int next;
    };
    struct Values {
        Int first = kNone, last = kNone;
    };
    struct Cell {
        Values values;
        Int start, end;    // offsets; an empty phrase starts at kNone
        SymbolId waiting;  // the terminal of a token that has no value yet
    };

    Values single(nb::object value) {
        if (free_ == kNone) {
            free_ = count_of(links_);
            links_.push_back({{}, kNone});
        }
        const Int link = std::exchange(free_, links_[free_].next);
        links_[link] = {std::move(value), kNone};
        return {link, link};
    }
    void join(Values& values, Values more) {
        if (more.first == kNone) return;
        (values.first == kNone ? values.first : links_[values.last].next) = more.first;
        values.last = more.last;
    }
    void release(Values values) {
        for (Int link = values.first; link != kNone;) {
            links_[link].value.reset();
            link = std::exchange(links_[link].next, std::exchange(free_, link));
        }
    }

    void evaluate_token(Cell& cell) {
        const SymbolId terminal = std::exchange(cell.waiting, kNone);
        const nb::handle action = entry(token_actions_, terminal);
        nb::object value = checked(PyUnicode_Substring(text_.ptr(), cell.start, cell.end));
        if (plan_.token_flags[terminal] & Plan::kLocated) {
            value = token_class_.make(entry(names_, terminal), value, to_int(cell.start),
                                      to_int(cell.end), source_, entry(anonymous_, terminal));
            // Its own action may store anything in it. Tracking every token would be slow.
            if (!action.is_none()) PyObject_GC_Track(value.ptr());
        }
        if (!action.is_none()) value = checked(PyObject_CallOneArg(action.ptr(), value.ptr()));
        cell.values = single(std::move(value));
    }

    void evaluate_phrase(RuleId rule, Cell& cell) {
        const Int flags = plan_.rule_flags[rule];
        const Values children = cell.values;
        if (flags & Plan::kCollapse && children.first != kNone && children.first == children.last)
            return;
        nb::object span;
        arguments_.resize(1);  // a free slot, in which a bound method puts its `self`
        if (flags & Plan::kLocated) {
            span = span_class_(source_, cell.start == kNone ? cell.end : cell.start, cell.end);
            arguments_.push_back(span.ptr());
        }
        for (Int link = children.first; link != kNone; link = links_[link].next)
            arguments_.push_back(links_[link].value.ptr());
        nb::object value = checked(
            PyObject_Vectorcall(entry(rule_actions_, rule).ptr(), arguments_.data() + 1,
                                (arguments_.size() - 1) | PY_VECTORCALL_ARGUMENTS_OFFSET, nullptr));
        release(children);
        cell.values = single(std::move(value));
    }

    const Plan& plan_;
    nb::object rule_actions_, token_actions_, names_, anonymous_, span_class_;
    TokenClass token_class_;
    nb::handle source_;
    nb::object text_;
    std::vector<Cell> cells_;
    std::vector<Link> links_;  // owns every value, so an exception leaks none
    std::vector<PyObject*> arguments_;
    Int free_ = kNone, end_ = 0;
    RuleId last_rule_ = 0;
};

}  // namespace lrgen::binding
