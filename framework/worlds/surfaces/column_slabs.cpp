// Outlines the patches of ground, and the obstacles that remain.
#include "worlds/surfaces/obstacle_groups.hpp"
#include "worlds/surfaces/regions.hpp"

#include <map>
#include <numbers>
#include <utility>

namespace bridge3d::surfaces {
namespace {

constexpr std::size_t most_ground_corners = 1'000;
/// A corner costs the planner much more on a slope.
constexpr std::size_t most_sloped_corners = 200;

class SlabMaker {
public:
    SlabMaker(const Columns& columns, const SurfaceOptions& options)
        : columns_(columns), grid_(columns.grid), options_(options), patches_(patches_of(columns, options)),
          outliner_(grid_), flush_(2 * patches_.tolerance),
          overlap_(std::max(1, static_cast<int>(4 * patches_.tolerance / grid_.size))) {
        obstacle_tops_.reserve(columns.spans.size());
        for (const SolidSpan& span : columns.spans) {
            obstacle_tops_.push_back(span.high);
        }
    }

    Surfaces make() && {
        options_.progress("Outlining");
        std::vector<SpanList> members(patches_.tops.size());
        for (std::uint32_t span = 0; span < columns_.spans.size(); ++span) {
            if (patches_.of_span[span] != nothing) {
                members[patches_.of_span[span]].push_back(span);
            }
        }
        std::vector<SpanList> grounds(members.size());
        for (std::uint32_t patch = 0; patch < members.size(); ++patch) {
            grounds[patch] = ground_of(patch, members[patch]);
        }
        if (columns_.step == 0) {
            merge_risers(members);
        } else {
            find_interior();
        }
        for (std::uint32_t patch = 0; patch < members.size(); ++patch) {
            if (!grounds[patch].empty()) {
                add_patch(patch, members[patch], grounds[patch]);
            }
        }
        keep_barriers();
        for (const auto& [spans, bottom, top] : group_obstacles(columns_, patches_, obstacle_tops_, options_)) {
            add_obstacle(outliner_.cover(cells_of(spans)), bottom, top);
        }
        Accuracy& accuracy = result_.accuracy;
        accuracy.tolerance = patches_.tolerance;
        accuracy.cell = grid_.size;
        accuracy.edge_error =
            (Outliner::max_deviation + (columns_.has_part_cells ? std::numbers::sqrt2 : 0)) * grid_.size;
        return std::move(result_);
    }

private:
    [[nodiscard]] double height_of(std::uint32_t patch, Cell cell) const {
        return patches_.tops[patch].over(grid_, cell);
    }

    /// Whether the ground goes on from a cell into its neighbour, or meets something there that rises.
    [[nodiscard]] bool continues(std::uint32_t patch, Cell from, Cell into) const {
        const auto [low, high] = std::minmax({height_of(patch, from), height_of(patch, into)});
        const std::span<const SolidSpan> spans = columns_.in(into);
        return std::ranges::any_of(spans, [&, least = low - std::max(flush_, columns_.step), most = high + flush_](
                                              const auto& span) { return span.high >= least && span.low <= most; });
    }

    /// The spans of a patch whose cells are wholly ground. A patch that has too few of them is dissolved.
    SpanList ground_of(std::uint32_t patch, SpanList& members) {
        const PatchTop& top = patches_.tops[patch];
        const bool is_steep = std::atan(top.slope.norm() / grid_.size) > options_.robot.max_slope;
        SpanList ground;
        for (const std::uint32_t span : members) {
            const Cell cell = columns_.spans[span].cell;
            if (!(columns_.has_part_cells || is_steep) || std::ranges::all_of(grid_.around, [&](Cell step) {
                    const std::uint32_t other = columns_.nearest(cell + step, columns_.spans[span].high);
                    return (other != nothing && patches_.of_span[other] == patch) ||
                           (!is_steep && continues(patch, cell, cell + step));
                })) {
                ground.push_back(span);
            }
        }
        if (ground.size() < patches_.least_cells) {
            for (const std::uint32_t span : std::exchange(members, {})) {
                patches_.of_span[span] = nothing;
            }
            return {};
        }
        // A rim is an obstacle, which cannot slope, so a sloped patch keeps all its cells.
        return top.is_level() ? ground : members;
    }

    /// Adds the riser of a step to the patch of its tread. As an obstacle it could be slightly higher, and bar the way.
    void merge_risers(std::vector<SpanList>& members) {
        std::vector<std::pair<std::uint32_t, std::uint32_t>> risers;
        for (std::uint32_t span = 0; span < columns_.spans.size(); ++span) {
            const SolidSpan& own = columns_.spans[span];
            std::uint32_t best = nothing;
            for (std::size_t i = 0; i < grid_.around.size() && patches_.of_span[span] == nothing; ++i) {
                const std::uint32_t other = columns_.nearest(own.cell + grid_.around[i], own.high);
                const std::uint32_t patch = other != nothing ? patches_.of_span[other] : nothing;
                if (patch != nothing && patches_.tops[patch].is_level() && patches_.tops[patch].height >= own.high &&
                    columns_.spans[other].low <= own.high + flush_ &&
                    (best == nothing || patches_.tops[patch].height < patches_.tops[best].height)) {
                    best = patch;
                }
            }
            if (best != nothing) {
                risers.emplace_back(span, best);
            }
        }
        for (const auto& [span, patch] : risers) {
            members[patch].push_back(span);
        }
    }

