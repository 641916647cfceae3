// Blocks in the way. Each is lifted in thought, alone and with the heap that it touches, to see what that opens.
#include "planner/guidance/stances.hpp"
#include "planner/guidance/survey.hpp"

#include <functional>

namespace bridge3d {
namespace {

using Spots = std::vector<SpotId>;

class OpeningFinder {
public:
    OpeningFinder(Survey& survey, const ManipReach& arm, const Box& focus)
        : survey_(survey), world_(survey.world), arm_(arm), focus_(focus),
          passing_width_((2.1 * body_radius(world_.robot())) + axis_radius) {}

    void run(const Deadline& deadline) {
        Spots suspects;
        for (std::size_t index = 0; index < survey_.places.size(); ++index) {
            if (survey_.places[index].block && !stands_free(survey_.solid(SpotId(index)))) {
                suspects.emplace_back(index);
            }
        }
        // Lifting a block in thought costs in step with the scene's size, so in a vast one only the nearest are.
        if (const std::size_t most = 400 * survey_.effort.focus() / world_.solid_count(); suspects.size() > most) {
            const Segment& way = survey_.way;
            std::stable_sort(suspects.begin(), suspects.end(), [&](SpotId a, SpotId b) {
                return distance(survey_.solid(a).footprint, way) < distance(survey_.solid(b).footprint, way);
            });
            suspects.resize(most);
        }
        for (const SpotId block : suspects) {
            if (!deadline.expired()) {
                examine({block});
            }
        }
        std::erase_if(suspects, [&](SpotId block) { return !survey_.movable.contains(*survey_.place(block).block); });
        while (!suspects.empty() && !deadline.expired()) {
            if (const Spots heap = take_heap(suspects); heap.size() > 1 && heap.size() <= survey_.effort.heap_size()) {
                examine(heap);
                examine_within(heap, deadline);
            }
        }
    }

private:
    using Test = std::function<bool(const Terrain&)>;

    [[nodiscard]] bool touch(const Solid& a, const Solid& b, double within) const {
        return distance(a.bounds, b.bounds) <= within && distance(a.footprint, b.footprint) <= within;
    }

    /// The robot can walk all round it, and it hides neither a step nor the goal.
    [[nodiscard]] bool stands_free(const Solid& block) const {
        const Robot& robot = world_.robot();
        if (distance(block.footprint, xy(world_.scene().goal.at)) <= passing_width_) {
            return false;
        }
        bool free = true;
        for (const Solid* other : world_.near(block.bounds.grown(robot.max_gap + passing_width_))) {
            if (other->id == block.id || other->top < block.bottom - tolerance) {
                continue;
            }
            if (other->top <= block.bottom + tolerance) {
                for_each_edge(other->footprint, [&](const Segment& edge) {
                    free = free && (!bounds(edge).grown(passing_width_).overlaps(block.bounds) ||
                                    distance(block.footprint, edge) > passing_width_);
                });
            } else {
                const bool overlooked = other->kind != SolidKind::block && other->lowest_top < block.top;
                free = free && !touch(block, *other, passing_width_ + (overlooked ? robot.max_gap : 0));
            }
        }
        return free;
    }

    /// Takes out the last block and all that the robot cannot pass between it and.
    [[nodiscard]] Spots take_heap(Spots& blocks) const {
        Spots heap{blocks.back()};
        blocks.pop_back();
        for (std::size_t next = 0; next < heap.size(); ++next) {
            std::erase_if(blocks, [&](SpotId block) {
                const bool joins = touch(survey_.solid(heap[next]), survey_.solid(block), passing_width_);
                if (joins) {
                    heap.push_back(block);
                }
                return joins;
            });
        }
        return heap;
    }

    [[nodiscard]] World without(const Spots& blocks) const {
        World world = world_;
        for (const SpotId block : blocks) {
            world = world.without(*survey_.place(block).block);
        }
        return world;
    }

