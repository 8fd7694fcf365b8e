// The functions that interface.hpp declares.
#pragma once

#include "messages.hpp"
#include "nodes.hpp"
#include "sexpr.hpp"

namespace generated {

Tree parse(std::string_view text) {
    struct Storage {
        std::string text;
        std::vector<Node> nodes;
    };
    const auto storage = std::make_shared<Storage>();
    storage->text = text;
    const lrgen::Source source(storage->text);
    lrgen::check_encoding(source);
    const lrgen::Language& language = lrgen::language();
    lrgen::Run run = lrgen::Runner(language, source).run_for_tree();
    lrgen::Outcome& outcome = run.outcome;
    if (!outcome.accepted()) throw lrgen::parse_error(language, source, run);
    if (outcome.packed) {
        std::vector<double> costs;
        for (lrgen::Int rule = 0; rule < language.costs.size(); ++rule)
            costs.push_back(language.costs[rule][0] * double(1 << 30) + language.costs[rule][1]);
        lrgen::Column best;
        outcome.root =
            append_preferred_tree(best, lrgen::Slice(outcome.records), outcome.root,
                                  language.dprecs, {costs.empty() ? nullptr : &costs[0]});
        outcome.records = std::move(best);
    }
    storage->nodes =
        lrgen::NodeMaker(language, source, run.tokens, outcome.records).nodes(outcome.root);
    return Tree(std::shared_ptr<const Node>(storage, storage->nodes.data()));
}

}  // namespace generated
