bridge3d_add_module(importers bridge3d_io)

if(BRIDGE3D_WITH_SDFORMAT)
  find_package(sdformat NAMES sdformat12 sdformat13 sdformat14 sdformat15 REQUIRED)
  string(REGEX MATCH "^[0-9]+" sdformat_major ${sdformat_VERSION})
  add_library(bridge3d_sdformat INTERFACE)
  target_link_libraries(bridge3d_sdformat INTERFACE sdformat${sdformat_major}::sdformat${sdformat_major})

  add_library(bridge3d_importers_sdformat MODULE sdformat/convert.cpp)
  target_include_directories(bridge3d_importers_sdformat PRIVATE ${PROJECT_SOURCE_DIR}/framework)
  target_link_libraries(bridge3d_importers_sdformat PRIVATE bridge3d_sdformat)
  set_target_properties(bridge3d_importers_sdformat PROPERTIES PREFIX "" OUTPUT_NAME sdformat
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bridge3d/modules)
  add_dependencies(bridge3d_importers bridge3d_importers_sdformat)
endif()