    /// Marks the ground that has no step, hole or obstacle within `overlap_` cells.
    void find_interior() {
        interior_.assign(columns_.spans.size(), true);
        SpanList front;
        for (std::uint32_t span = 0; span < columns_.spans.size(); ++span) {
            const auto [low, high, cell] = columns_.spans[span];
            if (patches_.of_span[span] != nothing &&
                std::ranges::any_of(grid_.sides, [&, top = high, at = cell](Cell step) {
                    const std::uint32_t other = columns_.nearest(at + step, top);
                    return other == nothing || !columns_.may_be_ground(other) ||
                           std::abs(columns_.spans[other].high - top) > flush_;
                })) {
                interior_[span] = false;
                front.push_back(span);
            }
        }
        for (int round = 0; round < overlap_; ++round) {
            for (const std::uint32_t span : std::exchange(front, {})) {
                for (const Cell step : grid_.around) {
                    const std::uint32_t other =
                        columns_.nearest(columns_.spans[span].cell + step, columns_.spans[span].high);
                    if (other != nothing && interior_[other]) {
                        interior_[other] = false;
                        front.push_back(other);
                    }
                }
            }
        }
    }

    [[nodiscard]] std::vector<Cell> cells_of(const SpanList& spans) const {
        std::vector<Cell> cells;
        cells.reserve(spans.size());
        for (const std::uint32_t span : spans) {
            cells.push_back(columns_.spans[span].cell);
        }
        return cells;
    }

    /// The bottom of a slab over the spans, which keeps any free space under them. What hangs lower becomes obstacles.
    double take_bottom(const SpanList& spans, double lowest_top) {
        std::vector<float> open;
        double bottom = unlimited;
        for (const std::uint32_t span : spans) {
            bottom = std::min<double>(bottom, columns_.spans[span].low);
            if (columns_.gap_under(span, options_) >= least_gap(options_.robot)) {
                open.push_back(columns_.spans[span].low);
            }
        }
        const double slack = patches_.tolerance;
        if (open.size() >= patches_.least_cells) {
            const double usual = quantile(open, 0.8);
            bottom = usual;
            for (const float low : open) {
                bottom = low >= usual - slack ? std::min<double>(bottom, low) : bottom;
            }
        }
        bottom = std::min(bottom, lowest_top - least_thickness);
        for (const std::uint32_t span : spans) {
            obstacle_tops_[span] =
                columns_.spans[span].low < bottom - tolerance ? static_cast<float>(bottom) : no_obstacle;
        }
        return bottom;
    }

    void add_patch(std::uint32_t patch, const SpanList& members, const SpanList& ground) {
        const PatchTop& top = patches_.tops[patch];
        double low = unlimited;
        double high = -unlimited;
        bool is_overhead = false;
        for (const std::uint32_t span : ground) {
            const double height = height_of(patch, columns_.spans[span].cell);
            low = std::min(low, height);
            high = std::max(high, height);
            result_.accuracy.height_error =
                std::max(result_.accuracy.height_error, std::abs(height - columns_.spans[span].high));
            is_overhead = is_overhead || ((options_.ground || !columns_.is_lowest(span)) &&
                                          columns_.gap_under(span, options_) >= options_.robot.height);
        }
        if (top.is_level()) {
            const double bottom = take_bottom(members, top.height);
            add_rim(patch, members, add_ground(patch, ground, bottom), bottom);
            return;
        }
        // A bottom is level, so a slope with room under it is cut into bands.
        const double band = is_overhead ? std::max(0.15, (high - low) / 12) : unlimited;
        std::map<int, SpanList> bands;
        for (const std::uint32_t span : ground) {
            bands[static_cast<int>((height_of(patch, columns_.spans[span].cell) - low) / band)].push_back(span);
        }
        for (const auto& [index, spans] : bands) {
            const double lowest = low + (index > 0 ? index * band : 0) - (2 * top.slope.norm());
            add_ground(patch, spans, take_bottom(spans, lowest));
        }
    }

