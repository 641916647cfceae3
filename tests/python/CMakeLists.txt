if(NOT TARGET bridge3d_python)
  return()
endif()

get_directory_property(python DIRECTORY ${PROJECT_SOURCE_DIR}/framework/fronts/python DEFINITION Python_EXECUTABLE)
add_test(NAME python_environment COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/environment ${PROJECT_BINARY_DIR} ${python})
set_tests_properties(python_environment PROPERTIES LABELS python FIXTURES_SETUP python_environment)

add_test(NAME python_package COMMAND ${PROJECT_BINARY_DIR}/venv/bin/python -B -m pytest --quiet -p no:cacheprovider
                                     ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python_package PROPERTIES LABELS python FIXTURES_REQUIRED python_environment
                                               ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
