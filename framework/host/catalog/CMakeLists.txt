bridge3d_add_module(catalog bridge3d_loader bridge3d_search bridge3d_pipeline)
# Nothing here is hot, and JSON takes long to optimise.
target_compile_options(bridge3d_catalog PRIVATE $<$<CONFIG:Release>:-O1>)
