set(BRIDGE3D_PLUGIN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/wrong)
bridge3d_add_plugin(wrong wrong/wrong_plugins.cpp)
target_compile_options(bridge3d-wrong PRIVATE -O0)
add_library(bridge3d_crash_on_load MODULE wrong/crash_on_load.cpp)

bridge3d_add_tests(checks)
target_compile_definitions(checks_tests PRIVATE WRONG_PLUGINS="$<TARGET_FILE:bridge3d-wrong>"
                                                CRASH_ON_LOAD="$<TARGET_FILE:bridge3d_crash_on_load>"
                                                BRIDGE3D_WITH_CURL=$<BOOL:${BRIDGE3D_WITH_CURL}>
                                                BRIDGE3D_WITH_FCL=$<BOOL:${BRIDGE3D_WITH_FCL}>)
add_dependencies(checks_tests bridge3d bridge3d_plugins bridge3d-wrong bridge3d_crash_on_load)
