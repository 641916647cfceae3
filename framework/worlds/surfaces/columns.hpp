#pragma once

#include "worlds/surfaces/outliner.hpp"
#include "worlds/surfaces/surfaces.hpp"

#include <cmath>
#include <span>

// A heightfield of solid spans, as in Recast. Meshes, clouds and height maps are all converted to it first.
namespace bridge3d::surfaces {

inline constexpr std::uint32_t nothing = UINT32_MAX;
inline constexpr float all_the_way_down = -std::numeric_limits<float>::infinity();

/// Heights are above `Columns::base`.
struct SolidSpan {
    float low;
    float high;
    Cell cell;
};

struct Columns {
    explicit Columns(const CellGrid& cells) : grid(cells) {}

    CellGrid grid;
    double base = 0;
    double least_tolerance = 0;
    double most_tolerance = unlimited;
    /// Above 0 if the edges of the ground are eroded already, and need no rim. Ground may overhang a step up to this.
    double step = 0;
    std::vector<bool> is_obstacle;    ///< For each span, whether its top is no ground. Empty if any may be.
    bool has_part_cells = true;       ///< A cell at an edge may be only partly solid.
    std::vector<SolidSpan> spans;     ///< In order of cell, and then of height.
    std::vector<std::uint32_t> first; ///< For each cell, where its spans begin; and then their count.

    /// Fills `first`.
    void index() {
        first.assign(grid.count() + 1, 0);
        for (const SolidSpan& span : spans) {
            ++first[span.cell + 1];
        }
        for (Cell cell = 0; cell < grid.count(); ++cell) {
            first[cell + 1] += first[cell];
        }
    }

    [[nodiscard]] std::span<const SolidSpan> in(Cell cell) const {
        return {spans.data() + first[cell], spans.data() + first[cell + 1]};
    }

    /// The span of a cell whose top is nearest to a height, or `nothing`.
    [[nodiscard]] std::uint32_t nearest(Cell cell, double height) const {
        std::uint32_t span = first[cell];
        const std::uint32_t end = first[cell + 1];
        while (span + 1 < end && spans[span].high + spans[span + 1].high < 2 * height) {
            ++span;
        }
        return span < end ? span : nothing;
    }

    [[nodiscard]] bool may_be_ground(std::uint32_t span) const { return is_obstacle.empty() || !is_obstacle[span]; }
    [[nodiscard]] bool is_lowest(std::uint32_t span) const { return span == first[spans[span].cell]; }
    /// The height of the free space under a span.
    [[nodiscard]] double gap_under(std::uint32_t span, const SurfaceOptions& options) const {
        return spans[span].low - (is_lowest(span) ? options.ground.value_or(base) - base : spans[span - 1].high);
    }
};

/// Gaps lower than this are taken as solid.
[[nodiscard]] inline double least_gap(const Robot& robot) { return std::clamp(robot.height / 2, 0.02, 0.25); }

/// A greater rise stops the robot, and is never smoothed away.
[[nodiscard]] inline double least_barrier(const Robot& robot) { return std::max(robot.max_step, 0.02); }

/// How far the height of ground may be off, unless the user or the noise says otherwise.
[[nodiscard]] inline double usual_tolerance(const Robot& robot) { return std::clamp(robot.max_step / 4, 0.004, 0.03); }

/// Sorts items by their cells, each of which is below `cells`. Returns where each cell's begin, and then their count.
template <class Item, class CellOf>
std::vector<std::uint32_t> sort_by_cell(std::vector<Item>& items, std::size_t cells, const CellOf& cell_of) {
    std::vector<std::uint32_t> first(cells + 2);
    for (const Item& item : items) {
        ++first[cell_of(item) + 2];
    }
    for (std::size_t cell = 2; cell < first.size(); ++cell) {
        first[cell] += first[cell - 1];
    }
    std::vector<Item> sorted(items.size());
    for (const Item& item : items) {
        sorted[first[cell_of(item) + 1]++] = item;
    }
    items = std::move(sorted);
    first.pop_back();
    return first;
}

/// The value that this share of the values is below; 0 if there are none.
template <class Number> [[nodiscard]] double quantile(std::vector<Number> values, double share) {
    if (values.empty()) {
        return 0;
    }
    const auto at = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

/// The triangles as solid spans. Those before `closed` enclose solids, and the rest are sheets.
[[nodiscard]] Columns columns_of_mesh(const Mesh& mesh, std::size_t closed, const SurfaceOptions& options);

[[nodiscard]] Surfaces surfaces_of_columns(const Columns& columns, const SurfaceOptions& options);

} // namespace bridge3d::surfaces
