// What the action machine does for each rule and token. parsing/actions/engine.py makes it.
#pragma once

#include "../../engine/base/rows.hpp"
#include "../../engine/trees/arena.hpp"

namespace lrgen::binding {

// It holds no Python object, so it can be in no cycle. Actions and operands come in tuples.
struct Plan {
    enum Step : Int { kKeep, kDrop, kBlank };
    enum Flag : Int {
        kInline = 1,
        kCollapse = 2,
        kLocated = 4,
        kDeferred = 8,
        kShown = 16,   // of a token that some rule keeps
        kShapes = 32,  // of a rule with a child to drop or to evaluate, or with a blank
        kPasses = 64,  // of a rule of one symbol, whose value it takes if that has just one
    };
    static constexpr Int kOuter = -1, kUnnamed = 0;  // roles

    enum Opcode : Int {
        kCall,      // the operand names the keywords, if there are any
        kToken,     // no action
        kConstant,  // the operand
        kText,
        kInt,
        kFloat,
        kNumber,
        kUnquoted,  // the number of quotes; the operand has the escapes
        kChild,     // an index
        kList,      // these three have a step, a start and a stop, or else 0 and indices
        kDict,
        kPair,
        kInstance,  // the operand has a slot or an attribute's name for each argument
        kNode,      // likewise, and then for the start, the end and the source
        kNamedTuple,
    };

    struct Instruction {
        Opcode opcode;
        Int flags, length;  // of a rule's right side
        Slice numbers;
        Slice keywords;  // pairs of a role and whether it gives a list
    };

    Rows steps, rhs;
    Rows roles;  // of each rule's shown children; no rows if no action takes keywords
    std::vector<Instruction> instructions;  // the rules', and then the tokens'
    Int first_token;
    bool calls_python = false;

    Plan(Rows rule_steps, Rows rule_rhs, Slice rule_flags, Slice token_flags, Rows child_roles,
         Rows code, Rows keywords)
        : steps(std::move(rule_steps)),
          rhs(std::move(rule_rhs)),
          roles(std::move(child_roles)),
          first_token(rhs.size()),
          code_(std::move(code)),
          keywords_(std::move(keywords)) {
        for (Int i = 0; i < code_.size(); ++i) {
            const bool is_rule = i < first_token;
            instructions.push_back({Opcode(code_[i][0]),
                                    is_rule ? rule_flags[i] : token_flags[i - first_token],
                                    is_rule ? rhs[i].size() : 0,
                                    {code_[i].begin() + 1, code_[i].end()},
                                    keywords_[i]});
            const Instruction& added = instructions.back();
            calls_python |= i && added.opcode == kCall && !(added.flags & kInline);
        }
        each_step([&](RuleId, Int step, Instruction* token) {
            if (token && step == kKeep) token->flags |= kShown;
        });
        each_step([&](RuleId rule, Int step, Instruction* token) {
            const bool waits = token && token->flags & kDeferred && token->opcode != kToken;
            if (step == kKeep ? waits : !token || token->flags & kShown)
                instructions[rule].flags |= kShapes;
        });
        mark_rules_that_pass();
    }
    Plan(const Plan&) = delete;

private:
    void mark_rules_that_pass() {
        if (roles.size()) return;
        for (RuleId rule = 1; rule < first_token; ++rule) {
            Instruction& unit = instructions[rule];
            if (unit.length != 1 || unit.flags & (kShapes | kInline)) continue;
            const bool picks = unit.opcode == kChild && (!unit.numbers[0] || unit.numbers[0] == -1);
            if (picks || unit.flags & kCollapse) unit.flags |= kPasses;
        }
    }

    // Visits each rule's steps, with the instruction of the symbol if that is a token.
    template <class Visit>
    void each_step(Visit visit) {
        for (RuleId rule = 0; rule < first_token; ++rule) {
            const Int* symbol = rhs[rule].begin();
            for (Int step : steps[rule]) {
                const Int at = step == kBlank ? count_of(instructions) : first_token + *symbol++;
                visit(rule, step, at < count_of(instructions) ? &instructions[at] : nullptr);
            }
        }
    }

    Rows code_, keywords_;
};

}  // namespace lrgen::binding
