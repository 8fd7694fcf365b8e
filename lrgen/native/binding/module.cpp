// The extension module lrgen.native._engine. _engine.pyi is its interface.
#include <new>

#include "convert.hpp"

namespace {

void raise_limit_error(const char* message) {
    const nb::object type = nb::module_::import_("lrgen.errors").attr("LimitError");
    PyErr_SetObject(type.ptr(), type.attr("of")("too-large", message).ptr());
}

}  // namespace

NB_MODULE(_engine, module) {
    nb::set_leak_warnings(false);  // a table that lives until exit is no leak
    nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
        try {
            std::rethrow_exception(thrown);
        } catch (const lrgen::TooLarge& error) {
            raise_limit_error(error.what());
        } catch (const std::bad_alloc&) {
            raise_limit_error("the engine ran out of memory");
        }
    });
    lrgen::binding::bind_tables(module);
    lrgen::binding::bind_scanning(module);
    lrgen::binding::bind_chart(module);
    lrgen::binding::bind_phases(module);
    lrgen::binding::bind_runtimes(module);
    lrgen::binding::bind_actions(module);
    lrgen::binding::bind_trees(module);
    lrgen::binding::bind_viterbi(module);
    lrgen::binding::bind_weights(module);
}
