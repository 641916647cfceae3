bridge3d_add_plugin(simulator simulator.cpp handling.cpp script.cpp true_world.cpp)
