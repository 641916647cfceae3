#include "worlds/surfaces/outliner.hpp"

#include "worlds/surfaces/regions.hpp"

#include <cmath>

namespace bridge3d::surfaces {
namespace {

constexpr std::uint8_t in_set = 1U << 4U;

/// A corner of the cells' own outline, and how far inside the simplified one it may lie.
struct OutlineCorner {
    Vec2 at;
    double least;
    double most;
};

/// Douglas-Peucker simplification, with a separate bound on each side of the line for each corner.
Ring simplified(std::vector<OutlineCorner> points) {
    const auto by_place = [](const OutlineCorner& a, const OutlineCorner& b) { return a.at.sum() < b.at.sum(); };
    std::rotate(points.begin(), std::ranges::min_element(points, by_place), points.end());
    const std::size_t far = std::ranges::max_element(points, by_place) - points.begin();
    points.push_back(points.front());
    Ring ring;
    std::vector<std::pair<std::size_t, std::size_t>> pending{{far, points.size() - 1}, {0, far}};
    while (!pending.empty()) {
        const auto [from, to] = pending.back();
        pending.pop_back();
        const Vec2& start = points[from].at;
        const double length = (points[to].at - start).norm();
        const Vec2 along = length > 0 ? Vec2((points[to].at - start) / length) : Vec2::UnitX();
        double worst = tolerance;
        std::size_t split = from;
        for (std::size_t i = from + 1; i < to; ++i) {
            const OutlineCorner& point = points[i];
            const double inside = cross(along, point.at - start);
            const double ahead = along.dot(point.at - start);
            const double beyond = std::max({0.0, -ahead, ahead - length});
            const double excess = std::max({point.least - inside, inside - point.most,
                                            beyond > 0 ? std::hypot(beyond, inside) - Outliner::max_deviation : 0});
            if (excess > worst) {
                worst = excess;
                split = i;
            }
        }
        if (split == from) {
            ring.push_back(start);
        } else {
            pending.emplace_back(split, to);
            pending.emplace_back(from, split);
        }
    }
    return ring;
}

} // namespace

CellGrid::CellGrid(std::size_t inner_columns, std::size_t inner_rows, double cell_size, const Vec2& corner, double turn)
    : columns(static_cast<Cell>(inner_columns + 2)), rows(static_cast<Cell>(inner_rows + 2)), size(cell_size),
      yaw(turn), origin(corner - rotated({size, size}, yaw)), sides{1, columns, -1U, -columns},
      around{1, columns, -1U, -columns, columns + 1, columns - 1, -columns - 1, 1 - columns} {}

Ring Outliner::follow(Cell start, unsigned first_side, const Grows& grows) {
    static const std::array<Vec2, 4> side_ends{{{0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}, {0.5, -0.5}}};
    std::vector<OutlineCorner> points;
    Cell cell = start;
    unsigned side = first_side;
    int grew = grows(cell, cell + grid_.sides[side]);
    do {
        marks_[cell] |= static_cast<std::uint8_t>(1U << side);
        const Cell last_cell = cell;
        const unsigned last_side = side;
        const Cell ahead = cell + grid_.sides[(side + 1) % 4];
        if (marks_[ahead] == 0) {
            side = (side + 1) % 4;
        } else if (marks_[ahead + grid_.sides[side]] == 0) {
            cell = ahead;
        } else {
            cell = ahead + grid_.sides[side];
            side = (side + 3) % 4;
        }
        const int will_grow = grows(cell, cell + grid_.sides[side]);
        if (side != last_side || will_grow != grew) {
            const bool grows_here = grew > 0 || will_grow > 0;
            points.push_back({grid_.middle(last_cell) + side_ends[last_side], grows_here ? 0 : -max_deviation,
                              grows_here ? std::max(1, std::min(grew, will_grow)) * max_deviation : 0});
        }
        grew = will_grow;
    } while (cell != start || side != first_side);
    Ring ring = simplified(std::move(points));
    for (Vec2& corner : ring) {
        corner = grid_.in_world(corner);
    }
    return ring;
}

std::vector<Ring> Outliner::rings_around(const std::vector<Cell>& cells, const Grows& grows) {
    for (const Cell cell : cells) {
        marks_[cell] = in_set;
    }
    std::vector<Ring> rings;
    for (const Cell cell : cells) {
        for (unsigned side = 0; side < 4; ++side) {
            if (marks_[cell + grid_.sides[side]] == 0 && (marks_[cell] & (1U << side)) == 0) {
                if (Ring ring = follow(cell, side, grows); ring.size() >= 3) {
                    rings.push_back(std::move(ring));
                }
            }
        }
    }
    for (const Cell cell : cells) {
        marks_[cell] = 0;
    }
    return rings;
}

std::vector<Polygon> Outliner::outline(const std::vector<Cell>& cells, const Grows& grows, std::size_t most_corners) {
    const std::vector<Ring> rings = rings_around(cells, grows);
    std::size_t corners = 0;
    for (const Ring& ring : rings) {
        corners += ring.size();
    }
    if (corners <= most_corners) {
        return region_within_apart(rings);
    }
    Box box;
    for (const Cell cell : cells) {
        box.include(grid_.middle(cell));
    }
    const Vec2 low(box.min_x, box.min_y);
    const Vec2 extent = Vec2(box.max_x + 1, box.max_y + 1) - low;
    const double wanted = 1.5 * static_cast<double>(corners) / static_cast<double>(most_corners);
    const double side = std::min(std::sqrt(extent.prod() / wanted), extent.maxCoeff() / 2);
    const Vec2 counts = (extent / side).array().round().max(1);
    std::vector<std::vector<Cell>> tiles(static_cast<std::size_t>(counts.prod()));
    for (const Cell cell : cells) {
        const Vec2 tile = ((grid_.middle(cell) - low).cwiseProduct(counts).cwiseQuotient(extent)).array().floor();
        tiles[static_cast<std::size_t>((tile.y() * counts.x()) + tile.x())].push_back(cell);
    }
    std::vector<Polygon> polygons;
    for (const std::vector<Cell>& tile : tiles) {
        std::vector<Polygon> parts = outline(tile, grows, most_corners);
        std::ranges::move(parts, std::back_inserter(polygons));
    }
    return polygons;
}

std::vector<Polygon> Outliner::cover(const std::vector<Cell>& cells) {
    // A collision test costs as much as the corners of each solid whose bounds it meets.
    constexpr std::size_t most_wall_corners = 200;
    return outline(cells, [](Cell, Cell) { return 1; }, most_wall_corners);
}

} // namespace bridge3d::surfaces
