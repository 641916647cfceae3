#include "planner/guidance/abstraction.hpp"

#include "planner/moves/stances.hpp"

namespace bridge3d::planner {
namespace {

/// On a grid of half the robot's reach.
std::uint64_t with_cell(std::uint64_t key, const World& world, const Vec2& point) {
    const Vec2 cell = (2 * point / typical_reach(world.robot())).array().round() + 0.0;
    return hashed(hashed(key, cell.x()), cell.y());
}

} // namespace

std::uint64_t abstract_state_of(Task& task, const Situation& now) {
    const Terrain terrain(now.world);
    const std::vector<RegionId> reached = regions_reached(terrain, now.robot);
    std::uint64_t sum = 0;
    for (const RegionId region : reached) {
        const bool is_whole = terrain.regions(region.surface).size() == 1;
        sum += now.world.block_of(region.surface)
                   ? 0
                   : hashed(region.surface.index(), is_whole ? 0.0 : std::round(std::log2(area(terrain.area(region)))));
    }
    for (const BlockId block : task.blocks) {
        const Solid& solid = block_solid(now.world, block);
        const bool is_reached = std::ranges::count(reached, solid.id, &RegionId::surface) > 0;
        std::uint64_t key =
            hashed(hashed(task.materials.kind(block), solid.bottom), is_reached ? solid.top : -solid.top);
        for (const AreaId floor :
             task.ground.floors_near(task.ground.area_for(solid.footprint), now.world.robot().max_gap / 2)) {
            key += hashed(1, floor.index());
        }
        // Which way a block can be pushed next depends on just where it is.
        sum += hashed(key, task.materials.lifts(block)
                               ? 0.0
                               : std::round(solid.centre.x() / now.world.robot().max_gap) +
                                     (1e6 * std::round(solid.centre.y() / now.world.robot().max_gap)));
    }
    return sum;
}

std::vector<std::uint64_t> block_tops_reached(const Situation& now) {
    std::vector<std::uint64_t> tops;
    for (const RegionId region : regions_reached(Terrain(now.world), now.robot)) {
        if (const Solid& solid = now.world.solid(region.surface); solid.kind == SolidKind::block) {
            tops.push_back(with_cell(hashed(3, solid.top), now.world, solid.centre));
        }
    }
    return tops;
}

std::uint64_t spot_of(Task& task, const World& world, BlockId block) {
    const Solid& solid = block_solid(world, block);
    return with_cell(hashed(hashed(4, task.materials.kind(block)), solid.bottom), world, solid.centre);
}

} // namespace bridge3d::planner
