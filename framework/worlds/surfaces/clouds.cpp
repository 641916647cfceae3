// A point cloud as columns: the ground that was seen, and all else as obstacles.
#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "worlds/surfaces/cloud_obstacles.hpp"

#include <fmt/format.h>

namespace bridge3d::surfaces {
namespace {

/// Ground is solid all the way down, unless there was seen to be room under it.
Columns columns_of(const Ground& ground, const Floors& floors, std::vector<SolidSpan> obstacles) {
    Columns columns(ground.grid);
    const auto first = sort_by_cell(obstacles, ground.grid.count(), [](const SolidSpan& span) { return span.cell; });
    std::vector<std::pair<SolidSpan, bool>> parts; // Of one column, with whether each is an obstacle.
    for (Cell cell = 0; cell < ground.grid.count(); ++cell) {
        parts.clear();
        for (std::uint32_t span = first[cell]; span < first[cell + 1]; ++span) {
            parts.emplace_back(obstacles[span], true);
        }
        ground.for_each_in(cell, [&](const GroundLayer& layer) {
            const bool is_ceiling = floors.is_ceiling(layer);
            bool floats = is_ceiling;
            ground.for_each_in(cell, [&](const GroundLayer& other) {
                floats = floats || (other.height < layer.height && (other.is_seen || floors.overhangs(layer)));
            });
            if (!is_ceiling || floors.is_in_reach(ground.samples[layer.sample])) {
                const auto thickness = static_cast<float>(ground.limits.tolerance);
                parts.emplace_back(SolidSpan{floats ? layer.height - thickness : all_the_way_down, layer.height, cell},
                                   is_ceiling);
            }
        });
        std::ranges::sort(parts, {}, [](const auto& part) { return part.first.low; });
        const std::size_t before = columns.spans.size();
        for (const auto& [span, is_obstacle] : parts) {
            if (columns.spans.size() == before || span.low - columns.spans.back().high >= ground.limits.headroom) {
                columns.spans.push_back(span);
                columns.is_obstacle.push_back(is_obstacle);
            } else if (span.high > columns.spans.back().high) {
                columns.spans.back().high = span.high;
                columns.is_obstacle.back() = is_obstacle;
            }
        }
    }
    columns.index();
    return columns;
}

/// A cell at a drop or a hole is only partly ground. It is left out; or if it is raised, it becomes an obstacle.
void erode_edges(Columns& columns, const Floors& floors, const GroundLimits& limits) {
    std::vector<SolidSpan> kept;
    std::vector<bool> is_obstacle;
    kept.reserve(columns.spans.size());
    for (std::uint32_t index = 0; index < columns.spans.size(); ++index) {
        SolidSpan span = columns.spans[index];
        const bool is_edge = !columns.is_obstacle[index] && !std::ranges::all_of(columns.grid.around, [&](Cell step) {
            return std::ranges::any_of(columns.in(span.cell + step), [&](const SolidSpan& beside) {
                return beside.high >= span.high - limits.step && beside.low <= span.high + limits.step;
            });
        });
        if (is_edge) {
            const Vec2 place = (columns.grid.middle(span.cell).array() - 1) * columns.grid.size;
            if (span.high <= floors.lowest_near(place.cast<float>()) + limits.step) {
                continue;
            }
            span.high = std::max(span.low, span.high - static_cast<float>(limits.tolerance));
        }
        kept.push_back(span);
        is_obstacle.push_back(is_edge || columns.is_obstacle[index]);
    }
    columns.spans = std::move(kept);
    columns.is_obstacle = std::move(is_obstacle);
    columns.index();
}

/// Throws `InputError` if the cloud is too coarse or too noisy to show this robot its ground.
GroundLimits limits_for(const Sampling& sampling, const Robot& robot) {
    // No cloud can show a trench that is narrower than its spacing. Such gaps are trusted only while they are small.
    const double trusted = std::min(0.6, std::max(1.5 * robot.max_gap, 2 * robot.radius / 3));
    const double longest = std::max(std::min(robot.max_gap, 1.0),
                                    std::min({1.25 * sampling.spacing, 1.75 * sampling.fine_spacing, trusted}));
    const double step = least_barrier(robot);
    if (sampling.fine_spacing > longest) {
        throw InputError(
            fmt::format("the cloud is too coarse for this robot: the points of its floor are about {} apart, "
                        "and a hole that the robot falls into could hide between them. Save the map with "
                        "voxels of at most {}, or give a robot with a larger --max-gap",
                        io::rounded(sampling.fine_spacing, 2), io::rounded(longest / 1.5, 2)));
    }
    // Ground is within three standard deviations of its plane, and those of a foot and a top must not overlap. A
    // sole that is wider than a stride lies on both at once, so its many samples show a rise through more noise.
    const double deviations = robot.foot_radius >= robot.max_gap ? 4 : 6;
    if (deviations * sampling.noise > step) {
        throw InputError(fmt::format("the cloud is too noisy for this robot: the heights of its floor scatter by {}, "
                                     "which could hide a rise of over {}. Smooth the map, or give a robot with a "
                                     "--max-step of at least {}",
                                     io::rounded(sampling.noise, 3), io::rounded(step, 3),
                                     io::rounded((deviations + 1) * sampling.noise, 3)));
    }
    return {.step = step,
            .gradient = std::tan(robot.max_slope),
            .tolerance = std::min(std::max(step / 6, 3 * sampling.noise), step / 2),
            .noise = sampling.noise,
            .longest = longest,
            .spacing = sampling.fine_spacing,
            .headroom = least_gap(robot),
            .harmless = std::min(2 * robot.foot_radius, robot.max_gap)};
}

} // namespace

Surfaces surfaces_of_cloud(std::vector<Vec3> points, const SurfaceOptions& options) {
    constexpr std::size_t fewest_points = 10;
    if (points.size() < fewest_points || points.size() > io::limits::points) {
        throw InputError(fmt::format("the cloud has {} points that are finite and in range, and needs from {} to {}",
                                     points.size(), fewest_points, io::limits::points));
    }
    options.progress("Sorting points");
    const Samples samples(std::move(points), least_gap(options.robot));
    const Sampling sampling = samples.sampling();
    const GroundLimits limits = limits_for(sampling, options.robot);
    constexpr double usual_cells = 2e6;
    const double usual = std::max({0.02, sampling.fine_spacing / 8, std::sqrt(sampling.area / usual_cells)});
    const CellGrid grid =
        samples.grid(std::clamp(options.resolution.value_or(usual), usual / 2, std::max(usual, limits.longest / 4)));
    options.progress("Finding ground");
    const Ground ground = ground_of(samples, grid, limits);
    const Floors floors(ground, options);
    CloudObstacles obstacles = obstacles_of(ground, floors, options.robot);
    Columns columns = columns_of(ground, floors, std::move(obstacles.spans));
    erode_edges(columns, floors, limits);
    columns.base = samples.corner.z();
    columns.has_part_cells = false;
    columns.step = limits.step;
    constexpr double roughest_ramp = 0.009; // A smooth ramp comes out this rough from voxels of 0.05.
    columns.least_tolerance = std::max({limits.tolerance, limits.step / 4, roughest_ramp});
    columns.most_tolerance = limits.step / 2;
    Surfaces surfaces = surfaces_of_columns(columns, options);
    surfaces.outliers = samples.remote + obstacles.outliers;
    if (const double sparse = std::max(sampling.fine_spacing, floors.sparse_spacing);
        limits.longest > options.robot.max_gap || sparse > std::max(limits.step / 2, 0.15)) {
        surfaces.warnings.push_back(
            fmt::format("on some of its floor the points are {} apart, so a hole or an obstacle "
                        "of about that size may not show; to be sure of those that stop this "
                        "robot, scan from nearer, or save the map with smaller voxels",
                        io::rounded(sparse, 2)));
    }
    if (10 * sampling.noise > limits.step) {
        surfaces.warnings.push_back(fmt::format(
            "the heights of its floor scatter by {}, which is much for a max-step of {}, "
            "so noise may have become obstacles, and a step that is nearly too high may bar the way; smooth the map",
            io::rounded(sampling.noise, 3), io::rounded(limits.step, 3)));
    }
    return surfaces;
}

} // namespace bridge3d::surfaces
