#include "planner/guidance/task.hpp"

#include "planner/moves/pushes.hpp"

namespace bridge3d::planner {
namespace {

/// By heights alone.
double highest_foothold(const Situation& start) {
    const World& world = start.world;
    const double step = world.robot().max_step + tolerance;
    std::map<double, double> surfaces; // The highest top, by the lowest.
    std::set<double> heights;
    for (std::size_t index = 0; index < world.solid_count(); ++index) {
        const Solid& solid = world.solid(SolidId(index));
        if (solid.kind != SolidKind::obstacle) {
            double& top = surfaces.try_emplace(solid.lowest_top, solid.top).first->second;
            top = std::max(top, solid.top);
        }
        if (const std::optional<BlockId> block = world.block_of(solid.id)) {
            if (is_sloped(solid) || can_stack(world) || world.robot().can_flip) {
                return unlimited;
            }
            heights.insert(world.shape(*block).height);
        }
    }
    double level = start.robot.at.z();
    for (double before = -unlimited; std::exchange(before, level) < level;) {
        for (auto surface = surfaces.begin(); surface != surfaces.end() && surface->first <= level + step; ++surface) {
            const auto over = heights.upper_bound(level + step - surface->second);
            level = std::max(level, surface->second + (over == heights.begin() ? 0 : *std::prev(over)));
        }
    }
    return level;
}

} // namespace

Task::Task(const Situation& start, const ManipReach& manipulation, Focus focus, Caps& search_caps)
    : arm(manipulation), caps(search_caps), blocks(focus_on(start, focus)),
      ground(start.world, solids, focus.any_block), materials(start.world, arm, ground, blocks) {}

std::vector<BlockId> Task::focus_on(const Situation& start, Focus focus) {
    const World& world = start.world;
    solids = world.solids();
    std::erase_if(solids, [&](SolidId id) { return world.solid(id).kind == SolidKind::obstacle; });
    if (focus.climbable) {
        // A block may be put out of the way on a floor that the robot only reaches up to.
        const double highest =
            highest_foothold(start) +
            std::max(world.robot().max_step, solids.size() < focus.count / 4 ? typical_reach(world.robot()) : 0) +
            tolerance;
        std::erase_if(solids, [&](SolidId id) { return !world.block_of(id) && world.solid(id).lowest_top > highest; });
    }
    // Blocks and fixed surfaces are counted apart, so that clutter hides no ground.
    if (solids.size() > focus.count) {
        const Segment line{xy(start.robot.at), xy(world.scene().goal.at)};
        sort_by(solids, [&](SolidId id) { return distance(world.solid(id).footprint, line); });
        std::array<std::size_t, 2> counts{};
        is_whole =
            std::erase_if(solids, [&](SolidId id) { return ++counts[world.block_of(id) ? 1 : 0] > focus.count; }) == 0;
        std::sort(solids.begin(), solids.end());
    }
    if (!is_whole) {
        caps.reached.insert(caps.solids.name);
    }
    std::vector<BlockId> found;
    for (const BlockId block : block_ids(world)) {
        const SolidId id = world.solid_of(block);
        if (world.held() == block) {
            solids.insert(std::ranges::lower_bound(solids, id), id);
        }
        if (std::ranges::binary_search(solids, id)) {
            found.push_back(block);
        }
    }
    return found;
}

Bridges& Task::bridges_of(const std::vector<BlockId>& at_hand) {
    std::vector<std::size_t> counts(materials.tiers().size());
    for (const BlockId block : at_hand) {
        for (const Face& face : materials.faces(block)) {
            if (face.tier) {
                ++counts[face.tier->index()];
            }
        }
    }
    if (const auto known = bridges_.find(counts); known != bridges_.end()) {
        return known->second;
    }
    const World& world = ground.bare();
    return bridges_.try_emplace(counts, world, ground, materials, Stock(world, materials, counts, caps), caps)
        .first->second;
}

bool Task::can_move(const World& world, BlockId block) {
    if (materials.lifts(block) || materials.faces(block).empty()) {
        return materials.lifts(block);
    }
    const auto [known, is_new] = has_lanes_.try_emplace(ground.area_for(block_solid(world, block).footprint));
    if (is_new) {
        known->second = !lanes_of(ground.bare().placed(block, world.pose(block)), block, true).empty();
    }
    return known->second;
}

std::optional<double> Task::range(BlockId block, double rise) {
    const auto [known, is_new] = ranges_.try_emplace(hashed(block.index(), rise));
    return is_new ? known->second = arm.range(ground.bare(), block, rise) : known->second;
}

bool Task::in_range(const Bank& from, BlockId block, AreaId area, double base) {
    const double rise = base - from.nearest_height(base);
    if (!materials.lifts(block)) {
        return std::abs(rise) <= tolerance &&
               ground.apart(from.area, area, 2 * body_radius(ground.bare().robot())) < unlimited;
    }
    const std::optional<double> most = range(block, rise);
    return most && ground.apart(from.area, area, *most) < unlimited;
}

} // namespace bridge3d::planner