    /// Puts blocks back, the furthest from `centre` first, as long as the test still holds.
    [[nodiscard]] Spots fewest(Spots gone, World world, const Vec2& centre, const Test& holds) const {
        std::stable_sort(gone.begin(), gone.end(), [&](SpotId a, SpotId b) {
            return (survey_.solid(a).centre - centre).norm() > (survey_.solid(b).centre - centre).norm();
        });
        for (std::size_t i = 0; i < gone.size() && gone.size() > 1;) {
            const BlockId block = *survey_.place(gone[i]).block;
            if (World restored = world.placed(block, world_.pose(block)); holds(Terrain(restored))) {
                world = std::move(restored);
                gone.erase(gone.begin() + static_cast<std::ptrdiff_t>(i));
            } else {
                ++i;
            }
        }
        return gone;
    }

    [[nodiscard]] std::optional<RegionId> region_of(const Terrain& terrain, SpotId spot) const {
        return terrain.region_at({survey_.place(spot).anchor, survey_.place(spot).surface});
    }

    /// The places that have grown into a region. One that blocks hid altogether becomes a new place.
    Spots spots_in(const Terrain& terrain, RegionId region) {
        Spots spots = survey_.by_surface[region.surface.index()];
        if (world_.block_of(region.surface)) {
            return spots;
        }
        const bool out_of_focus = spots.empty() && !Terrain(world_).regions(region.surface).empty();
        std::erase_if(spots, [&](SpotId spot) { return region_of(terrain, spot) != region; });
        if (spots.empty() && !out_of_focus) {
            spots.push_back(survey_.add_region(terrain, region, focus_));
        }
        return spots;
    }

    [[nodiscard]] bool joined(const Terrain& terrain, SpotId from, SpotId to) const {
        const std::optional<RegionId> origin = region_of(terrain, from);
        if (!origin) {
            return false;
        }
        if (to == survey_.goal) {
            const std::vector<Stance> goals = goal_stances(terrain);
            return std::any_of(goals.begin(), goals.end(),
                               [&](const Stance& goal) { return terrain.region_at(goal) == origin; });
        }
        const std::optional<RegionId> target = region_of(terrain, to);
        const std::vector<Passage>& exits = terrain.exits(origin->surface);
        return origin == target || std::any_of(exits.begin(), exits.end(), [&](const Passage& passage) {
                   return passage.from == origin && passage.to == target;
               });
    }

    /// Links one place of each group, unless some pair is linked already.
    void open(const Terrain& terrain, const Spots& gone, const Spots& origins, const Spots& targets) {
        for (const SpotId from : origins) {
            for (const SpotId to : targets) {
                if (from == to || survey_.linked(from, to, gone)) {
                    return;
                }
            }
        }
        if (!origins.empty() && !targets.empty()) {
            const SpotId from = origins.front();
            const SpotId to = targets.front();
            survey_.links.push_back({from, to,
                                     fewest(gone, terrain.world(), xy(survey_.place(to).anchor),
                                            [&](const Terrain& trial) { return joined(trial, from, to); })});
        }
    }

    void examine(const Spots& gone) {
        const Terrain terrain(without(gone));
        Box zone;
        double lowest = unlimited;
        for (const SpotId block : gone) {
            for (const Vec2& corner : survey_.solid(block).footprint.outline) {
                zone.include(corner);
            }
            lowest = std::min(lowest, survey_.solid(block).bottom);
        }
        zone = zone.grown(world_.robot().max_gap + passing_width_);
        const double climb = std::max({world_.robot().max_step, world_.robot().max_drop, world_.robot().height});
        for (const Solid* surface : terrain.world().near(zone)) {
            if (surface->top >= lowest - climb - tolerance) {
                examine_surface(terrain, gone, surface->id, zone);
            }
        }
        for (const Stance& goal : goal_stances(terrain)) {
            if (const auto region = zone.contains(xy(goal.at)) ? terrain.region_at(goal) : std::nullopt) {
                open(terrain, gone, spots_in(terrain, *region), {survey_.goal});
            }
        }
        if (gone.size() == 1) {
            for (const Solid* other : terrain.world().near(survey_.solid(gone.front()).bounds.grown(passing_width_))) {
                if (other->kind == SolidKind::block && !survey_.by_surface[other->id.index()].empty()) {
                    uncover(terrain, gone, survey_.by_surface[other->id.index()].front());
                }
            }
        }
    }

