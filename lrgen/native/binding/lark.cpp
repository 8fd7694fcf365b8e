// The lexer, the parser and the tree builder behind `lrgen.lark`.
#include "lark/derivation.hpp"
#include "lark/lexer.hpp"
#include "lark/parser.hpp"

namespace lrgen::binding {
namespace {

using namespace lark;

template <class Class>
int traverse(PyObject* self, visitproc visit, void* arg) {
    Py_VISIT(Py_TYPE(self));
    if (nb::inst_ready(self)) Py_VISIT(nb::inst_ptr<Class>(self)->owned.ptr());
    return 0;
}

// None of these objects changes in a way that shows, so a deep copy shares it.
template <class Class>
nb::class_<Class> bind_owner(nb::module_& module, const char* name) {
    static PyType_Slot slots[] = {{Py_tp_traverse, reinterpret_cast<void*>(traverse<Class>)},
                                  {0, nullptr}};
    return nb::class_<Class>(module, name, nb::type_slots(slots))
        .def("__deepcopy__", [](nb::object self, nb::handle) { return self; });
}

TerminalSet to_set(nb::handle mask) {
    const auto bytes = nb::cast<nb::bytes>(mask);
    return {std::string(bytes.c_str(), bytes.size())};
}

FirstMatchAutomaton to_automaton(nb::handle parts, Int terminal_count) {
    const auto ints = [&](const char* name) { return to_ints(nb::cast<Buffer>(parts.attr(name))); };
    std::vector<TerminalSet> live;
    for (nb::handle mask : parts.attr("live")) live.push_back(to_set(mask));
    return {ints("classes"),
            nb::cast<Int>(parts.attr("start")),
            nb::cast<Int>(parts.attr("width")),
            ints("rows"),
            ints("questions"),
            to_rows(nb::cast<RowBuffers>(parts.attr("accepts"))),
            std::move(live),
            to_set(parts.attr("exact")),
            terminal_count};
}

void make_reader(TokenReader* self, nb::handle host, nb::handle automaton, nb::list terminals,
                 nb::list contexts, Ints context_of, nb::tuple classes, bool reads_bytes) {
    std::vector<std::pair<TerminalSet, TerminalSet>> sets;
    for (nb::handle context : contexts) sets.emplace_back(to_set(context[0]), to_set(context[1]));
    new (self) TokenReader(host, to_automaton(automaton, terminals.size()), terminals,
                           std::move(sets), std::move(context_of), classes, reads_bytes);
}

}  // namespace

void bind_lark(nb::module_& module) {
    bind_owner<lark::TreeBuilder>(module, "LarkTreeBuilder")
        .def(nb::init<nb::handle, nb::handle, nb::handle, nb::list, nb::handle>())
        .def("build", lark::build);
    bind_owner<TokenReader>(module, "LarkTokenReader")
        .def("__init__", make_reader)
        .def("open", &TokenReader::open)
        .def("next_token", &TokenReader::next_token, nb::arg(), nb::arg().none());
    bind_owner<StackMachine>(module, "LarkStackMachine")
        .def(nb::init<nb::handle, const Buffer&, Int, Ints, nb::dict, nb::list, nb::handle>())
        .def("feed", &StackMachine::feed)
        .def("finish", &StackMachine::finish, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace lrgen::binding
