# The Python package. In the build tree it is python/bridge3d. A wheel installs it, and so does colcon for ROS 2.
option(BRIDGE3D_WITH_PYTHON "Build the Python package (needs python3-dev and pybind11-dev)" OFF)
if(NOT BRIDGE3D_WITH_PYTHON)
  return()
endif()

if(NOT SKBUILD AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the package is built for")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.9 REQUIRED CONFIG)

set(package ${PROJECT_BINARY_DIR}/python/bridge3d)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
Python_add_library(bridge3d_python MODULE WITH_SOABI ${sources})
set_target_properties(bridge3d_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                                 INSTALL_RPATH $ORIGIN/lib BUILD_WITH_INSTALL_RPATH ON)
target_compile_definitions(bridge3d_python PRIVATE BRIDGE3D_VERSION="${PROJECT_VERSION}")
# It only passes calls on, and builds in two thirds of the time so.
target_compile_options(bridge3d_python PRIVATE -O1)
target_link_libraries(bridge3d_python PRIVATE bridge3d_execution bridge3d_urdf_models bridge3d_importers bridge3d_views
                                              pybind11::headers)
target_link_options(bridge3d_python PRIVATE LINKER:--as-needed LINKER:--exclude-libs,ALL)

if(SKBUILD)
  # The package's folder is the wheel's prefix, with bin/, lib/ and share/ inside it.
  install(TARGETS bridge3d_python DESTINATION .)
  return()
endif()

# Outside colcon, it is installed only with `--component python`.
set(site lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages)
set(component COMPONENT python)
if(NOT DEFINED ENV{COLCON})
  list(APPEND component EXCLUDE_FROM_ALL)
endif()
file(RELATIVE_PATH package_to_lib ${CMAKE_INSTALL_PREFIX}/${site}/bridge3d ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET bridge3d_python APPEND PROPERTY INSTALL_RPATH $ORIGIN/${package_to_lib})
install(TARGETS bridge3d_python DESTINATION ${site}/bridge3d ${component})
install(DIRECTORY bridge3d DESTINATION ${site} ${component} PATTERN __pycache__ EXCLUDE)

file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS bridge3d/*.py bridge3d/*.pyi bridge3d/py.typed bridge3d/physics)
foreach(file IN LISTS files ITEMS ${PROJECT_BINARY_DIR}/bin ${PROJECT_BINARY_DIR}/lib)
  cmake_path(GET file FILENAME name)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
endforeach()

# What pip would make, for the environment that the tests set up.
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/bin/bridge3d-physics
     CONTENT "#!/bin/sh\nPYTHONPATH='${PROJECT_BINARY_DIR}/python' exec '${PROJECT_BINARY_DIR}/venv/bin/python' -B -m bridge3d.physics \"$@\"\n"
     FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
