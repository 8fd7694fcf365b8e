// Grammars, automata and tables, and the functions that build them.
#include <string>

#include "../engine/lr/methods/ielr.hpp"
#include "../engine/lr/methods/lalr.hpp"
#include "../engine/lr/methods/lr0.hpp"
#include "../engine/lr/methods/lr1.hpp"
#include "../engine/lr/table.hpp"
#include "convert.hpp"

namespace lrgen::binding {
namespace {

// Sets cross as little-endian byte strings, which is how Python makes integers of them.
nb::tuple from_lookaheads(const Lookaheads& lookaheads) {
    nb::list sets;
    std::string bytes;
    for (SetId set = 0; set < lookaheads.sets.size(); ++set) {
        bytes.clear();
        for (Int word : lookaheads.sets[set])
            for (int shift = 0; shift < 32; shift += 8) bytes += char(std::uint32_t(word) >> shift);
        sets.append(nb::bytes(bytes.data(), bytes.size()));
    }
    return nb::make_tuple(to_bytes(lookaheads.set_of), sets);
}

nb::tuple from_automaton(const Automaton& automaton) {
    return nb::make_tuple(to_bytes(automaton.kernels), to_bytes(automaton.successors),
                          to_bytes(automaton.reductions));
}

}  // namespace

Lookaheads to_lookaheads(const Buffer& indices, const std::vector<nb::bytes>& sets, Int width) {
    Lookaheads lookaheads{{}, Sets(width)};
    Ints numbers;
    Bits bits(width);
    for (const nb::bytes& set : sets) {
        bits.clear();
        for (std::size_t i = 0; i < set.size(); ++i)
            bits.words.at(i / 4) |= Int(std::uint32_t(std::uint8_t(set.c_str()[i])) << i % 4 * 8);
        numbers.push_back(lookaheads.sets.number(bits));
    }
    for (Int index : to_slice(indices)) lookaheads.set_of.push_back(numbers.at(index));
    return lookaheads;
}

void bind_tables(nb::module_& module) {
    nb::class_<Items>(module, "Items")
        .def("__init__", [](Items* self, Int terminals, const Buffer& lhs, const Buffer& after,
                            const RowBuffers& starting, const Buffer& nullable) {
            new (self) Items(terminals, to_ints(lhs), to_ints(after), to_rows(starting),
                             to_ints(nullable));
        });
    nb::class_<Automaton>(module, "Automaton")
        .def("__init__", [](Automaton* self, const Items& items, const RowBuffers& kernels,
                            const RowBuffers& successors, const RowBuffers& reductions) {
            new (self) Automaton(std::make_shared<Items>(items), to_rows(kernels),
                                 to_rows(successors), to_rows(reductions));
        });
    nb::class_<Table>(module, "Table")
        .def("__init__", [](Table* self, const Automaton& automaton, const Buffer& indices,
                            const std::vector<nb::bytes>& sets, const Ints& strong,
                            const Ints& dprecs, bool has_rulings, bool lr_defaults) {
            new (self) Table(automaton, to_lookaheads(indices, sets, automaton.items->terminals),
                             strong, dprecs, has_rulings, lr_defaults);
        });
    module.def("build_lr0", [](const Items& items, Int states, std::int64_t steps) {
        return from_automaton(without_gil([&] {
            return build_lr0(std::make_shared<Items>(items), {states, steps});
        }));
    });
    module.def("build_lr1", [](const Automaton& lr0, Int states, std::int64_t steps) {
        const auto built = without_gil([&] { return build_lr1(lr0, {states, steps}); });
        return nb::make_tuple(from_automaton(built.first), from_lookaheads(built.second));
    });
    module.def("build_ielr", [](const Automaton& lr0, const Buffer& row_of, const RowBuffers& rows,
                                Int states, std::int64_t steps) {
        const Winners winners{to_ints(row_of), to_rows(rows)};
        return from_automaton(without_gil([&] {
            return build_ielr(lr0, winners, {states, steps});
        }));
    });
    module.def("lalr_lookaheads", [](const Automaton& automaton) {
        return from_lookaheads(
            without_gil([&] { return lalr_lookaheads(automaton, automaton.successors); }));
    });
    module.def("lalr_lookaheads", [](const Automaton& automaton, const RowBuffers& rows) {
        const Rows taken = to_rows(rows);
        return from_lookaheads(without_gil([&] { return lalr_lookaheads(automaton, taken); }));
    });
}

}  // namespace lrgen::binding
