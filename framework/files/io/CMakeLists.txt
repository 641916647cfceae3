find_package(tinyxml2 REQUIRED GLOBAL)
find_package(nlohmann_json 3.11 REQUIRED GLOBAL)

bridge3d_add_module(io bridge3d_mesh tinyxml2::tinyxml2 nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
