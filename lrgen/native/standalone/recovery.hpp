// What recovery makes of a rejected input. The twin of parsing/recovery/outcome.py and arena.py.
#pragma once

#include "../engine/parsing/recovery/grafting.hpp"
#include "nodes.hpp"
#include "repairs.hpp"

namespace lrgen {

// How trees look, with the symbols and rules that grafting adds.
class RepairedLooks : public Looks {
public:
    RepairedLooks(const Language& parsed, const Rows& added)
        : Looks(parsed),
          parsed_(parsed),
          names_(parsed.names, parsed.names + parsed.anonymous.size()),
          labels_(parsed.labels, parsed.labels + parsed.lhs.size()) {
        names_.insert(names_.end(), {"error", "missing", "unknown"});
        anonymous.resize(names_.size());
        for (RuleId rule = 0; rule < count_of(labels_); ++rule) numbers.push_back(rule);
        for (Int i = 0; i < added.size(); ++i) {
            const Int* row = added[i].begin();
            const RuleId rule = row[0];
            numbers.push_back(rule);
            labels_.push_back(rule ? parsed.labels[rule] : names_[row[1]]);
            shapes.flags.push_back(rule ? parsed.shapes.flags[rule] : 0);
            widen(rule, {row + 3, row + 3 + row[2]}, {row + 3 + row[2], added[i].end()});
        }
        names = names_.data();
        labels = labels_.data();
    }

private:
    // The rule with errors among its symbols. Neither they nor a missing token are dropped.
    void widen(RuleId rule, Slice rhs, Slice moved) {
        Ints& row = shapes.shown.values;
        const Slice blanks = parsed_.blanks[rule], old = parsed_.shapes.shown[rule];
        const Int outer = shapes.flags.back() & Shapes::kInline ? Shapes::kOuterRole : 0;
        const auto add_blanks = [&](Int index) {
            for (Int before : blanks)
                if (before == index) row.insert(row.end(), {kNone, 0, Shapes::kOuterRole});
        };
        for (Int at = 0, index = 0; at < rhs.size(); ++at) {
            Int role = outer;
            if (index < moved.size() && moved[index] == at) {
                add_blanks(index);
                const Int* own = old.begin();
                while (own != old.end() && own[Shapes::kIndex] != index) own += Shapes::kWidth;
                const bool is_added = rhs[at] >= count_of(parsed_.anonymous);
                ++index;
                if (own == old.end() && !is_added) continue;
                if (own != old.end() && (own[Shapes::kRole] || !is_added))
                    role = own[Shapes::kRole];
            }
            row.insert(row.end(), {at, rhs[at], role});
        }
        add_blanks(moved.size());
        shapes.shown.end_row();
    }

    const Language& parsed_;
    std::vector<std::string_view> names_, labels_;
};

// The nodes of the whole input. Throws if it is not the input that is at fault.
inline std::vector<generated::Node> recovered_nodes(const Language& parsed, const Source& source,
                                                    const Run& rejected,
                                                    std::vector<generated::ParseError>& errors) {
    const std::unique_ptr<Tokens> feed = Runner(parsed, source).read();
    const Int length = count_of(rejected.tokens.kinds) - 1, stop = rejected.outcome.position;
    const RepairBudget budget{parsed.repair_steps[0], parsed.repair_steps[1],
                              parsed.repair_steps[2], length};
    Repairer repairer(parsed.table, parsed.recovery, *feed, parsed.strategy != Strategy::kLr,
                      budget, Quota());
    const bool is_repaired = !rejected.outcome.endless && repairer.repair();
    if (repairer.incidents.empty()) throw parse_error(parsed, source, rejected);

    const Tokens tokens = repairer.draft.tokens();
    ReadTokens unrepaired(parsed, rejected.tokens), repaired(parsed, tokens);
    for (const Incident& incident : repairer.incidents) {
        const bool is_first =
            errors.empty() && rejected.tokens.starts[stop] == incident.token.start;
        errors.push_back(
            recovered_error(parsed, source, *feed, incident, is_first ? unrepaired : repaired,
                            is_first ? stop : repairer.draft.position_of(incident.slot)));
    }

    Run run{{}, std::move(repairer.outcome())};
    const bool is_preferred =
        parsed.strategy == Strategy::kLr || (parsed.strategy == Strategy::kGlr &&
                                             (parsed.lr_defaults || run.outcome.conflicts.empty()));
    if (is_repaired && !(run.outcome.accepted() && is_preferred))
        run = Runner(parsed, source, &tokens).run_for_tree();
    if (run.outcome.accepted() && run.outcome.packed) keep_best_tree(parsed, run);
    Grafter grafter(parsed.table.items(), repairer.draft);
    const Grafted whole =
        run.outcome.accepted()
            ? std::move(grafter).forest(std::move(run.outcome.records), run.outcome.root)
            : std::move(grafter).error_tree();
    const RepairedLooks looks(parsed, whole.rules);
    return NodeMaker(looks, source, whole.words, whole.records).nodes(whole.root);
}

}  // namespace lrgen
