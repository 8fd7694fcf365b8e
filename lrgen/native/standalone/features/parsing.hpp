// The functions that interface.hpp declares. The twin of nlp/features/parsing.py.
#pragma once

#include <mutex>

#include "../sexpr.hpp"
#include "decoration.hpp"
#include "entries.hpp"
#include "packing.hpp"
#include "ranking.hpp"
#include "text/features.hpp"

namespace lrgen {

inline void check_words(const AnalysedSentence& sentence) {
    for (Int word = 0; word < sentence.size(); ++word) {
        if (!sentence.analyses(word).empty()) continue;
        const Int start = sentence.starts[word];
        const std::string quoted = quote(sentence.source, start, sentence.ends[word]);
        if (compiled().tagged)
            throw error_at(sentence.source, start, "unknown-token",
                           quoted + " is not word/TERMINAL with a terminal of the grammar",
                           "the tag must be a NODE");
        throw error_at(sentence.source, start, "unknown-token", "unknown word " + quoted,
                       "the MORPH lexicon has no entry for it");
    }
}

// Why a sentence has no tree: the backbone rejects it, or else the constraints do.
inline generated::ParseError rejection(const AnalysedSentence& sentence) {
    const FeatureChart chart(sentence, FeatureChart::kBackbone);
    if (!chart.roots(sentence.size()).empty())
        return error_at(sentence.source, sentence.start_of_word(0), "features",
                        "the features rule out every tree",
                        "'why' in lrgen shell names the constraint");
    const auto fits = [&](const WordAnalysis& word) {
        return chart.is_wanted(word.word, word.terminal);
    };
    Int at = 0;
    while (std::any_of(sentence.analyses(at).begin(), sentence.analyses(at).end(), fits)) ++at;
    std::vector<std::string> names;
    for (SymbolId terminal = 1; terminal <= count_of(compiled().categories); ++terminal)
        if (chart.is_wanted(at, terminal)) names.emplace_back(compiled().names[terminal]);
    std::vector<std::string> shown = names;
    if (!chart.roots(at).empty()) {
        names.emplace_back(compiled().names[kEnd]);
        shown.push_back("end of input");
    }
    const Int start = sentence.start_of_word(at);
    const std::string found =
        at < sentence.size() ? quote(sentence.source, start, sentence.ends[at]) : "end of input";
    generated::ParseError error =
        error_at(sentence.source, start, "syntax", "unexpected " + found,
                 shown.empty() ? "nothing can follow here" : "expected " + listing(shown));
    error.expected = std::move(names);
    return error;
}

}  // namespace lrgen

namespace generated {

struct Forest::Packed {
    static constexpr lrgen::Node kRoot = 0;

    lrgen::AnalysedSentence sentence;
    lrgen::Column records;
    std::mutex mutex;  // for the ranking, which grows as it is used

    explicit Packed(std::string_view text) : sentence(text) {}
    lrgen::Ranking& ranking() { return ranking_ ? *ranking_ : ranking_.emplace(records, kRoot); }

private:
    std::optional<lrgen::Ranking> ranking_;
};

Forest forest(std::string_view text, Input input) {
    const auto packed = std::make_shared<Forest::Packed>(text);
    lrgen::AnalysedSentence& sentence = packed->sentence;
    if (input == Input::kAnalysed)
        lrgen::AnalysedReader(sentence).read_analysed();
    else
        lrgen::GrammeLexicon(sentence).of_text();
    lrgen::check_words(sentence);
    const lrgen::FeatureChart chart(sentence, lrgen::FeatureChart::kFeatures);
    const lrgen::Ints roots = chart.roots(sentence.size());
    if (roots.empty()) throw lrgen::rejection(sentence);
    packed->records = lrgen::FeaturePacker(chart, sentence).pack(roots);
    return Forest(packed);
}

Tree parse(std::string_view text, Input input) { return forest(text, input)[0]; }

std::string Forest::count() const { return lrgen::count_trees(packed_->records, Packed::kRoot); }

bool Forest::has(std::uint64_t index) const {
    if (index == 0) return true;
    const std::lock_guard lock(packed_->mutex);
    return packed_->ranking().has(index);
}

Tree Forest::operator[](std::uint64_t index) const {
    if (!has(index)) throw std::out_of_range("the forest has no tree with that index");
    lrgen::Column records;
    lrgen::Node root;
    if (index == 0) {
        root = lrgen::append_preferred_tree(records, packed_->records, Packed::kRoot, {});
    } else {
        const std::lock_guard lock(packed_->mutex);
        root = packed_->ranking().append_tree(records, index);
    }
    const std::shared_ptr<const lrgen::AnalysedSentence> sentence(packed_, &packed_->sentence);
    const auto tree = std::make_shared<lrgen::Decorated>(sentence, records, root);
    return Tree(std::shared_ptr<const Node>(tree, tree->nodes.data()));
}

}  // namespace generated
