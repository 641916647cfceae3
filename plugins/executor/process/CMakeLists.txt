bridge3d_add_plugin(process process.cpp child_process.cpp command_words.cpp)
