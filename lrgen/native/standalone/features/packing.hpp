// From a chart to an SPPF, by reversing its links. The twin of nlp/features/packing.py.
#pragma once

#include <array>

#include "../../engine/trees/arena.hpp"
#include "chart.hpp"

namespace lrgen {

// A key is the index of a phrase, or ~index of an intermediate node.
class FeaturePacker {
public:
    FeaturePacker(const FeatureChart& chart, const AnalysedSentence& sentence)
        : chart_(chart), sentence_(sentence) {}

    // The SPPF of some phrases with the same category and span. The root is first.
    Column pack(const Ints& roots) && {
        const FeaturePhrase& top = chart_.phrases[roots[0]];
        if (roots.size() == 1) nodes_[roots[0]] = 0;
        readings(roots, top.start, top.end);
        for (std::size_t i = 0; i < todo_.size(); ++i) {
            const Int key = todo_[i];
            node(key) = count_of(records_);
            if (key >= 0) {
                readings({&key, &key + 1}, chart_.phrases[key].start, chart_.phrases[key].end);
            } else {
                const Intermediate rest = intermediates_[~key];
                first_ = kNoNode;
                pairs(~rest.rule, ~key, rest.start, rest.end);
            }
        }
        for (Int at : holes_) records_[at] = node(records_[at]);
        return std::move(records_);
    }

private:
    static constexpr Node kQueued = kNone;

    // The daughters that complete an arc to one phrase by one rule.
    struct Intermediate {
        RuleId rule;
        Int left, start, end;  // `left` daughters are to come
        List onward;
        Node node;
    };
    struct NextDaughter {
        Int daughter, after;  // a phrase, and an intermediate node
    };

    Node& node(Int key) { return key >= 0 ? nodes_[key] : intermediates_[~key].node; }

    void readings(Slice phrases, Int start, Int end) {
        complete_.clear();
        for (Int phrase : phrases)
            chart_.members.each(chart_.phrases[phrase].ways, [&](Int arc) {
                complete_.push_back({chart_.arcs[arc].rule, count_of(complete_), arc});
            });
        std::sort(complete_.begin(), complete_.end());
        first_ = kNoNode;
        for (std::size_t i = 0; i < complete_.size();) {
            const RuleId rule = complete_[i][0];
            for (arcs_.clear(); i < complete_.size() && complete_[i][0] == rule; ++i)
                arcs_.push_back(complete_[i][2]);
            pairs(rule, reversed_links(rule, start, end), start, end);
        }
    }

    // Makes an intermediate node for each arc that leads to `arcs_`. Returns the whole rule's.
    Int reversed_links(RuleId rule, Int start, Int end) {
        const Int whole = count_of(intermediates_), size = compiled().rhs[rule].size();
        intermediates_.push_back({rule, size, start, end, {}, kNoNode});
        const auto rest_of = [&](Int number) {
            if (number == kNone) return whole;
            if (rest_at_[number] < whole) {
                const Arc& arc = chart_.arcs[number];
                rest_at_[number] = count_of(intermediates_);
                intermediates_.push_back({rule, size - arc.dot, arc.end, end, {}, kNoNode});
                if (arc.dot < size) arcs_.push_back(number);
            }
            return rest_at_[number];
        };
        for (std::size_t i = 0; i < arcs_.size(); ++i) {
            const Int arc = arcs_[i], after = rest_of(arc);
            chart_.links.each(chart_.arcs[arc].links, [&](ArcLink link) {
                const Int before = rest_of(link.before);
                steps_.append(intermediates_[before].onward, {link.daughter, after});
            });
        }
        return whole;
    }

    // Adds packed nodes: the next daughter, then the last one or an intermediate node.
    void pairs(Int rule, Int rest, Int start, Int end) {
        steps_.each(intermediates_[rest].onward, [&](NextDaughter step) {
            const Intermediate& after = intermediates_[step.after];
            if (after.left == 1)
                steps_.each(after.onward, [&](NextDaughter last) {
                    add(rule, start, end, {step.daughter, last.daughter});
                });
            else if (after.left == 0)
                add(rule, start, end, {step.daughter});
            else
                add(rule, start, end, {step.daughter, ~step.after});
        });
    }

    void add(Int rule, Int start, Int end, std::initializer_list<Int> keys) {
        const Node record = add_packed_node(records_, rule, sentence_.firsts[start],
                                            sentence_.firsts[end], {keys.begin(), keys.end()});
        if (first_ == kNoNode)
            first_ = record;
        else
            add_alternative(records_, first_, record);
        Int at = record + kChildren;
        for (Int key : keys) {
            if (key >= 0 && chart_.phrases[key].token != kNone) {
                records_[at++] = ~chart_.phrases[key].token;
                continue;
            }
            holes_.push_back(at++);
            if (node(key) != kNoNode) continue;
            node(key) = kQueued;
            todo_.push_back(key);
        }
    }

    const FeatureChart& chart_;
    const AnalysedSentence& sentence_;
    Column records_;
    Node first_ = kNoNode;  // the first packed node of the current key
    Ints nodes_ = Ints(chart_.phrases.size(), kNoNode), rest_at_ = Ints(chart_.arcs.size(), kNone);
    Ints todo_, holes_, arcs_;
    std::vector<std::array<Int, 3>> complete_;  // a rule, a sequence number, and an arc
    std::vector<Intermediate> intermediates_;
    Lists<NextDaughter> steps_;
};

}  // namespace lrgen
