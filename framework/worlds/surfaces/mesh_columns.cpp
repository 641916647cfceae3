// Triangles as columns.
#include "worlds/surfaces/columns.hpp"
#include "worlds/surfaces/hull.hpp"

#include <Eigen/Geometry>

namespace bridge3d::surfaces {
namespace {

/// The part of a triangle that lies in one cell.
struct Fragment {
    SolidSpan span;
    int enters; ///< Going up through the middle of the cell: 1 into a solid, -1 out of it.
};

/// A triangle, or a convex part of one, in cells across and in lengths up.
struct ConvexFace {
    std::array<Vec3, 8> corners;
    std::size_t count = 0;

    /// Where `sign` times a coordinate is at least `sign` times `at`.
    [[nodiscard]] ConvexFace beyond(int axis, double at, double sign) const {
        ConvexFace kept;
        for (std::size_t i = 0; i < count && kept.count + 1 < corners.size(); ++i) {
            const Vec3& a = corners[i];
            const Vec3& b = corners[i + 1 < count ? i + 1 : 0];
            const double from = sign * (a[axis] - at);
            const double to = sign * (b[axis] - at);
            if (from >= 0) {
                kept.corners[kept.count++] = a;
            }
            if (from * to < 0) {
                kept.corners[kept.count++] = a + (b - a) * (from / (from - to));
            }
        }
        return kept;
    }
    [[nodiscard]] ConvexFace slice(int axis, std::size_t index) const {
        return beyond(axis, static_cast<double>(index) - graze, 1)
            .beyond(axis, static_cast<double>(index) + 1 + graze, -1);
    }
    [[nodiscard]] std::pair<double, double> range(int axis) const {
        std::pair found{unlimited, -unlimited};
        for (std::size_t i = 0; i < count; ++i) {
            found = {std::min(found.first, corners[i][axis]), std::max(found.second, corners[i][axis])};
        }
        return found;
    }
    /// The first and the last row or column that it does more than graze.
    [[nodiscard]] std::pair<std::size_t, std::size_t> index_range(int axis, std::size_t total) const {
        const auto [low, high] = range(axis);
        const auto index = [&](double at) {
            return static_cast<std::size_t>(std::clamp(at, 0.0, static_cast<double>(total - 1)));
        };
        return std::minmax({index(low + graze), index(high - graze)});
    }

