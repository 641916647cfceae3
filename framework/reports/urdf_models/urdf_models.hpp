#pragma once

#include "host/pipeline/pipeline.hpp"

namespace bridge3d::urdf_models {

/// The links of each of the scene's robots that has a `<urdf>`, as the JSON that a replay page takes. A URDF that
/// cannot be drawn is a warning, since the plan does not depend on it.
[[nodiscard]] std::string to_json(const pipeline::Pipeline& pipeline, const Scene& scene, Log& log);

} // namespace bridge3d::urdf_models
