// The extension module lrgen.native._engine. _engine.pyi is its interface.
#include <new>

#include "../engine/runtime/quota.hpp"
#include "convert.hpp"

namespace {

// If even the error cannot be made, what went wrong with that is raised.
template <class Make>
void raise_made(Make make) {
    try {
        const nb::object error = make();
        PyErr_SetObject(error.type().ptr(), error.ptr());
    } catch (nb::python_error& failure) {
        failure.restore();
    } catch (const std::exception&) {
        PyErr_NoMemory();
    }
}

void raise_limit_error(const char* code, const char* message) {
    raise_made([&] {
        return nb::module_::import_("lrgen.base.errors")
            .attr("LimitError")
            .attr("of")(code, message);
    });
}

}  // namespace

NB_MODULE(_engine, module) {
    nb::set_leak_warnings(false);  // a table that lives until exit is no leak
    nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
        try {
            std::rethrow_exception(thrown);
        } catch (const lrgen::ForestFull&) {
            raise_made(
                [] { return nb::module_::import_("lrgen.runtime.quota").attr("forest_full")(); });
        } catch (const lrgen::TooLarge& error) {
            raise_limit_error("too-large", error.what());
        } catch (const std::bad_alloc&) {
            raise_limit_error("out-of-memory", "the engine ran out of memory");
        }
    });
    lrgen::binding::watch_signals();
    lrgen::binding::bind_tables(module);
    lrgen::binding::bind_scanning(module);
    lrgen::binding::bind_chart(module);
    lrgen::binding::bind_runtimes(module);
    lrgen::binding::bind_actions(module);
    lrgen::binding::bind_streaming(module);
    lrgen::binding::bind_lark(module);
    lrgen::binding::bind_trail(module);
    lrgen::binding::bind_trees(module);
    lrgen::binding::bind_finisher(module);
    lrgen::binding::bind_weights(module);
}
