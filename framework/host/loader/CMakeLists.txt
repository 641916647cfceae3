bridge3d_add_module(loader bridge3d_io)
target_link_libraries(bridge3d_loader PRIVATE Boost::headers ${CMAKE_DL_LIBS})
target_compile_definitions(bridge3d_loader PRIVATE BOOST_DLL_USE_STD_FS)

file(CONFIGURE OUTPUT switched_off.inc CONTENT "${BRIDGE3D_SWITCHED_OFF}\n")
target_include_directories(bridge3d_loader PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
