// Runs a rule's functions as its arc grows. The twin of nlp/features/checking.py.
#pragma once

#include "sentence.hpp"

namespace lrgen {

// A state is the number of a row: a rule, and its daughters so far. A daughter that the rest of the
// rule does not read has no value, so that more arcs are equal.
class Checker {
public:
    // A lenient checker ignores features and accepts everything.
    Checker(const AnalysedSentence& sentence, bool lenient)
        : sentence_(sentence), lenient_(lenient) {
        scope_.begin_again();
    }

    // The state after one more daughter, or kNone. Before the first, the state is kNone too.
    Int advance(RuleId rule, Int state, Int dot, Value structure) {
        recall(state);
        scope_.daughters.push_back(as_daughter(structure));
        const Test* checks = gramme_.functions[rule].checks;
        if (!lenient_ && checks && checks[dot] && !checks[dot](scope_)) return kNone;
        const Slice kept_until = gramme_.kept_until[rule];
        for (Int i = 0; i <= dot; ++i)
            if (lenient_ || kept_until[i] <= dot) scope_.daughters[i] = kNoValue;
        scope_.daughters.push_back(rule);
        return states_.number(scope_.daughters);
    }

    // The structure of a complete arc, or no value if its contexts are wrong.
    Value finish(RuleId rule, Int state, Int start, Int end) {
        if (lenient_) return tagged(kStructure, 0);
        recall(state);
        if (!contexts_hold(rule, start, end)) return kNoValue;
        if (gramme_.is_word[rule]) return tagged(kStructure, number_of(scope_.daughters[0]));
        return gramme_.functions[rule].needed(scope_);
    }

private:
    static Value as_daughter(Value structure) { return tagged(kDaughter, number_of(structure)); }

    void recall(Int state) {
        if (state == kNone) return scope_.daughters.clear();
        scope_.daughters.assign(states_.rows[state].begin(), states_.rows[state].end() - 1);
    }

    bool contexts_hold(RuleId rule, Int start, Int end) {
        if (gramme_.left[rule].empty() && gramme_.right[rule].empty()) return true;
        const Test* checks = gramme_.functions[rule].checks;
        const Test check = checks ? checks[gramme_.rhs[rule].size()] : nullptr;
        const Ints lefts = neighbours(gramme_.left[rule], start - 1);
        for (Value right : neighbours(gramme_.right[rule], end))
            for (Value left : lefts) {
                scope_.right = right;
                scope_.left = left;
                if (!check || check(scope_)) return true;
            }
        return false;
    }

    Ints neighbours(Slice terminals, Int position) const {
        if (terminals.empty()) return {kNoValue};
        Ints found;
        for (const WordAnalysis& analysis : sentence_.analyses(position))
            if (std::count(terminals.begin(), terminals.end(), analysis.terminal))
                found.push_back(as_daughter(analysis.structure));
        return found;
    }

    const AnalysedSentence& sentence_;
    const bool lenient_;
    const Gramme& gramme_ = compiled();
    Scope scope_ = sentence_.scope;
    Interner states_;
};

}  // namespace lrgen