    static constexpr double graze = 1e-3;
};

void add_fragments(const ConvexFace& triangle, bool is_closed, const CellGrid& grid, std::vector<Fragment>& fragments) {
    const Vec3& a = triangle.corners[0];
    const Vec3& b = triangle.corners[1];
    const Vec3& c = triangle.corners[2];
    const Vec3 normal = (b - a).cross(c - a);
    const bool is_gentle = xy(normal).norm() < std::abs(normal.z()) * grid.size;
    const double up = normal.z() > 0 ? 1 : -1;
    const auto [lowest, highest] = triangle.range(2);
    const auto [first_row, last_row] = triangle.index_range(1, grid.rows - 2);
    for (std::size_t row = first_row; row <= last_row; ++row) {
        const ConvexFace strip = first_row == last_row ? triangle : triangle.slice(1, row);
        const auto [first, last] = strip.index_range(0, grid.columns - 2);
        for (std::size_t column = first; column <= last && strip.count > 0; ++column) {
            // A little off the middle, so that it lies on no edge of a regular mesh.
            const Vec2 middle(static_cast<double>(column) + 0.500'013'7, static_cast<double>(row) + 0.500'007'1);
            const auto is_left = [&](const Vec3& from, const Vec3& to) {
                return up * cross(xy(to - from), middle - xy(from)) > 0;
            };
            const bool crosses = is_closed && is_left(a, b) && is_left(b, c) && is_left(c, a);
            std::pair<double, double> heights;
            if (is_gentle) {
                heights.first = heights.second =
                    std::clamp(a.z() - (xy(normal).dot(middle - xy(a)) / normal.z()), lowest, highest);
            } else {
                heights = (first == last ? strip : strip.slice(0, column)).range(2);
            }
            if (heights.first <= heights.second) {
                fragments.push_back(
                    {{static_cast<float>(heights.first), static_cast<float>(heights.second), grid.inner(column, row)},
                     crosses ? -static_cast<int>(up) : 0});
            }
        }
    }
}

/// The direction of the largest upright face, and the area of all faces seen from above.
std::pair<double, double> yaw_and_area(const Mesh& mesh) {
    Vec2 largest = Vec2::Zero();
    double covered = 0;
    for (const auto& triangle : mesh.triangles) {
        const Vec3 normal = normal_of(mesh, triangle);
        covered += std::abs(normal.z()) / 2;
        if (xy(normal).squaredNorm() > std::max(largest.squaredNorm(), 1e4 * normal.z() * normal.z())) {
            largest = xy(normal);
        }
    }
    return {std::atan2(largest.y(), largest.x()), covered};
}

} // namespace

Columns columns_of_mesh(const Mesh& mesh, std::size_t closed, const SurfaceOptions& options) {
    const auto [yaw, covered] = yaw_and_area(mesh);
    const Vec3 pivot = mesh.vertices[mesh.triangles.front()[0]];
    const Eigen::Matrix3d unturn = Eigen::AngleAxisd(-yaw, Vec3::UnitZ()).toRotationMatrix();
    Eigen::AlignedBox3d box;
    double edges = 0;
    for (const auto& triangle : mesh.triangles) {
        for (std::size_t i = 0; i < 3; ++i) {
            box.extend(unturn * (mesh.vertices[triangle[i]] - pivot));
            edges += xy(mesh.vertices[triangle[i]] - mesh.vertices[triangle[(i + 1) % 3]]).norm() / 2;
        }
    }
    const Vec2 extent = xy(box.sizes());
    const double cells = options.resolution ? 3e7 : std::max(4e6 * options.share, 4e4);
    const double finest = std::max({std::sqrt(std::max(covered, extent.prod() / 2) / cells),
                                    4 * extent.maxCoeff() / cells, edges / std::max(2 * cells, 1e7)});
    const double size = std::max(options.resolution.value_or(0.02), finest);
    const Vec2 counts = ((extent / size).array() - ConvexFace::graze).ceil().max(1);
    Columns columns({static_cast<std::size_t>(counts.x()), static_cast<std::size_t>(counts.y()), size,
                     xy(pivot) + rotated(xy(box.min()), yaw), yaw});
    columns.base = pivot.z() + box.min().z();

    std::vector<Fragment> fragments;
    for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
        ConvexFace triangle;
        for (const std::uint32_t corner : mesh.triangles[index]) {
            const Vec3 own = (unturn * (mesh.vertices[corner] - pivot)) - box.min();
            triangle.corners[triangle.count++] = with_z(xy(own) / size, own.z());
        }
        add_fragments(triangle, index < closed, columns.grid, fragments);
    }
    const auto first =
        sort_by_cell(fragments, columns.grid.count(), [](const Fragment& part) { return part.span.cell; });
    const double gap = least_gap(options.robot);
    for (Cell cell = 0; cell < columns.grid.count(); ++cell) {
        const std::span<Fragment> own(fragments.data() + first[cell], fragments.data() + first[cell + 1]);
        std::ranges::sort(own, [](const Fragment& a, const Fragment& b) { return a.span.low < b.span.low; });
        int depth = 0;
        for (const Fragment& fragment : own) {
            if (&fragment != own.data() && (depth > 0 || fragment.span.low - columns.spans.back().high < gap)) {
                columns.spans.back().high = std::max(columns.spans.back().high, fragment.span.high);
            } else {
                columns.spans.push_back(fragment.span);
            }
            depth += fragment.enters;
        }
    }
    columns.index();
    return columns;
}

} // namespace bridge3d::surfaces
