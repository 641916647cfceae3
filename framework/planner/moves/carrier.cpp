#include "planner/moves/carrier.hpp"

#include "planner/moves/measures.hpp"

namespace bridge3d::planner {

Carrier::Carrier(const Situation& now, BlockId block, const ManipReach& arm, double margin)
    : block_(block), arm_(arm), margin_(margin), widest_(widest_range(now.world, arm, block)),
      lifted_(now.world.held() ? now.world : now.world.lifted(block)) {
    const Terrain terrain(now.world);
    const std::optional<RegionId> here = terrain.region_at(now.robot);
    if (!here || now.world.held().value_or(block) != block) {
        return;
    }
    if (now.world.held()) {
        grasps_.push_back({now.robot, *here});
        return;
    }
    if (check_uncovered(now.world, block)) {
        return;
    }
    const Solid& solid = block_solid(now.world, block);
    for (const RegionId region : regions_in_range(terrain, solid)) {
        const auto stance = handling_stance(terrain, arm, solid, region, {xy(now.robot.at), margin, &lifted()});
        const std::optional<RegionId> laden = stance ? lifted_.region_at(*stance) : std::nullopt;
        if (laden && grasp_for(*laden) == nullptr && terrain.connects(*here, region)) {
            grasps_.push_back({*stance, *laden});
        }
    }
}

std::vector<RegionId> Carrier::regions_in_range(const Terrain& terrain, const Solid& block) const {
    std::vector<const Solid*> surfaces = terrain.world().near(bounds(block.centre).grown(widest_));
    std::erase_if(surfaces, [&](const Solid* surface) {
        return surface->id == block.id ||
               distance(surface->bounds, bounds(block.centre)) > range_from(*surface, block.bottom);
    });
    std::ranges::sort(surfaces, {}, [&](const Solid* one) {
        return std::tuple(one->kind == SolidKind::block, std::abs(one->top - block.bottom), one->id);
    });
    std::vector<RegionId> regions;
    for (const Solid* surface : surfaces) {
        for (RegionId region{surface->id}; region.part < terrain.regions(surface->id).size(); ++region.part) {
            if (is_in_range(terrain, region, with_z(block.centre, block.bottom))) {
                regions.push_back(region);
            }
        }
    }
    return regions;
}

bool Carrier::is_in_range(const Terrain& terrain, RegionId region, const Vec3& centre) const {
    const Polygon& area = terrain.area(region);
    return (!area.holes.empty() && contains(area.outline, xy(centre))) ||
           distance(area, xy(centre)) <= range_from(terrain.world().solid(region.surface), centre.z());
}

double Carrier::range_from(const Solid& surface, double base) const {
    return planner::range_from(lifted(), arm_, surface, block_, base).value_or(-1);
}

const Carrier::Grasp* Carrier::grasp_for(RegionId region) const {
    const auto found =
        std::ranges::find_if(grasps_, [&](const Grasp& grasp) { return lifted_.connects(grasp.region, region); });
    return found == grasps_.end() ? nullptr : &*found;
}

bool Carrier::comes_near(const Vec3& centre) const {
    for (const Solid* surface : lifted().near(bounds(xy(centre)).grown(widest_))) {
        const bool is_close = distance(surface->bounds, bounds(xy(centre))) <= range_from(*surface, centre.z());
        const std::size_t parts = is_close ? lifted_.regions(surface->id).size() : 0;
        for (RegionId region{surface->id}; region.part < parts; ++region.part) {
            if (is_in_range(lifted_, region, centre) && grasp_for(region) != nullptr) {
                return true;
            }
        }
    }
    return false;
}

std::vector<Move> Carrier::moves_to(const World& placed, const Placement& to, bool only_one) const {
    const Terrain terrain(placed);
    const Solid& block = block_solid(placed, block_);
    std::vector<std::pair<RegionId, Move>> found;
    for (const RegionId region : regions_in_range(terrain, block)) {
        if (std::ranges::any_of(found,
                                [&](const auto& other) { return only_one || terrain.connects(other.first, region); })) {
            continue;
        }
        const auto drop = handling_stance(terrain, arm_, block, region, {origin(), margin_, &lifted()});
        const std::optional<RegionId> laden = drop ? lifted_.region_at(*drop) : std::nullopt;
        if (const Grasp* grasp = laden ? grasp_for(*laden) : nullptr) {
            std::erase_if(found, [&](const auto& other) { return terrain.connects(region, other.first); });
            found.emplace_back(region, Move{block_, grasp->stance, to, *drop});
        }
    }
    const auto moves = std::views::values(found);
    return {moves.begin(), moves.end()};
}

} // namespace bridge3d::planner
