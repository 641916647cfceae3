#pragma once

#include <bridge3d/context.hpp>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <csignal>

// Crossing between Python and the core.
namespace bridge3d::python {

namespace py = pybind11;

/// Bytes that are not UTF-8, as a file's name may have, are replaced.
[[nodiscard]] py::str python_text(std::string_view text);

/// Writes to the logger `bridge3d`, from any thread.
[[nodiscard]] Log& python_log();

/// While it lives, SIGINT also sets the flag, if this is the thread that Python interrupts.
class InterruptWatch {
public:
    explicit InterruptWatch(std::atomic<bool>& stop);
    ~InterruptWatch();
    InterruptWatch(const InterruptWatch&) = delete;
    InterruptWatch& operator=(const InterruptWatch&) = delete;

private:
    bool watching_ = false;
    std::atomic<bool>* outer_ = nullptr;
};

/// Does long work without the GIL. Ctrl-C sets `stop`, and Python raises `KeyboardInterrupt` once it is back.
template <class Work> auto interruptibly(std::atomic<bool>& stop, const Work& work) {
    const InterruptWatch watch(stop);
    const py::gil_scoped_release release;
    return work();
}

/// Makes the core's exceptions those of `bridge3d.errors`.
void translate_errors();

// Each adds its part of the module.
void bind_worlds(py::module_& module);
void bind_roles(py::module_& module);
void bind_planning(py::module_& module);
void bind_runs(py::module_& module);
void bind_imports(py::module_& module);

} // namespace bridge3d::python
