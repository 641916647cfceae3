find_path(BRIDGE3D_THREE_DIR three.min.js PATHS /usr/share/javascript/three /usr/local/share/javascript/three
          DOC "three.js r111, laid out as Debian's libjs-three has it" REQUIRED)

file(GLOB page_files CONFIGURE_DEPENDS page/*)
set(page_source ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
add_custom_command(
  OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} -DTHREE_DIR=${BRIDGE3D_THREE_DIR} -DOUTPUT=${page_source} -P
          ${CMAKE_CURRENT_SOURCE_DIR}/EmbedPage.cmake
  DEPENDS EmbedPage.cmake ${page_files} ${BRIDGE3D_THREE_DIR}/three.min.js
  VERBATIM)
set_source_files_properties(${page_source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                      COMPILE_OPTIONS -Wno-overlength-strings)

bridge3d_add_module(views bridge3d_validation)
target_sources(bridge3d_views PRIVATE ${page_source})
