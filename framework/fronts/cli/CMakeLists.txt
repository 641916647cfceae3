find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

# Each commands/NAME_command.cpp defines the function NAME_command.
file(GLOB commands CONFIGURE_DEPENDS commands/*_command.cpp)
list(TRANSFORM commands REPLACE ".*/(.*)\\.cpp$" "BRIDGE3D_COMMAND(\\1)" OUTPUT_VARIABLE entries)
list(JOIN entries "\n" entries)
file(CONFIGURE OUTPUT command_list.inc CONTENT "${entries}\n")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(bridge3d ${sources} ${commands})
add_executable(bridge3d::bridge3d ALIAS bridge3d)
target_include_directories(bridge3d PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_definitions(bridge3d PRIVATE BRIDGE3D_VERSION="${PROJECT_VERSION}")
target_link_libraries(bridge3d PRIVATE bridge3d_execution bridge3d_catalog Boost::program_options)
foreach(module IN ITEMS bench checks export importers views)
  target_link_libraries(bridge3d PRIVATE $<TARGET_NAME_IF_EXISTS:bridge3d_${module}>)
endforeach()
target_link_options(bridge3d PRIVATE LINKER:--as-needed)
