// A relaxation in which nothing is ever lost. Every approximation here errs towards the robot, so that failing to
// reach the goal is a proof.
#include "planner/explain/explain.hpp"
#include "planner/guidance/measures.hpp"

#include <bridge3d/booleans.hpp>

#include <map>
#include <set>

namespace bridge3d {
namespace {

constexpr double allowance = 20 * tolerance;

/// A connected area that the robot might stand on: part of a surface, or the top of a block anywhere on a plane.
struct Layer {
    Polygon area;
    Box bounds;
    double low;
    double high;
    std::optional<SolidId> surface;
    bool reached = false;
    std::size_t layers_tried = 0;
    std::size_t blocks_tried = 0;
};

class Relaxation {
public:
    Relaxation(const Situation& start, const ManipReach& arm)
        : world_(start.world), robot_(world_.robot()), arm_(arm), start_(start.robot) {
        for (std::size_t index = 0; index < world_.scene().blocks.size(); ++index) {
            const BlockId block(index);
            if (world_.held() == block) {
                available_.emplace_back(block, world_.scene().blocks[index]);
            } else if (arm_.lifts(world_, block)) {
                waiting_.insert(block);
                movable_.insert(world_.solid_of(block));
            }
        }
    }

    bool goal_is_out_of_reach(const Deadline& deadline) {
        for (std::size_t index = 0; index < world_.solid_count() && !deadline.expired(); ++index) {
            add_surface(world_.solid(SolidId(index)));
        }
        for (std::size_t index = 0; index < layers_.size(); ++index) {
            if (layers_[index].surface == start_.on && distance(layers_[index].area, xy(start_.at)) <= allowance) {
                reach(index);
            }
        }
        for (std::size_t known = 0; known != layers_.size() + available_.size() + reached_.size();) {
            known = layers_.size() + available_.size() + reached_.size();
            // More layers are reached as this goes on.
            std::size_t next = 0;
            while (next < reached_.size()) {
                if (holds_goal(layers_[reached_[next]]) || deadline.expired()) {
                    return false;
                }
                spread_from(reached_[next++]);
            }
        }
        return !reached_.empty();
    }

private:
    void reach(std::size_t index) {
        layers_[index].reached = true;
        reached_.push_back(index);
        std::erase_if(waiting_, [&](BlockId block) {
            const Solid& solid = world_.solid(world_.solid_of(block));
            const double range = range_from(layers_[index], block, solid.bottom);
            const bool in_range = distance(layers_[index].bounds, bounds(solid.centre)) <= range &&
                                  distance(layers_[index].area, solid.centre) <= range;
            if (in_range) {
                available_.emplace_back(block, world_.scene().blocks[block.index()]);
            }
            return in_range;
        });
    }

    void spread_from(std::size_t from) {
        while (layers_[from].blocks_tried < available_.size()) {
            const auto& [block, shape] = available_[layers_[from].blocks_tried++];
            for (std::size_t plane = 0; plane < world_.scene().planes.size(); ++plane) {
                const Solid& solid = world_.solid(SolidId(plane));
                if (!raised_.contains({solid.id, shape.height}) && might_place(layers_[from], block, shape, solid)) {
                    raised_.insert({solid.id, shape.height});
                    add_layers(solid.footprint, solid.top + shape.height, solid.top + shape.height, std::nullopt);
                }
            }
        }
        while (layers_[from].layers_tried < layers_.size()) {
            const std::size_t to = layers_[from].layers_tried++;
            if (!layers_[to].reached && might_step(layers_[from], layers_[to])) {
                reach(to);
            }
        }
    }

    [[nodiscard]] bool holds_goal(const Layer& layer) const {
        const Goal& goal = world_.scene().goal;
        return layer.surface && distance(layer.area, xy(goal.at)) <= goal.radius + allowance &&
               is_among(world_.surfaces_under(goal.at), *layer.surface);
    }

    /// Negative if the block is out of reach at any distance. On a slope, the best of many heights and their spacing.
    [[nodiscard]] double range_from(const Layer& layer, BlockId block, double base) const {
        const int samples = layer.high > layer.low ? 64 : 0;
        double best = arm_.range(world_, block, base - std::clamp(base, layer.low, layer.high)).value_or(-unlimited);
        for (int i = 0; i <= samples && samples > 0; ++i) {
            const double z = layer.low + ((layer.high - layer.low) * i / samples);
            best = std::max(best, arm_.range(world_, block, base - z).value_or(-unlimited));
        }
        return best + allowance + ((layer.high - layer.low) / 16);
    }

