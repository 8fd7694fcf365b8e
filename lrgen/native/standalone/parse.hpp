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
    if (outcome.packed) keep_best_tree(language, run);
    storage->nodes =
        lrgen::NodeMaker(language, source, run.tokens, outcome.records).nodes(outcome.root);
    return Tree(std::shared_ptr<const Node>(storage, storage->nodes.data()));
}

}  // namespace generated
