#include "planner/proof/proof.hpp"

#include "planner/proof/counting.hpp"

namespace bridge3d::planner {
namespace {

using proof::Layers;

/// Each moved block that a plan stands on takes a move of its own. Empty if no layer at the goal is reached.
std::optional<std::size_t> fewest_stood_on(const Layers& relaxed) {
    std::vector<bool> is_done(relaxed.layers.size());
    std::deque<std::pair<std::size_t, std::size_t>> queue;
    for (const std::size_t start : relaxed.starts) {
        queue.emplace_back(start, 0);
    }
    while (!queue.empty()) {
        const auto [index, moves] = queue.front();
        queue.pop_front();
        const proof::Layer& from = relaxed.layers[index];
        if (from.holds_goal) {
            return moves;
        }
        if (is_done[index]) {
            continue;
        }
        is_done[index] = true;
        for (const std::size_t next : from.steps) {
            const bool is_moved = !relaxed.layers[next].surface;
            queue.emplace(is_moved ? queue.end() : queue.begin(), next, moves + (is_moved ? 1 : 0));
        }
        // Walls may cut the top of one block into several layers.
        for (std::size_t next = from.first;
             !from.surface && next < relaxed.layers.size() && relaxed.layers[next].first == from.first; ++next) {
            queue.emplace_front(next, moves);
        }
    }
    return std::nullopt;
}

bool is_too_ragged_to_be_quick(const World& world, Caps& caps) {
    std::size_t corners = 0;
    for (const SolidId id : ids_below<SolidId>(world.solid_count())) {
        for_each_edge(world.solid(id).footprint, [&](const Segment& /*edge*/) { ++corners; });
    }
    return caps.stops(caps.quick_corners, corners);
}

} // namespace

std::optional<std::size_t> proved_moves(const Situation& start, const Roles& roles, Caps& caps,
                                        const Deadline& deadline) {
    std::optional<std::size_t> proved = 0;
    // True once a coarser argument can add nothing.
    const auto settles = [&](Layers::Detail detail) {
        Layers relaxed(start, roles.manipulation, detail);
        if (!relaxed.spread(caps)) {
            return false;
        }
        const std::optional<std::size_t> stood_on = fewest_stood_on(relaxed);
        proved = stood_on ? std::max(stood_on, proved) : std::nullopt;
        const proof::Count count = proved ? count_blocks(relaxed, caps) : proof::Count{std::nullopt, true};
        proved = count.moves ? std::max(count.moves, proved) : std::nullopt;
        return count.is_complete;
    };
    finishes_by(deadline, [&] {
        return roles.navigation.keeps_scene_rules(start.world) &&
               (settles({}) || settles({.forgets_poses = true}) ||
                settles({.merges_kinds = true, .forgets_poses = true}));
    });
    return proved;
}

bool Possible::delivers(const World& world, const ManipReach& arm, BlockId block, const Goal& goal) const {
    return std::ranges::any_of(stood_on, [&](const proof::Extent& from) {
        const double low = goal.at.z() - from.high - proof::allowance;
        const double high = goal.at.z() - from.low + proof::allowance;
        const bool is_level = low <= world.robot().roughness && high >= -world.robot().roughness;
        return (is_level && world.robot().max_push > 0) ||
               (arm.lifts(world, block) &&
                distance(from.area, xy(goal.at)) <= proof::outer_range(world, arm, block, low, high) + goal.radius);
    });
}

std::optional<Possible> possible_for(const Situation& start, const Roles& roles, Caps& caps) {
    for (const bool merges_kinds : {false, true}) {
        Layers relaxed(start, roles.manipulation, {.merges_kinds = merges_kinds});
        if (roles.navigation.keeps_scene_rules(start.world) && relaxed.spread(caps)) {
            Possible possible{fewest_stood_on(relaxed).has_value()};
            for (const proof::Location& at : relaxed.locations) {
                if (at.is_left) {
                    possible.moved.push_back(*at.given);
                }
            }
            for (const proof::Layer& layer : relaxed.layers) {
                if (layer.is_reached) {
                    possible.stood_on.push_back(layer);
                }
            }
            return possible;
        }
    }
    return std::nullopt;
}

std::size_t quickly_proved_moves(const Situation& start, const Roles& roles, Caps& caps) {
    if (caps.stops(caps.quick_solids, start.world.solid_count()) || can_stack(start.world) ||
        !roles.navigation.keeps_scene_rules(start.world) || is_too_ragged_to_be_quick(start.world, caps)) {
        return 0;
    }
    Layers relaxed(start, roles.manipulation, {.sees_walls = false});
    return relaxed.spread(caps) ? fewest_stood_on(relaxed).value_or(0) : 0;
}

bool takes_a_move(const Situation& start, const Roles& roles, Caps& caps) {
    const World& world = start.world;
    if (world.held() || !roles.navigation.keeps_scene_rules(world)) {
        return world.held().has_value();
    }
    const auto is_cut_off = [&](bool sees_walls) {
        Layers still(start, roles.manipulation,
                     {.sees_walls = sees_walls, .moves_blocks = false, .merges_kinds = true});
        return still.spread(caps) && !fewest_stood_on(still);
    };
    return !is_too_ragged_to_be_quick(world, caps) && (is_cut_off(false) || is_cut_off(true));
}

} // namespace bridge3d::planner
