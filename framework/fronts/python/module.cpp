// bridge3d._core, which _core.pyi describes. It is private: the package's Python files are what users see.
#include "fronts/python/calls.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace bridge3d::python;
    module.attr("version") = BRIDGE3D_VERSION;
    translate_errors();
    bind_worlds(module);
    bind_roles(module);
    bind_planning(module);
    bind_runs(module);
    bind_imports(module);
}
