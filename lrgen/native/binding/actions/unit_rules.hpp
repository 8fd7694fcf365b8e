// A parse table without the reductions by unit rules that leave a value as it is. See Anderson, Eve
// and Horning, "Efficient LR(1) Parsers". An error is found at the same token as without them.
#pragma once

#include "../../engine/lr/table.hpp"
#include "plan.hpp"

namespace lrgen::binding {

// Whether the machine has nothing to do for the rule, whatever its one symbol has derived.
inline bool is_idle(const Plan& plan, const Table& table, RuleId rule,
                    const std::vector<bool>& may_be_inlined) {
    const Plan::Instruction& unit = plan.instructions[rule];
    if (unit.length != 1 || unit.flags & Plan::kShapes) return false;
    if (unit.flags & Plan::kPasses)
        return plan.steps[rule][0] == Plan::kKeep && !may_be_inlined[plan.rhs[rule][0]];
    const bool names_child =
        plan.roles.size() && plan.roles[rule].size() && plan.roles[rule][0] != Plan::kOuter;
    return unit.flags & Plan::kInline && !names_child && table.rules()[rule].lhs != plan.rhs[0][0];
}

// A copy of the table's matrix. The state after a token directs the lexer, so it is bypassed only
// with `after_tokens`.
inline std::vector<Code> without_unit_reductions(const Plan& plan, const Table& table,
                                                 bool after_tokens) {
    constexpr Int kLongestChain = 32;
    const Automaton& automaton = table.automaton();
    const Int width = table.items().symbols(), terminals = table.items().terminals;
    std::vector<bool> may_be_inlined(width);
    for (RuleId rule = 0; rule < plan.first_token; ++rule)
        if (plan.instructions[rule].flags & Plan::kInline)
            may_be_inlined[table.rules()[rule].lhs] = true;
    Ints reduces_to(table.states(), kNone);
    for (StateId state = 0; state < table.states(); ++state) {
        const Slice rules = automaton.reductions[state];
        if (rules.size() == 1 && automaton.successors[state].empty() &&
            state != automaton.accept_state && is_idle(plan, table, rules[0], may_be_inlined))
            reduces_to[state] = table.rules()[rules[0]].lhs;
    }
    std::vector<Code> matrix(table.dense(), table.dense() + std::size_t(table.states()) * width);
    for (StateId state = 0; state < table.states(); ++state)
        for (StateId target : automaton.successors[state]) {
            const SymbolId symbol = table.access(target);
            Code& code = matrix[std::size_t(state) * width + symbol];
            if (code != target || (symbol < terminals && !after_tokens)) continue;
            for (Int left = kLongestChain; left && reduces_to[code] != kNone; --left)
                code = table.go(state, reduces_to[code]);
        }
    return matrix;
}

}  // namespace lrgen::binding
