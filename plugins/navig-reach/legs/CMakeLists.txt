bridge3d_add_plugin(legs gait.cpp ground.cpp guide.cpp leg_settings.cpp legs.cpp posture.cpp)
