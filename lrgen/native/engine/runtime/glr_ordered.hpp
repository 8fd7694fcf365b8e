// GLR for ordered alternatives. The twin of runtime/glr_ordered.py, which explains it.
#pragma once

#include <functional>

#include "glr_pruning.hpp"

namespace lrgen {

struct OrderedOptions {
    bool first_only, stops_early;
    // Whether the predicate of a rule holds before the token at a position. It may be empty.
    std::function<bool(RuleId, Int)> holds;
};

class OrderedGlrRun : public PruningGlrRun {
public:
    OrderedGlrRun(const Table& table, Tokens& tokens, Slice decisions, OrderedOptions options,
                  bool tally, Quota quota = Quota())
        : PruningGlrRun(table, tokens, decisions, tally, quota),
          settings_(std::move(options)),
          decisions_(decisions) {
        loop_limit_ = count_of(tokens.kinds) - 1;
    }

    Outcome parse() && {
        run();
        if (outcome_.accepted() && settings_.first_only) {
            std::vector<GssNode>().swap(vertices_);
            Column tree;
            outcome_.root = order_.append_first_tree(tree, outcome_.records, outcome_.root);
            outcome_.records = std::move(tree);
            outcome_.packed = false;
        }
        return std::move(outcome_);
    }

private:
    bool is_alone() const override { return !settings_.holds && position_ < loop_limit_; }

    bool allows(RuleId rule) const override {
        const bool is_asked = settings_.holds && decisions_[rule] & RuleDecision::kPredicate;
        return !is_asked || settings_.holds(rule, position_);
    }

    bool level() override {
        do {
            advance(tokens_.categories(position_));
            if (!shifts_.empty() && shifts_[0].target != kAccept) {
                const Int* kind = tokens_.kinds.data() + position_;
                if (!roots_.empty() && (position_ == 0 || kind[-1] != *kind))
                    without_end_.swap(roots_);
                if (settings_.first_only) prune();
                before_.swap(shifts_);
                ++position_;
                return true;
            }
            add_roots();
        } while (tokens_.retry(position_, 0));
        if (roots_.empty()) roots_ = without_end_;
        if (roots_.empty() && settings_.stops_early && !tokens_.categories(position_).empty()) {
            const SymbolId end = kEnd;
            advance({&end, &end + 1});
            add_roots();
        }
        if (roots_.empty())
            reject();
        else
            outcome_.root = joined(roots_);
        return false;
    }

    void add_roots() {
        for (const Shift& shift : shifts_) roots_.push_back(vertices_[shift.source].edge.node);
    }

    OrderedOptions settings_;
    Slice decisions_;
    Ints roots_;
    Ints without_end_;  // roots that match no end token, which count only if there are no others
};

}  // namespace lrgen
