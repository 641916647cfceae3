add_test(NAME python_environment COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/environment ${PROJECT_BINARY_DIR})
set_tests_properties(python_environment PROPERTIES LABELS python FIXTURES_SETUP python_environment)
