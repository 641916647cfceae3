find_package(nlohmann_json 3.11 REQUIRED)
bridge3d_add_module(execution bridge3d_pipeline nlohmann_json::nlohmann_json)
