// Chart parsing.
#include "../engine/chart/packing.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

// The records, the root, the error's position and expected terminals, then arcs, phrases and bytes.
nb::tuple parse_chart(const ChartIndex& index, std::tuple<bool, bool, bool> flags,
                      const Buffer& flat, Int first, Int last, std::int64_t nodes) {
    const ChartMode mode{std::get<0>(flags), std::get<1>(flags), std::get<2>(flags)};
    Column records;
    Node root = kNoNode;
    std::pair<Int, Ints> error;
    const auto [arcs, phrases, memory] = without_gil([&] {
        std::vector<Word> words;
        for (const Int* at = flat.data(); at < flat.data() + flat.size(); at += 4)
            words.push_back({at[0], at[1], at[2], at[3]});
        const Chart chart(index, mode, words, first, last, Quota(nodes));
        if (chart.accepts())
            root = Packer(chart, records, Quota(nodes)).pack(index.items.start(), first, last);
        else
            error = Chart(index, {true, false, false}, words, first, last, Quota(nodes)).furthest();
        return std::tuple(chart.arcs, chart.phrases, chart.memory());
    });
    return nb::make_tuple(to_memoryview(std::move(records)), root, error.first, error.second, arcs,
                          phrases, memory);
}

}  // namespace

void bind_chart(nb::module_& module) {
    nb::class_<ChartIndex>(module, "ChartIndex")
        .def("__init__", [](ChartIndex* self, const Items& items, const RowBuffers& opens,
                            const Buffer& indices, const std::vector<nb::bytes>& sets) {
            auto [set_of, corners] = to_lookaheads(indices, sets, items.symbols());
            new (self) ChartIndex{items, to_rows(opens), std::move(set_of), std::move(corners)};
        });
    module.def("parse_chart", &parse_chart);
}

}  // namespace lrgen::binding
