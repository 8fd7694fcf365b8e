// Chart parsing, whole or in phases. Words cross as four integers each.
#include "../engine/chart/packing.hpp"
#include "../engine/nlp/phases/parsing.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

std::vector<InputEdge> to_words(const Buffer& flat) {
    std::vector<InputEdge> words;
    for (const Int* at = flat.data(); at < flat.data() + flat.size(); at += 4)
        words.push_back({at[0], at[1], at[2], at[3]});
    return words;
}

// Returns the SPPF and its root, the error's position and expected terminals, and three counts.
nb::tuple parse_words(const ChartIndex& index, std::tuple<bool, bool, bool> flags,
                      const Buffer& flat, Int first, Int last, bool locate_error,
                      std::int64_t nodes) {
    const ChartMode mode{std::get<0>(flags), std::get<1>(flags), std::get<2>(flags)};
    Column records;
    Node root = kNoNode;
    std::pair<Int, Ints> error;
    const auto [arcs, constituents, memory] = without_gil([&] {
        const std::vector<InputEdge> words = to_words(flat);
        const Chart chart(index, mode, words, first, last, Quota(nodes));
        if (chart.accepts())
            root = Packer(chart, records, Quota(nodes)).pack(index.items.start(), first, last);
        else if (locate_error)
            error = Chart(index, {true, false, false}, words, first, last, Quota(nodes)).furthest();
        return std::tuple(chart.arcs, chart.constituents, chart.memory());
    });
    return nb::make_tuple(to_memoryview(std::move(records)), root, error.first, error.second, arcs,
                          constituents, memory);
}

// Returns the next phase's words, and the chart's arcs and bytes.
nb::tuple run_phase(const ChartIndex& index, const Buffer& flat, Int first, Int last,
                    std::int64_t nodes) {
    Column handed;
    const auto [arcs, memory] = without_gil([&] {
        const std::vector<InputEdge> words = to_words(flat);
        const Chart chart(index, kSegmentMode, words, first, last, Quota(nodes));
        for (const InputEdge& word : words_for_next_phase(chart, words))
            for (Int field : {word.start, word.end, word.terminal, word.token})
                handed.push_back(field);
        return std::pair(chart.arcs, chart.memory());
    });
    return nb::make_tuple(to_memoryview(std::move(handed)), arcs, memory);
}

}  // namespace

void bind_chart(nb::module_& module) {
    nb::class_<ChartIndex>(module, "ChartIndex")
        .def("__init__", [](ChartIndex* self, const Items& items, const RowBuffers& opens,
                            const Buffer& indices, const std::vector<nb::bytes>& sets) {
            auto [set_of, corners] = to_lookaheads(indices, sets, items.symbols());
            new (self) ChartIndex{items, to_rows(opens), std::move(set_of), std::move(corners)};
        });
    module.def("parse_words", &parse_words);
    module.def("run_phase", &run_phase);
}

}  // namespace lrgen::binding
