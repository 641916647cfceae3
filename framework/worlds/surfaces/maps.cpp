// Elevation maps and occupancy maps, which are grids already.
#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "worlds/surfaces/columns.hpp"
#include "worlds/surfaces/regions.hpp"

#include <fmt/format.h>

namespace bridge3d::surfaces {

using scan::Occupancy;
using scan::OccupancyMap;

namespace {

/// Calls `visit` with each connected component of the cells that are marked, for as long as it returns true.
template <class Steps, class Visit>
bool for_each_component(std::vector<std::uint8_t> marks, const Steps& steps, const Visit& visit) {
    std::vector<Cell> component;
    for (Cell seed = 0; seed < marks.size(); ++seed) {
        if (marks[seed] == 0) {
            continue;
        }
        component = {seed};
        marks[seed] = 0;
        for (std::size_t next = 0; next < component.size(); ++next) {
            for (const Cell step : steps) {
                if (const Cell cell = component[next] + step; marks[cell] != 0) {
                    marks[cell] = 0;
                    component.push_back(cell);
                }
            }
        }
        if (!visit(component)) {
            return false;
        }
    }
    return true;
}

/// The map with cells twice as large. Each is the least free of the four that it replaces.
OccupancyMap coarser(const OccupancyMap& map) {
    OccupancyMap coarse{(map.columns + 1) / 2, (map.rows + 1) / 2, {}, 2 * map.resolution, map.origin, map.yaw};
    coarse.cells.assign(coarse.columns * coarse.rows, Occupancy::free);
    for (std::size_t row = 0; row < 2 * coarse.rows; ++row) {
        for (std::size_t column = 0; column < 2 * coarse.columns; ++column) {
            Occupancy& cell = coarse.cells[(row / 2 * coarse.columns) + (column / 2)];
            cell = std::max(cell, row < map.rows && column < map.columns ? map.cells[(row * map.columns) + column]
                                                                         : Occupancy::unknown);
        }
    }
    return coarse;
}

/// Rays miss some cells of open floor. Those that are no wider than `widest`, and touch no wall, become known.
void fill_specks(const CellGrid& grid, const std::vector<std::uint8_t>& walls, double widest,
                 std::vector<std::uint8_t>& known) {
    std::vector<std::uint8_t> unknown(grid.count());
    for (Cell cell = 0; cell < grid.count(); ++cell) {
        unknown[cell] = known[cell] == 0 && grid.is_inner(cell) ? 1 : 0;
    }
    for_each_component(std::move(unknown), grid.around, [&](const std::vector<Cell>& cells) {
        Box box;
        const bool is_speck = std::ranges::all_of(cells, [&](Cell cell) {
            box.include(grid.middle(cell));
            return (std::max(box.max_x - box.min_x, box.max_y - box.min_y) + 1) * grid.size <= widest + tolerance &&
                   std::ranges::all_of(
                       grid.around, [&](Cell step) { return grid.is_inner(cell + step) && walls[cell + step] == 0; });
        });
        for (const Cell cell : std::span(cells).first(is_speck ? cells.size() : 0)) {
            known[cell] = 1;
        }
        return true;
    });
}

/// Empty if there would be more solids or corners than a scene can hold.
std::optional<Surfaces> floors_and_walls(const OccupancyMap& map, const Robot& robot) {
    constexpr std::size_t most_floor_corners = 4'000;
    const CellGrid grid(map.columns, map.rows, map.resolution, map.origin, map.yaw);
    std::vector<std::uint8_t> known(grid.count());
    std::vector<std::uint8_t> walls(grid.count());
    for (std::size_t row = 0; row < map.rows; ++row) {
        for (std::size_t column = 0; column < map.columns; ++column) {
            const Occupancy cell = map.cells[(row * map.columns) + column];
            known[grid.inner(column, row)] = cell != Occupancy::unknown ? 1 : 0;
            walls[grid.inner(column, row)] = cell == Occupancy::occupied ? 1 : 0;
        }
    }
    // The robot cannot fall into a hole that its sole or its step spans.
    fill_specks(grid, walls, std::min(robot.radius / 2, std::max(robot.foot_radius, robot.max_gap)), known);
    Outliner outliner(grid);
    Surfaces result{.accuracy = {.edge_error = Outliner::max_deviation * grid.size, .cell = grid.size}};
    std::size_t corners = 0;
    const auto add = [&](std::vector<Polygon> footprints, const Slab& like) {
        for (Polygon& footprint : footprints) {
            corners += corner_count(footprint);
            result.slabs.emplace_back(like).footprint = std::move(footprint);
        }
        return result.slabs.size() < io::limits::solids * 4 / 5 && corners < io::limits::vertices * 4 / 5;
    };
    const Slab wall{.bottom = 0, .anchor = {0, 0, std::max(2.0, robot.height + robot.max_step)}, .walkable = false};
    const auto add_wall = [&](const std::vector<Cell>& cells) { return add(outliner.cover(cells), wall); };
    // The floor runs on under the walls, which spares it a hole for each.
    const auto add_floor = [&](const std::vector<Cell>& cells) {
        const auto free = std::ranges::count_if(cells, [&](Cell cell) { return walls[cell] == 0; });
        return free < 4 || add(outliner.outline(cells, [](Cell, Cell) { return 0; }, most_floor_corners), {});
    };
    std::size_t components = 0;
    const bool fits =
        for_each_component(walls, grid.around, [&](const auto&) { return ++components < io::limits::solids / 2; }) &&
        for_each_component(walls, grid.around, add_wall) && for_each_component(std::move(known), grid.sides, add_floor);
    return fits ? std::optional(std::move(result)) : std::nullopt;
}

} // namespace

Surfaces surfaces_of_occupancy(OccupancyMap map, const SurfaceOptions& options) {
    if (std::ranges::find(map.cells, Occupancy::free) == map.cells.end()) {
        throw InputError("no cell of the map is free; check its negate, mode and free_thresh");
    }
    for (;; map = coarser(map)) {
        options.progress("Outlining");
        if (auto surfaces = floors_and_walls(map, options.robot)) {
            return std::move(*surfaces);
        }
    }
}

Surfaces surfaces_of_heights(const HeightMap& map, const SurfaceOptions& options) {
    if (map.heights.size() != map.columns * map.rows || map.heights.size() > io::limits::map_cells) {
        throw InputError(fmt::format("a height map needs one height for each of its cells, of which {} are the limit",
                                     io::limits::map_cells));
    }
    const double extent = map.resolution * static_cast<double>(std::max(map.columns, map.rows));
    if (!(map.resolution >= 1e-4) || !io::is_position(with_z(map.origin, extent))) {
        throw InputError("the map's resolution is below 0.0001, or its size or origin is out of range");
    }
    Columns columns(CellGrid(map.columns, map.rows, map.resolution, map.origin, map.yaw));
    columns.has_part_cells = false;
    columns.least_tolerance = 1.25 * map.precision;
    columns.base = unlimited;
    for (const float height : map.heights) {
        columns.base = io::is_coordinate(height) ? std::min<double>(columns.base, height) : columns.base;
    }
    columns.spans.reserve(map.heights.size());
    for (std::size_t row = 0; row < map.rows; ++row) {
        for (std::size_t column = 0; column < map.columns; ++column) {
            if (const float height = map.heights[(row * map.columns) + column]; io::is_coordinate(height)) {
                columns.spans.push_back(
                    {all_the_way_down, static_cast<float>(height - columns.base), columns.grid.inner(column, row)});
            }
        }
    }
    if (columns.spans.empty()) {
        throw InputError("the height of every cell is unknown");
    }
    columns.index();
    return surfaces_of_columns(columns, options);
}

} // namespace bridge3d::surfaces
