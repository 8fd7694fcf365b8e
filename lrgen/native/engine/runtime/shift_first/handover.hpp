// A whole shift-first parse. The twin of runtime/shift_first/handover.py, which explains it.
#pragma once

#include "../glr.hpp"
#include "parser.hpp"

namespace lrgen {

// Each attempt reads the whole forest, so a large one gets fewer.
inline Int most_attempts(Int forest_size) { return std::clamp((1 << 24) / forest_size, 4, 256); }

// Searches with a guide. Without vetoes, the first attempt succeeds.
inline void follow_forest(const Table& table, const Tokens& tokens, ShiftFirstRun& run,
                          Outcome& glr) {
    constexpr Int kAttemptsPerVeto = 32;
    const Int attempts = most_attempts(count_of(glr.records));
    const Node root =
        add_packed_node(glr.records, 0, 0, end_of(glr.records, glr.root), Ints{glr.root});
    Constituents needed, excused;  // `needed`: the bans that got the search past earlier obstacles
    std::optional<Constituent> obstacle;
    std::vector<Constituents> plans(1);  // further bans to try; `tried` of them have been
    for (Int attempt = 1, tried = 0; attempt <= attempts; ++attempt) {
        const bool is_last = attempt == attempts;
        Constituents bans = is_last ? Constituents() : plans[tried++], banned = needed;
        banned.insert(banned.end(), bans.begin(), bans.end());
        Guide guide(table.items(), tokens, glr.records, root, banned);
        Pilot pilot(table, run.frames, run.terminals(), guide, is_last ? nullptr : &excused);
        if (guide.has_tree() && run.follow(pilot)) {
            run.outcome().overruled = std::move(pilot.overruled);
            return;
        }
        if (pilot.blocked && (!obstacle || (*pilot.blocked)[2] > (*obstacle)[2])) {
            obstacle = pilot.blocked;
            needed = banned;
            bans.clear();
            plans.resize(tried = 1);
        }
        if (pilot.gives_up())
            for (const Constituent& suspect : pilot.suspects)
                plans.emplace_back(bans).push_back(suspect);
        if (obstacle && tried == std::min(count_of(plans), kAttemptsPerVeto)) {
            excused.push_back(*obstacle);
            obstacle.reset();
            tried = 0;
        }
    }
    throw std::logic_error("a search that excuses every veto cannot fail");
}

// Lets GLR find the forest, or the exact place and the expected tokens of the error.
inline void hand_over(const Table& table, Tokens& tokens, ShiftFirstRun& run, SearchBudget budget,
                      Quota quota) {
    Outcome &outcome = run.outcome(), glr(false);
    try {
        glr = parse_glr(table, tokens, false, quota);
    } catch (const ForestFull&) {
        // Backing up is now the only way. Then LR's error stands in, unless this run got further.
        run.search({budget.steps, budget.steps, budget.steps});
        if (outcome.accepted()) return;
        glr = parse_lr(table, tokens);
        if (glr.accepted() || glr.endless || glr.position != run.furthest()) throw;
        outcome.unsure = true;
    }
    outcome.stats.handovers = glr.accepted() || !run.is_exhausted();
    outcome.position = glr.position;
    outcome.expected = std::move(glr.expected);
    if (glr.accepted()) follow_forest(table, tokens, run, glr);
}

// The tokens must be complete, so that no backing up has to undo a scanner's work.
inline Outcome parse_shift_first(const Table& table, Tokens& tokens, Ranker& ranker,
                                 SearchBudget budget, bool tally, Quota quota = Quota()) {
    ShiftFirstRun run(table, tokens, ranker, tally);
    run.search(budget);
    if (!run.outcome().accepted()) hand_over(table, tokens, run, budget, quota);
    return std::move(run.outcome());
}

}  // namespace lrgen
