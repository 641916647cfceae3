#pragma once

#include <string>

/// The one symbol of the module that holds libsdformat. Converts URDF, or an old version of SDFormat, to the newest
/// version that the library knows. On failure `converted` stays empty, and `error` says why.
extern "C" __attribute__((visibility("default"))) void
bridge3d_convert_to_sdf(const std::string* document, std::string* converted, std::string* error);
