bridge3d_add_module(moves)
