// A bottom-up chart that packs equal structures over a span. The twin of nlp/features/chart.py.
#pragma once

#include "checking.hpp"
#include "lists.hpp"

namespace lrgen {

struct FeaturePhrase {
    SymbolId symbol;
    Value structure;
    Int start, end;
    Int token;  // of a word, or kNone
    List ways;  // the complete arcs that make it
};

struct Arc {
    RuleId rule;
    Int dot, state, start, end;
    List links;
};

struct ArcLink {
    Int before, daughter;  // an arc or kNone, and a phrase
};

class FeatureChart {
public:
    // kBackbone ignores features and does not look ahead, so it can tell what is expected.
    enum Mode { kFeatures, kBackbone };

    std::vector<FeaturePhrase> phrases;
    std::vector<Arc> arcs;
    Lists<Int> members;
    Lists<ArcLink> links;

    FeatureChart(const AnalysedSentence& sentence, Mode mode)
        : sentence_(sentence), mode_(mode), checker_(sentence, mode == kBackbone) {
        const Slice corners = gramme_.corners[gramme_.start];
        wanted_.assign(corners.begin(), corners.end());
        for (position_ = 0; position_ <= sentence.size(); ++position_) fill();
    }

    // The phrases of the start symbol from position 0 to `end`.
    Ints roots(Int end) const {
        Ints found;
        for (Int i = 0; i < count_of(phrases); ++i)
            if (phrases[i].symbol == gramme_.start && phrases[i].start == 0 &&
                phrases[i].end == end)
                found.push_back(i);
        return found;
    }

    bool is_wanted(Int position, SymbolId symbol) const {
        return has_bit(wanted_.data() + std::size_t(position) * words_, symbol);
    }

private:
    // The agenda holds phrases, and ~arc.
    void fill() {
        wanted_.resize(wanted_.size() + (position_ ? words_ : 0));
        known_.clear();
        agenda_.clear();
        for (const WordAnalysis& word : sentence_.analyses(position_ - 1)) {
            const Int token = Int(&word - sentence_.tokens.data());
            agenda_.push_back(count_of(phrases));
            phrases.push_back({word.terminal, word.structure, word.word, position_, token, {}});
        }
        for (std::size_t i = 0; i < agenda_.size(); ++i) {
            const Int entry = agenda_[i];
            if (entry >= 0)
                use(entry);
            else if (arcs[~entry].dot < gramme_.rhs[arcs[~entry].rule].size())
                wait(~entry);
            else
                complete(~entry);
        }
    }

    void use(Int number) {
        const FeaturePhrase phrase = phrases[number];
        if (const Int* list = waiting_at_.find(phrase.start, phrase.symbol, 0))
            members.each(waiting_[*list], [&](Int arc) { extend(arcs[arc].rule, arc, number); });
        for (RuleId rule : gramme_.opens[phrase.symbol]) extend(rule, kNone, number);
        if (steps_ > gramme_.most_steps)
            throw limit(phrase, "chart-limit",
                        "the chart passes the limit of " + grouped(gramme_.most_steps) + " steps",
                        "parse a shorter input");
    }

    void wait(Int arc) {
        const SymbolId symbol = gramme_.rhs[arcs[arc].rule][arcs[arc].dot];
        const auto [list, added] = waiting_at_.find_or_add(position_, symbol, 0);
        if (added) {
            *list = count_of(waiting_);
            waiting_.emplace_back();
            Int* wanted = wanted_.data() + wanted_.size() - words_;
            for (Int i = 0; i < words_; ++i) wanted[i] |= gramme_.corners[symbol][i];
        }
        members.append(waiting_[*list], arc);
    }

    void extend(RuleId rule, Int arc, Int phrase) {
        ++steps_;
        const bool begins = arc == kNone;
        const Int dot = begins ? 0 : arcs[arc].dot;
        const Int start = begins ? phrases[phrase].start : arcs[arc].start;
        if (is_filtered(rule, dot + 1, start)) return;
        const Int before = begins ? kNone : arcs[arc].state;
        const Int state = checker_.advance(rule, before, dot, phrases[phrase].structure);
        if (state == kNone) return;
        const auto [known, added] = known_.find_or_add(kNone, state, start);
        if (added) *known = add_arc(rule, dot + 1, state, start);
        links.append(arcs[*known].links, {arc, phrase});
    }

    Int add_arc(RuleId rule, Int dot, Int state, Int start) {
        agenda_.push_back(~count_of(arcs));
        arcs.push_back({rule, dot, state, start, position_, {}});
        return ~agenda_.back();
    }

    bool is_filtered(RuleId rule, Int dot, Int start) const {
        if (!is_wanted(start, gramme_.lhs[rule])) return true;
        if (mode_ == kBackbone || dot == gramme_.rhs[rule].size()) return false;
        const SymbolId symbol = gramme_.rhs[rule][dot];
        for (const WordAnalysis& next : sentence_.analyses(position_))
            if (has_bit(gramme_.corners[symbol].begin(), next.terminal)) return false;
        return true;
    }

    void complete(Int number) {
        const Arc arc = arcs[number];
        const Value structure = checker_.finish(arc.rule, arc.state, arc.start, arc.end);
        if (structure == kNoValue) return;
        const SymbolId symbol = gramme_.lhs[arc.rule];
        const auto [known, added] = known_.find_or_add(symbol, structure, arc.start);
        if (added) {
            agenda_.push_back(*known = count_of(phrases));
            phrases.push_back({symbol, structure, arc.start, arc.end, kNone, {}});
        }
        members.append(phrases[*known].ways, number);
        if (added) count(phrases.back());
    }

    void count(const FeaturePhrase& phrase) {
        if (++*known_.find_or_add(kNone, kNone, phrase.start).first <= gramme_.most_structures)
            return;
        throw limit(
            phrase, "structure-limit",
            "a " + std::string(gramme_.names[phrase.symbol]) + " passes the limit of " +
                grouped(gramme_.most_structures) + " structures over one span",
            "a rule may be applying to its own result, and adding to the structure each time");
    }

    generated::ParseError limit(const FeaturePhrase& phrase, const char* code,
                                const std::string& message, const char* hint) const {
        return error_at(sentence_.source, sentence_.start_of_word(phrase.start), code, message,
                        hint);
    }

    const AnalysedSentence& sentence_;
    const Mode mode_;
    const Gramme& gramme_ = compiled();
    const Int words_ = gramme_.corners[0].size();
    Checker checker_;
    Int position_ = 0;
    std::int64_t steps_ = 0;
    Ints wanted_, agenda_;
    std::vector<List> waiting_;
    TripleMap waiting_at_;
    // What ends at this position: phrases, arcs, and how many phrases there are from each start.
    TripleMap known_;
};

}  // namespace lrgen