    /// Where blocks leave only scraps of a region, the whole of it becomes a place too, with its anchor under one.
    void add_if_mostly_hidden(const Terrain& terrain, const Spots& gone, RegionId region) {
        const Polygon& whole = terrain.area(region);
        const Solid& block = survey_.solid(gone.front());
        const double hidden = static_cast<double>(gone.size()) * area(block.footprint);
        if (signed_area(whole.outline) > 8 * hidden || !contains(whole, block.centre) ||
            std::abs(world_.solid(region.surface).top - block.bottom) > tolerance) {
            return;
        }
        const Spots scraps = spots_in(terrain, region);
        if (std::all_of(scraps.begin(), scraps.end(),
                        [&](SpotId scrap) { return 2 * area(survey_.place(scrap).area) < area(whole); })) {
            survey_.places[survey_.add_region(terrain, region, focus_).index()].anchor =
                with_z(block.centre, block.bottom);
        }
    }

    void examine_surface(const Terrain& terrain, const Spots& gone, SolidId surface, const Box& zone) {
        const std::size_t parts = world_.block_of(surface) ? 0 : terrain.regions(surface).size();
        for (std::uint32_t part = 0; part < parts; ++part) {
            add_if_mostly_hidden(terrain, gone, {surface, part});
            if (parts == 1 && survey_.by_surface[surface.index()].size() == 1) {
                break;
            }

            const Spots merged = spots_in(terrain, {surface, part});
            for (const SpotId from : merged) {
                for (const SpotId to : merged) {
                    open(terrain, gone, {from}, {to});
                }
            }
        }
        std::optional<std::pair<RegionId, RegionId>> last;
        for (const Passage& passage : terrain.exits(surface)) {
            if (zone.contains(xy(passage.leave)) && last != std::pair(passage.from, passage.to)) {
                last = {passage.from, passage.to};
                open(terrain, gone, spots_in(terrain, passage.from), spots_in(terrain, passage.to));
            }
        }
    }

    /// Blocks deep in a heap.
    void examine_within(const Spots& heap, const Deadline& deadline) {
        for (const SpotId block : heap) {
            Spots others = heap;
            std::erase(others, block);
            if (others.size() > 1 && !deadline.expired()) {
                uncover(Terrain(without(others)), others, block);
            }
        }
    }

    /// Adds the places from which a block can be picked once others are gone.
    void uncover(const Terrain& terrain, const Spots& gone, SpotId block) {
        const Solid& solid = survey_.solid(block);
        if (!survey_.movable.contains(*survey_.place(block).block)) {
            return;
        }
        for (const RegionId region : regions_in_reach(survey_, terrain, arm_, solid)) {
            for (const SpotId from : spots_in(terrain, region)) {
                const std::vector<Access>& known = survey_.place(block).access;
                if (std::any_of(known.begin(), known.end(), [&](const Access& access) {
                        return access.from == from && (access.blocked_by.empty() || gone.size() > 1);
                    })) {
                    continue;
                }
                Spots blockers = fewest(gone, terrain.world(), solid.centre, [&](const Terrain& trial) {
                    const std::optional<RegionId> stand = region_of(trial, from);
                    return stand && handling_stance(trial, arm_, solid, *stand, {solid.centre});
                });
                survey_.places[block.index()].access.push_back({from, std::move(blockers)});
            }
        }
    }

    Survey& survey_;
    World world_;
    const ManipReach& arm_;
    Box focus_;
    double passing_width_;
};

} // namespace

void add_openings(Survey& survey, const ManipReach& arm, const Box& focus, const Deadline& deadline) {
    OpeningFinder(survey, arm, focus).run(deadline);
}

} // namespace bridge3d
