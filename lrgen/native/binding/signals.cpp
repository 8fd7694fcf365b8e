// Running Python's signal handlers while the engine works, so that Ctrl-C stops it.
#include <atomic>
#include <chrono>

#include "convert.hpp"

namespace lrgen::binding {
namespace {

using Clock = std::chrono::steady_clock;

// Taking the GIL from a busy thread takes 5 ms, so it is not done much more often.
constexpr auto kInterval = std::chrono::milliseconds(100);

std::atomic<unsigned long> main_thread;

// Only the main thread runs handlers, so no other takes the GIL for them.
void check_signals() {
    if (PyThread_get_thread_ident() != main_thread.load(std::memory_order_relaxed)) return;
    static Clock::time_point due;
    if (Clock::now() < due) return;
    with_gil([] {
        due = Clock::now() + kInterval;
        if (PyErr_CheckSignals()) throw nb::python_error();
    });
}

}  // namespace

void watch_signals() {
    // Importing `threading` takes a while, and a program that has not done so has one thread.
    const nb::object threading =
        nb::module_::import_("sys").attr("modules").attr("get")("threading");
    main_thread = threading.is_none()
                      ? PyThread_get_thread_ident()
                      : nb::cast<unsigned long>(threading.attr("main_thread")().attr("ident"));
    if (const nb::module_ os = nb::module_::import_("os"); nb::hasattr(os, "register_at_fork"))
        os.attr("register_at_fork")(nb::arg("after_in_child") = nb::cpp_function(
                                        [] { main_thread = PyThread_get_thread_ident(); }));
    on_poll = check_signals;
}

}  // namespace lrgen::binding
