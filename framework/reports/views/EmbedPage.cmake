# Joins page/ and three.js (from THREE_DIR) into one HTML text, and writes it to OUTPUT as a C++ function.
set(page ${CMAKE_CURRENT_LIST_DIR}/page)
file(READ ${page}/style.css STYLE)
file(READ ${THREE_DIR}/three.min.js THREE)
file(READ ${THREE_DIR}/examples/js/controls/OrbitControls.js ORBIT_CONTROLS)

# A page opened from a file cannot import, so the modules become one script, each after those that it uses.
foreach(module timeline mesh_builder models urdf_model camera labels scene_view main)
  file(READ ${page}/${module}.js source)
  string(REGEX REPLACE "(^|\n)import [^;]*;" "" source "${source}")
  string(REGEX REPLACE "\nexport " "\n" source "${source}")
  string(APPEND SCRIPT "${source}")
endforeach()

file(READ ${page}/page.html html)
string(CONFIGURE "${html}" html @ONLY)
file(WRITE ${OUTPUT} "#include \"reports/views/page_template.hpp\"

std::string_view bridge3d::views::page_template() {
    static constexpr char text[] = R\"bridge3d_page(${html})bridge3d_page\";
    return {text, sizeof text - 1};
}
")
