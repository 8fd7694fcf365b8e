// The functions that interface.hpp declares.
#pragma once

#include "recovery.hpp"
#include "sexpr.hpp"

namespace lrgen {

// `on_rejection` gives the nodes for a rejected run, or throws.
template <class OnRejection>
generated::Tree tree_of(std::string_view text, bool stops_early, OnRejection on_rejection) {
    struct Storage {
        std::string text;
        std::vector<generated::Node> nodes;
    };
    const auto storage = std::make_shared<Storage>();
    storage->text = text;
    const Source source(storage->text);
    check_encoding(source);
    const Language& parsed = language();
    Run run = Runner(parsed, source).run_for_tree(stops_early);
    Outcome& outcome = run.outcome;
    if (outcome.accepted()) {
        if (outcome.packed) keep_best_tree(parsed, run);
        storage->nodes = NodeMaker(parsed, source, run.tokens, outcome.records).nodes(outcome.root);
    } else {
        storage->nodes = on_rejection(parsed, source, run);
    }
    return generated::Tree(std::shared_ptr<const generated::Node>(storage, storage->nodes.data()));
}

}  // namespace lrgen

namespace generated {

Tree parse(std::string_view text) {
    return lrgen::tree_of(text, true, [](const auto&... rejected) -> std::vector<Node> {
        throw lrgen::parse_error(rejected...);
    });
}

Recovered recover(std::string_view text) {
    std::vector<ParseError> errors;
    Tree tree = lrgen::tree_of(text, false, [&](const auto&... rejected) {
        return lrgen::recovered_nodes(rejected..., errors);
    });
    return {std::move(tree), std::move(errors)};
}

}  // namespace generated
