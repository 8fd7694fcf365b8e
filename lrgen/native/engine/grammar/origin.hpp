// What the order of derivations knows of a rule. The twin of grammar/origin.py.
#pragma once

#include "../base/rows.hpp"

namespace lrgen {

// A rule's decision is these flags, plus kFork times its fork.
struct RuleDecision {
    enum : Int { kStep = 1, kLazy = 2, kPredicate = 4, kFork = 8 };
};

}  // namespace lrgen
