#include "worlds/surfaces/obstacle_groups.hpp"

#include "files/io/limits.hpp"

#include <fmt/format.h>

namespace bridge3d::surfaces {
namespace {

struct HeightInterval {
    double low = -unlimited;
    double high = unlimited;

    [[nodiscard]] HeightInterval intersection(const HeightInterval& other) const {
        return {std::max(low, other.low), std::min(high, other.high)};
    }
};

/// The heights that the bottom and the top of an obstacle may have, if it is to stand for some spans.
struct ObstacleHeights {
    HeightInterval bottom;
    HeightInterval top;

    [[nodiscard]] ObstacleHeights intersection(const ObstacleHeights& other) const {
        return {bottom.intersection(other.bottom), top.intersection(other.top)};
    }
    [[nodiscard]] bool is_possible() const { return bottom.low <= bottom.high && top.low <= top.high; }
};

struct ObstacleGrouper {
    const Columns& columns;
    const Patches& patches;
    const std::vector<float>& tops;
    const SurfaceOptions& options;

    /// A tall obstacle may be made higher than one that the robot could step over, but never reaches a floor above it.
    [[nodiscard]] ObstacleHeights heights_allowed(std::uint32_t span, double coarseness) const {
        const SolidSpan& own = columns.spans[span];
        const double top = tops[span];
        double foot = columns.is_lowest(span) ? top : columns.spans[span - 1].high;
        for (const Cell step : columns.grid.sides) {
            if (const std::span<const SolidSpan> beside = columns.in(own.cell + step); !beside.empty()) {
                foot = std::min<double>(foot, beside.front().high);
            }
        }
        foot = std::min(foot, std::isfinite(own.low) ? own.low : unlimited);
        const double slack = coarseness * 2 * patches.tolerance;
        ObstacleHeights heights{{own.low - slack, own.low},
                                {top, top + std::max(slack, coarseness * (top - foot - options.robot.max_step) / 2)}};
        if (top < own.high) {
            heights.top.high = std::min<double>(heights.top.high, own.high - patches.tolerance);
        } else if (span + 1 < columns.first[own.cell + 1]) {
            heights.top.high = std::min<double>(heights.top.high, columns.spans[span + 1].low);
        }
        // In a cloud, the face of a ledge is a few cells thick. Above the ledge, it would bar the way onto it.
        for (const Cell step : std::span(columns.grid.sides).first(columns.step > 0 ? columns.grid.sides.size() : 0)) {
            Cell at = own.cell;
            for (int far = 0; far < 4 && columns.grid.is_inner(at); ++far) {
                if (const std::uint32_t other = columns.nearest(at += step, top);
                    other != nothing && patches.of_span[other] != nothing && columns.spans[other].high > top) {
                    heights.top.high =
                        std::min(heights.top.high,
                                 patches.tops[patches.of_span[other]].over(columns.grid, at) - least_thickness);
                }
            }
        }
        heights.top.high = std::max(heights.top.high, top);
        if (columns.gap_under(span, options) < options.robot.height) {
            heights.bottom.low = columns.is_lowest(span) ? -unlimited : columns.spans[span - 1].low - slack;
        }
        // However coarse the groups are, ground keeps the headroom that the robot needs.
        for (std::uint32_t under = columns.first[own.cell]; under < span; ++under) {
            const double head = columns.spans[under].high + options.robot.height;
            if (patches.of_span[under] != nothing && columns.spans[under + 1].low >= head) {
                heights.bottom.low =
                    std::max(heights.bottom.low, std::min<double>(own.low, head + (2 * patches.tolerance)));
            }
        }
        return heights;
    }

    /// Neighbours share an obstacle for as long as one bottom and one top suit them all.
    [[nodiscard]] std::optional<std::vector<ObstacleGroup>> grouped(double coarseness, std::size_t most) const {
        std::vector<ObstacleGroup> groups;
        std::vector<bool> taken(tops.size());
        for (std::uint32_t seed = 0; seed < tops.size() && groups.size() <= most; ++seed) {
            if (taken[seed] || tops[seed] == no_obstacle) {
                continue;
            }
            SpanList spans{seed};
            ObstacleHeights heights = heights_allowed(seed, coarseness);
            taken[seed] = true;
            for (std::size_t next = 0; next < spans.size(); ++next) {
                for (const Cell step : columns.grid.around) {
                    const Cell cell = columns.spans[spans[next]].cell + step;
                    for (std::uint32_t other = columns.first[cell]; other < columns.first[cell + 1]; ++other) {
                        if (taken[other] || tops[other] == no_obstacle) {
                            continue;
                        }
                        if (const ObstacleHeights both = heights.intersection(heights_allowed(other, coarseness));
                            both.is_possible()) {
                            heights = both;
                            taken[other] = true;
                            spans.push_back(other);
                        }
                    }
                }
            }
            groups.push_back({std::move(spans), heights.bottom.high, heights.top.low});
        }
        return groups.size() <= most ? std::optional(std::move(groups)) : std::nullopt;
    }
};

} // namespace

std::vector<ObstacleGroup> group_obstacles(const Columns& columns, const Patches& patches,
                                           const std::vector<float>& tops, const SurfaceOptions& options) {
    constexpr std::size_t few = 2'000;
    constexpr std::size_t many = io::limits::solids / 2;
    for (const auto& [coarseness, most] : {std::pair{1.0, few}, {3.0, 2 * few}, {10.0, many}, {1e3, many}}) {
        if (auto groups = ObstacleGrouper{columns, patches, tops, options}.grouped(coarseness, most)) {
            return std::move(*groups);
        }
    }
    throw InputError(fmt::format(
        "it falls into more than {} obstacles, which is the limit; crop it, or give a larger --resolution", many));
}

} // namespace bridge3d::surfaces
