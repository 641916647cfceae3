bridge3d_add_module(io bridge3d_mesh tinyxml2::tinyxml2 nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
