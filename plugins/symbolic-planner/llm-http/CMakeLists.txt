if(NOT BRIDGE3D_WITH_CURL)
  return()
endif()

find_package(CURL 7.81 REQUIRED)
bridge3d_add_plugin(llm-http llm_http.cpp chat.cpp http.cpp)
target_link_libraries(bridge3d-llm-http PRIVATE bridge3d_llm_common CURL::libcurl nlohmann_json::nlohmann_json)
