# tests/fuzz/run sets up a build with these, and runs them.
option(BRIDGE3D_BUILD_FUZZERS "Build the libFuzzer targets (needs clang)" OFF)
if(NOT BRIDGE3D_BUILD_FUZZERS)
  return()
endif()

function(bridge3d_add_fuzzer name)
  add_executable(fuzz_${name} ${name}.cpp)
  target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(fuzz_${name} PRIVATE bridge3d_io ${ARGN})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

bridge3d_add_fuzzer(scene)
bridge3d_add_fuzzer(plan bridge3d_validation)
bridge3d_add_fuzzer(world bridge3d_importers bridge3d_export)
set_target_properties(bridge3d_scan_maps PROPERTIES LINK_OPTIONS "")
bridge3d_add_fuzzer(llm_reply bridge3d_llm_common)
bridge3d_add_fuzzer(driver_reply)
bridge3d_add_fuzzer(pipeline bridge3d_pipeline)

# A pipeline is checked against its plugins' declarations. They get the sanitizers' symbols from the fuzzer.
foreach(plugin IN ITEMS astar bfs exact height prism prm radius simulator table team)
  set_target_properties(bridge3d-${plugin} PROPERTIES LINK_OPTIONS "")
  add_dependencies(fuzz_pipeline bridge3d-${plugin})
endforeach()