    [[nodiscard]] bool might_place(const Layer& layer, BlockId block, const BlockShape& shape,
                                   const Solid& plane) const {
        // The centroid of a concave block may lie beside the plane.
        const double range = range_from(layer, block, plane.top) + (shape.inner_radius > 0 ? 0 : shape.outer_radius);
        return distance(layer.bounds, plane.bounds) <= range && shape.area <= area(plane.footprint) * (1 + 1e-3) &&
               shape.width <= least_width(plane.footprint.outline) + allowance &&
               distance(layer.area, plane.footprint) <= range;
    }

    /// What surely keeps the body out at every height from `low` to `high`. Its corners lie inside the true arcs.
    [[nodiscard]] std::vector<Polygon> walls(const Box& box, double low, double high, bool with_ramps) const {
        std::vector<Polygon> found;
        for (const Solid* solid : world_.near(box.grown(body_radius(robot_)))) {
            if (movable_.contains(solid->id) || solid->bottom >= low + robot_.height - allowance ||
                solid->top <= high + allowance || (solid->kind == SolidKind::ramp && !with_ramps)) {
                continue;
            }
            const Polygon over_belly = footprint_above(*solid, high + robot_.ground_clearance + allowance);
            const bool is_high = !over_belly.outline.empty();
            const double radius = is_high ? body_radius(robot_) : axis_radius;
            for (Polygon& wall : offset(is_high ? over_belly : footprint_above(*solid, high + allowance),
                                        (radius - allowance) / (1 + offset_excess))) {
                found.push_back(std::move(wall));
            }
        }
        return found;
    }

    void add_surface(const Solid& solid) {
        if (is_walkable(robot_, solid)) {
            add_layers(solid.footprint, solid.lowest_top, solid.top, solid.id);
        }
    }

    void add_layers(const Polygon& footprint, double low, double high, std::optional<SolidId> surface) {
        for (Polygon& part : subtract(footprint, walls(bounds(footprint.outline), low, high, true))) {
            const Box box = bounds(part.outline);
            layers_.push_back({std::move(part), box, low, high, surface});
        }
    }

    /// A step lies within the hull of its two areas, and within one of the cells into which the walls cut that hull.
    [[nodiscard]] bool might_step(const Layer& from, const Layer& to) const {
        const double gap = robot_.max_gap + allowance;
        if (to.low - from.high > robot_.max_step + allowance || from.low - to.high > robot_.max_drop + allowance ||
            distance(from.bounds, to.bounds) > gap) {
            return false;
        }
        const Segment link = shortest_link(from.area, to.area);
        if ((link.b - link.a).norm() > gap) {
            return false;
        }
        const auto walls_in = [&](const Box& box) {
            return walls(box, std::max(from.low, to.low), std::max(from.high, to.high), false);
        };
        const std::vector<Polygon> nearest = walls_in(bounds(link));
        if (std::none_of(nearest.begin(), nearest.end(),
                         [&](const Polygon& wall) { return distance(wall, link) <= 0; })) {
            return true;
        }
        Ring corners = from.area.outline;
        corners.insert(corners.end(), to.area.outline.begin(), to.area.outline.end());
        const Box zone = common_part(from.bounds.grown(gap), to.bounds.grown(gap));
        const std::vector<Polygon> barriers = walls_in(zone);
        for (const Polygon& room : intersect({convex_hull(corners), {}}, {{rectangle(zone), {}}})) {
            for (const Polygon& cell : subtract(room, barriers)) {
                if (come_within(intersect(cell, {from.area}), intersect(cell, {to.area}), gap)) {
                    return true;
                }
            }
        }
        return false;
    }

    static bool come_within(const std::vector<Polygon>& these, const std::vector<Polygon>& those, double gap) {
        return std::any_of(these.begin(), these.end(), [&](const Polygon& one) {
            return std::any_of(those.begin(), those.end(),
                               [&](const Polygon& other) { return distance(one, other) <= gap; });
        });
    }

    const World& world_;
    const Robot& robot_;
    const ManipReach& arm_;
    Stance start_;
    std::set<SolidId> movable_;
    std::set<BlockId> waiting_; ///< Can be lifted, but are not in reach yet.
    std::vector<std::pair<BlockId, BlockShape>> available_;
    std::set<std::pair<SolidId, double>> raised_; ///< The planes that have a layer for blocks of a height.
    std::vector<Layer> layers_;
    std::vector<std::size_t> reached_;
};

} // namespace

bool proves_infeasible(const Situation& start, const Roles& roles, const Deadline& deadline) {
    return roles.navigation.keeps_scene_rules(start.world) &&
           Relaxation(start, roles.manipulation).goal_is_out_of_reach(deadline.within(deadline.seconds_left() / 4));
}

} // namespace bridge3d
