bridge3d_add_module(importers bridge3d_surfaces Boost::headers)
