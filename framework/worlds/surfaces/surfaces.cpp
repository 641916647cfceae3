#include "worlds/surfaces/surfaces.hpp"

namespace bridge3d::surfaces {

std::pair<double, double> Slab::top_range() const {
    std::pair range{unlimited, -unlimited};
    for (const Vec2& corner : footprint.outline) {
        range = {std::min(range.first, height_at(corner)), std::max(range.second, height_at(corner))};
    }
    return range;
}

void Accuracy::include(const Accuracy& other) {
    tolerance = std::max(tolerance, other.tolerance);
    height_error = std::max(height_error, other.height_error);
    edge_error = std::max(edge_error, other.edge_error);
    cell = std::max(cell, other.cell);
}

void Surfaces::include(Surfaces other) {
    std::ranges::move(other.slabs, std::back_inserter(slabs));
    accuracy.include(other.accuracy);
    outliers += other.outliers;
    fills_underside = fills_underside || other.fills_underside;
}

} // namespace bridge3d::surfaces
