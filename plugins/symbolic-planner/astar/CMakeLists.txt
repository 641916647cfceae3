bridge3d_add_plugin(astar astar.cpp best_first.cpp transitions.cpp dead_ends.cpp estimate.cpp move_lister.cpp
                    relaxation.cpp task.cpp)
target_link_libraries(bridge3d-astar PRIVATE Boost::headers)
