#pragma once

#include "worlds/surfaces/floors.hpp"

namespace bridge3d::surfaces {

/// What stands on a cloud's floors, or hangs over them.
struct CloudObstacles {
    std::vector<SolidSpan> spans; ///< In no order. They may overlap.
    std::size_t outliers = 0;     ///< How many isolated points were dropped.
};

[[nodiscard]] CloudObstacles obstacles_of(const Ground& ground, const Floors& floors, const Robot& robot);

} // namespace bridge3d::surfaces
