bridge3d_add_module(mesh bridge3d_io tinyxml2::tinyxml2)

if(BRIDGE3D_WITH_ASSIMP)
  find_package(assimp REQUIRED)
  add_library(bridge3d_mesh_assimp MODULE assimp/parse_mesh.cpp)
  target_include_directories(bridge3d_mesh_assimp PRIVATE ${PROJECT_SOURCE_DIR}/framework)
  target_link_libraries(bridge3d_mesh_assimp PRIVATE bridge3d::sdk assimp::assimp)
  set_target_properties(bridge3d_mesh_assimp PROPERTIES PREFIX "" OUTPUT_NAME mesh
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/bridge3d/modules)
  add_dependencies(bridge3d_mesh bridge3d_mesh_assimp)
endif()
