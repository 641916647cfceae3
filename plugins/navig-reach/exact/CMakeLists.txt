bridge3d_add_plugin(exact exact.cpp margins.cpp route.cpp steps.cpp walk.cpp)
