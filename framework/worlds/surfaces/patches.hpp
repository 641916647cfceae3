#pragma once

#include "worlds/surfaces/columns.hpp"

namespace bridge3d::surfaces {

/// A level or evenly sloping top. Places are in cells, and the slope is the rise for each cell.
struct PatchTop {
    Vec2 at = Vec2::Zero();
    double height = 0;
    Vec2 slope = Vec2::Zero();

    [[nodiscard]] double over(const CellGrid& grid, Cell cell) const {
        return is_level() ? height : height + slope.dot(grid.middle(cell) - at);
    }
    [[nodiscard]] bool is_level() const { return slope.isZero(0); }
};

/// The tops of spans, grouped so that each is within `tolerance` of its patch's.
struct Patches {
    std::vector<PatchTop> tops;
    std::vector<std::uint32_t> of_span; ///< `nothing` for a top that is in no patch.
    double tolerance = 0;
    std::size_t least_cells = 1; ///< Of ground that is worth keeping.
};

/// Unless the options fix the tolerance, it is raised above the noise, and until the patches are few enough to plan on.
[[nodiscard]] Patches patches_of(const Columns& columns, const SurfaceOptions& options);

} // namespace bridge3d::surfaces