    /// Returns the area that was added.
    double add_ground(std::uint32_t patch, const SpanList& spans, double bottom) {
        const PatchTop& top = patches_.tops[patch];
        const auto grows = [&](Cell inside, Cell outside) {
            if (!continues(patch, inside, outside)) {
                return !top.is_level() && columns_.step == 0 && (options_.ground || !columns_.in(outside).empty());
            }
            // A cell that was taken off the edge is no ground.
            return !top.is_level() || !columns_.has_part_cells || !grid_.is_inner(outside) ||
                   patches_.of_span[columns_.nearest(outside, top.height)] != patch ||
                   std::ranges::all_of(grid_.around,
                                       [&](Cell step) { return continues(patch, outside, outside + step); });
        };
        // Far from any edge, patches may overlap, which spares the planner many corners.
        const auto leeway = [&](Cell inside, Cell outside) {
            const bool is_interior =
                !interior_.empty() && interior_[columns_.nearest(inside, height_of(patch, inside))];
            return is_interior ? overlap_ : static_cast<int>(grows(inside, outside));
        };
        double covered = 0;
        for (Polygon& footprint :
             outliner_.outline(cells_of(spans), leeway, top.is_level() ? most_ground_corners : most_sloped_corners)) {
            covered += area(footprint);
            Slab slab{.footprint = std::move(footprint),
                      .anchor = with_z(grid_.in_world(top.at), columns_.base + top.height),
                      .slope = rotated(top.slope / grid_.size, grid_.yaw)};
            slab.bottom = std::min(columns_.base + bottom, slab.top_range().first - (least_thickness / 2));
            result_.slabs.push_back(std::move(slab));
        }
        return covered;
    }

    /// Outlining shrinks the ground, so an obstacle, the rim, fills the cells along its edge. The rim is slightly lower
    /// than the ground, so that a view can tell the two apart.
    void add_rim(std::uint32_t patch, const SpanList& members, double ground_area, double bottom) {
        const double top = patches_.tops[patch].height;
        const double whole_area = static_cast<double>(members.size()) * grid_.size * grid_.size;
        if (columns_.step > 0 || (!columns_.has_part_cells && std::abs(ground_area - whole_area) < tolerance)) {
            return;
        }
        std::vector<Cell> rim;
        for (const std::uint32_t span : members) {
            const Cell cell = columns_.spans[span].cell;
            const auto drops = [&](Cell step) {
                const std::span<const SolidSpan> beside = columns_.in(cell + step);
                if (beside.size() == 1 && patches_.of_span[columns_.first[cell + step]] == patch) {
                    return false;
                }
                const bool has_lower = beside.empty() ? options_.ground || top > options_.robot.max_step
                                                      : options_.ground || beside.front().high < top;
                return has_lower && !continues(patch, cell, cell + step);
            };
            if (patches_.of_span[span] == patch && std::ranges::none_of(grid_.around, drops)) {
                continue;
            }
            rim.push_back(cell);
            for (const Cell step : grid_.around) {
                if (const std::uint32_t other = columns_.nearest(cell + step, top);
                    other != nothing && patches_.of_span[other] == patch) {
                    rim.push_back(cell + step);
                }
            }
        }
        std::ranges::sort(rim);
        rim.erase(std::unique(rim.begin(), rim.end()), rim.end());
        add_obstacle(outliner_.cover(rim), bottom, top - (std::min(least_thickness, patches_.tolerance) / 2));
    }

    /// Where the patches are nearer in height than the data, a rise that stops the robot could become a step. There an
    /// obstacle along its upper edge keeps its height.
    void keep_barriers() {
        const double barrier = least_barrier(options_.robot);
        const auto reach = static_cast<int>(std::min(options_.robot.max_gap, 1.0) / grid_.size) + 1;
        const auto patch_of = [&](std::uint32_t span) { return span != nothing ? patches_.of_span[span] : nothing; };
        for (std::uint32_t span = 0; span < columns_.spans.size(); ++span) {
            const auto [low, high, cell] = columns_.spans[span];
            for (const Cell step : std::span(grid_.sides).first(patch_of(span) != nothing ? grid_.sides.size() : 0)) {
                Cell at = cell + step;
                std::uint32_t next = columns_.nearest(at, high);
                for (int far = 1; far < reach && patch_of(next) == nothing && grid_.is_inner(at); ++far) {
                    next = columns_.nearest(at += step, high);
                }
                if (patch_of(next) != nothing && high - columns_.spans[next].high > barrier + tolerance &&
                    height_of(patch_of(span), cell) - height_of(patch_of(next), at) <= barrier + tolerance) {
                    obstacle_tops_[span] =
                        static_cast<float>(height_of(patch_of(next), at) + high - columns_.spans[next].high);
                }
            }
        }
    }

    void add_obstacle(std::vector<Polygon> footprints, double bottom, double top) {
        for (Polygon& footprint : footprints) {
            result_.slabs.push_back({.footprint = std::move(footprint),
                                     .bottom = columns_.base + std::min(bottom, top - least_thickness),
                                     .anchor = {0, 0, columns_.base + top},
                                     .walkable = false});
        }
    }

    const Columns& columns_;
    const CellGrid& grid_;
    const SurfaceOptions& options_;
    Patches patches_;
    Outliner outliner_;
    double flush_;                     ///< Tops that differ by no more than this meet without a step.
    int overlap_;                      ///< How many cells a patch may overlap the next, in the interior.
    std::vector<bool> interior_;       ///< For each span, or empty.
    std::vector<float> obstacle_tops_; ///< For each span, the top of the part that is in no slab yet.
    Surfaces result_;
};

} // namespace

Surfaces surfaces_of_columns(const Columns& columns, const SurfaceOptions& options) {
    return SlabMaker(columns, options).make();
}

} // namespace bridge3d::surfaces
