// The functions that interface.hpp declares.
#pragma once

#include "recovery.hpp"
#include "sexpr.hpp"

namespace lrgen {

// Without a list for the errors, it throws the first.
inline generated::Tree tree_of(std::string_view text, std::vector<generated::ParseError>* errors) {
    struct Storage {
        std::string text;
        std::vector<generated::Node> nodes;
    };
    const auto storage = std::make_shared<Storage>();
    storage->text = text;
    const Source source(storage->text);
    check_encoding(source);
    const Language& parsed = language();
    Run run = Runner(parsed, source).run_for_tree();
    Outcome& outcome = run.outcome;
    if (outcome.accepted()) {
        if (outcome.packed) keep_best_tree(parsed, run);
        storage->nodes = NodeMaker(parsed, source, run.tokens, outcome.records).nodes(outcome.root);
    } else if (errors) {
        storage->nodes = recovered_nodes(parsed, source, run, *errors);
    } else {
        throw parse_error(parsed, source, run);
    }
    return generated::Tree(std::shared_ptr<const generated::Node>(storage, storage->nodes.data()));
}

}  // namespace lrgen

namespace generated {

Tree parse(std::string_view text) { return lrgen::tree_of(text, nullptr); }

Recovered recover(std::string_view text) {
    std::vector<ParseError> errors;
    Tree tree = lrgen::tree_of(text, &errors);
    return {std::move(tree), std::move(errors)};
}

}  // namespace generated
