// Parsing in phases. Words cross as four integers each.
#include "../engine/chart/packing.hpp"
#include "../engine/nlp/phases/parsing.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

std::vector<Word> to_words(const Buffer& flat) {
    std::vector<Word> words;
    for (const Int* at = flat.data(); at < flat.data() + flat.size(); at += 4)
        words.push_back({at[0], at[1], at[2], at[3]});
    return words;
}

// The next phase's words, the arcs and the bytes.
nb::tuple run_phase(const ChartIndex& index, const Buffer& flat, Int first, Int last,
                    std::int64_t nodes) {
    Column handed;
    const auto [arcs, memory] = without_gil([&] {
        const std::vector<Word> words = to_words(flat);
        const Chart chart(index, kSegmentMode, words, first, last, Quota(nodes));
        for (const Word& word : hand_on(chart, words))
            for (Int field : {word.start, word.end, word.terminal, word.token})
                handed.push_back(field);
        return std::pair(chart.arcs, chart.memory());
    });
    return nb::make_tuple(to_memoryview(std::move(handed)), arcs, memory);
}

// The records, the root, the arcs, the bytes and the phrases.
nb::tuple run_last_phase(const ChartIndex& index, const Buffer& flat, Int first, Int last,
                         std::int64_t nodes) {
    Column records;
    Node root = kNoNode;
    const auto [arcs, memory, phrases] = without_gil([&] {
        const Chart chart(index, kJoiningMode, to_words(flat), first, last, Quota(nodes));
        if (chart.accepts())
            root = Packer(chart, records, Quota(nodes)).pack(index.items.start(), first, last);
        return std::tuple(chart.arcs, chart.memory(), chart.phrases);
    });
    return nb::make_tuple(to_memoryview(std::move(records)), root, arcs, memory, phrases);
}

}  // namespace

void bind_phases(nb::module_& module) {
    module.def("run_phase", &run_phase);
    module.def("run_last_phase", &run_last_phase);
}

}  // namespace lrgen::binding
