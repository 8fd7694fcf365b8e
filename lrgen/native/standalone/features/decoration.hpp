// Giving one tree of a forest its nodes and their features. The twin of nlp/features/decoration.py.
#pragma once

#include "../../engine/trees/arena.hpp"
#include "interface.hpp"
#include "sentence.hpp"

namespace lrgen {

// A chart keeps only what decides which trees there are, so the actions run again on the tree.
class Decorated {
public:
    // Level by level, so that each node's children lie together. The root is first.
    std::vector<generated::Node> nodes;

    Decorated(std::shared_ptr<const AnalysedSentence> sentence, Slice records, Node root)
        : sentence_(std::move(sentence)) {
        const Ints origins = bare_nodes(records, root);
        Scope scope = sentence_->scope;
        scope.share_nothing();
        scope.nodes.resize(nodes.size());
        for (Int i = count_of(nodes); i-- > 0;) {
            scope.daughters.clear();
            for (const generated::Node& child : nodes[i].children)
                scope.daughters.push_back(tagged(kTreeNode, Int(&child - nodes.data())));
            scope.nodes[i] = origins[i] < 0 ? sentence_->tokens[~origins[i]].structure
                             : gramme_.is_word[nodes[i].rule]
                                 ? scope.nodes[number_of(scope.daughters[0])]
                                 : gramme_.functions[nodes[i].rule].actions(scope);
        }
        show(scope);
    }

private:
    // Fills `nodes`, and returns the node of the forest that each one comes from.
    Ints bare_nodes(Slice records, Node root) {
        Ints origins{root}, first_child;
        add(records, root, gramme_.start);
        for (Int i = 0; i < count_of(origins); ++i) {
            first_child.push_back(count_of(origins));
            if (origins[i] < 0) continue;
            const RuleId rule = nodes[i].rule;
            const Slice children = children_of(records, origins[i]);
            nodes[i].children.count = children.size();
            for (Int at = 0; at < children.size(); ++at) {
                Node child = children[at];
                if (child >= 0 && gramme_.is_word[records[child + kRule]])
                    child = children_of(records, child)[0];
                origins.push_back(child);
                const SymbolId symbol =
                    gramme_.is_word[rule] ? gramme_.lhs[rule] : gramme_.rhs[rule][at];
                generated::Node& made = add(records, child, symbol);
                made.is_head = at == gramme_.heads[rule];
                made.is_starred = made.is_head && gramme_.starred[rule];
                if (const Int link = gramme_.links[rule][at]; link != kNone)
                    made.link = gramme_.valued[link];
            }
        }
        for (std::size_t i = 0; i < nodes.size(); ++i)
            nodes[i].children.first = nodes.data() + first_child[i];
        return origins;
    }

    generated::Node& add(Slice records, Node node, SymbolId symbol) {
        const Source& source = sentence_->source;
        generated::Node& made = nodes.emplace_back();
        made.kind = node < 0 ? generated::Node::Kind::kToken : generated::Node::Kind::kPhrase;
        made.symbol = gramme_.names[symbol];
        if (node >= 0) made.rule_name = gramme_.rule_names[made.rule = records[node + kRule]];
        made.first_word = sentence_->tokens[start_of(records, node)].word;
        made.end_word = sentence_->tokens[end_of(records, node) - 1].word + 1;
        const Int start = sentence_->starts[made.first_word];
        const Int end = sentence_->ends[made.end_word - 1];
        made.text = source.between(start, end);
        made.start = source.byte(start);
        made.end = source.byte(end);
        std::tie(made.line, made.column) = source.locate(start);
        return made;
    }

    // A nested structure is made before any that holds it, so it is converted first.
    void show(const Scope& scope) {
        features_.resize(scope.size());
        for (Int number = 0; number < scope.size(); ++number) {
            const Int* row = scope.row(tagged(kStructure, number));
            std::vector<generated::Feature>& shown = features_[number];
            for (Int i = 0; i < scope.features; ++i)
                if (const Value value = row[2 * scope.words + i]; value != kNoValue)
                    shown.push_back(feature(scope, gramme_.valued[i], value));
            for (Int bit = 0; bit < count_of(gramme_.binary); ++bit) {
                if (!has_bit(row, bit) && !has_bit(row + scope.words, bit)) continue;
                shown.emplace_back().name = gramme_.binary[bit];
                shown.back().on = has_bit(row, bit);
            }
        }
        for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i].features = features(scope.nodes[i]);
    }

    generated::Features features(Value structure) const {
        const auto& shown = features_[number_of(structure)];
        return {{shown.data(), shown.size()}};
    }

    generated::Feature feature(const Scope& scope, std::string_view name, Value value) {
        generated::Feature made;
        made.name = name;
        if (kind_of(value) == kTreeNode) {
            made.kind = generated::Feature::Kind::kNode;
            made.node = &nodes[number_of(value)];
        } else if (kind_of(value) == kStructure) {
            made.kind = generated::Feature::Kind::kStructure;
            made.structure = features(value);
        } else {
            made.kind = generated::Feature::Kind::kAtoms;
            std::vector<generated::Atom>& atoms = atoms_[value];
            Atom only;
            if (atoms.empty())
                for (Atom atom : sentence_->atoms.in_order(scope.members(value, only))) {
                    const auto [sort, text] = sentence_->atoms[atom];
                    atoms.push_back({generated::Atom::Kind(sort), text});
                }
            made.atoms = {atoms.data(), atoms.size()};
        }
        return made;
    }

    const Gramme& gramme_ = compiled();
    std::shared_ptr<const AnalysedSentence> sentence_;
    std::vector<std::vector<generated::Feature>> features_;
    std::map<Value, std::vector<generated::Atom>> atoms_;
};

}  // namespace lrgen
