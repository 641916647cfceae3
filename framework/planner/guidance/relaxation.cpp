#include "planner/guidance/relaxation.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

#include <ranges>

namespace bridge3d::planner {
namespace {

/// Whether a block is near an edge of what it rests on, or a fixed solid beside it.
bool is_near_an_edge(const World& world, const Solid& block, double within) {
    bool is_near = false;
    const Box around = block.bounds.grown(within);
    for (const Solid* other : world.near(around)) {
        if (other->kind != SolidKind::block && other->top >= block.bottom - tolerance) {
            for_each_edge(other->footprint, [&](const Segment& edge) {
                is_near = is_near || (bounds(edge).overlaps(around) && distance(block.footprint, edge) <= within);
            });
        }
    }
    return is_near;
}

} // namespace

Relaxation::Relaxation(Task& task, const Situation& now, const Target& target)
    : places(task, now.world), supplies(now.world.scene().blocks.size()), task_(task), world_(now.world),
      robot_(world_.robot()) {
    facts.reserve(places.size() + task.blocks.size());
    achievers.reserve(4 * places.size());
    for (const PlaceId id : places.ids()) {
        const Place& place = places[id];
        facts.push_back({FactKind::place, place.surface, place.bank, place.outline, world_.block_of(place.surface)});
    }
    for (const PlaceId place : places.at_target(target)) {
        goals_.push_back(place.index());
    }
    note_blocks(target);
    if (const std::optional<PlaceId> start = places.of(now.robot)) {
        facts[start->index()].cost = 0;
        spread();
        count_back();
    }
}

void Relaxation::note_blocks(const Target& target) {
    const double passage = (2.1 * body_radius(robot_)) + axis_radius;
    const Vec3& end = target.goal.at;
    for (const BlockId block : task_.blocks) {
        Supply& supply = supplies[block.index()];
        const Solid& solid = block_solid(world_, block);
        supply.can_move = task_.can_move(world_, block);
        if (world_.held() == block) {
            supply.at = 0;
            continue;
        }
        supply.over = blocks_on(world_, solid.id);
        // A counterweight waits for the blocks beside it that can be taken.
        if (const Verdict holds = supply.over.empty() ? check_uncovered(world_, block) : Verdict()) {
            supply.over = blocks_on(world_, *holds->solid);
            std::erase_if(supply.over, [&](BlockId other) { return check_uncovered(world_, other).has_value(); });
            supply.can_move = supply.can_move && !supply.over.empty();
        }
        for (std::size_t next = 0; next < supply.over.size(); ++next) {
            for (const BlockId higher : blocks_on(world_, world_.solid_of(supply.over[next]))) {
                if (!is_among(supply.over, higher)) {
                    supply.over.push_back(higher);
                }
            }
        }
        const bool hides_goal = !target.includes && distance(solid.footprint, xy(end)) <= passage &&
                                solid.top > end.z() && solid.bottom < end.z() + robot_.height;
        const std::optional<SolidId> plane = supply.can_move ? plane_under(world_, solid) : std::nullopt;
        const std::optional<AreaId> floor = plane ? task_.ground.area_at(*plane, solid.centre) : std::nullopt;
        const bool fills_floor = floor && task_.ground[*floor].size < 3 * area(solid.footprint);
        const std::vector<const Solid*> nearby = world_.near(solid.bounds.grown(passage));
        supply.stands_free = !hides_goal && !fills_floor && !is_near_an_edge(world_, solid, passage) &&
                             std::ranges::none_of(nearby, [&](const Solid* other) {
                                 return other->kind == SolidKind::block && other != &solid;
                             });
        if (floor && !supply.stands_free) {
            supply.cleared_fact = facts.size();
            if (hides_goal && std::abs(solid.bottom - end.z()) <= tolerance) {
                goals_.push_back(facts.size());
            }
            facts.push_back({FactKind::cleared,
                             *plane,
                             {*floor, solid.bottom, solid.bottom},
                             task_.ground.area_for(solid.footprint),
                             block});
        }
    }
}

/// Elsewhere, a block's top leads to nothing that the floor around it does not.
bool Relaxation::is_near_a_gap(const Solid& block) {
    const double within = (3 * robot_.max_gap) + diameter(block.footprint.outline);
    double tallest = 0;
    for (const Tier& tier : task_.materials.tiers()) {
        tallest = std::max(tallest, tier.height);
    }
    const double highest = block.top + (static_cast<double>(robot_.max_stack) * tallest) + robot_.max_step + tolerance;
    std::vector<PlaceId> nearby;
    for (const Solid* other : world_.near(block.bounds.grown(within))) {
        const std::optional<BlockId> id = world_.block_of(other->id);
        if (id && other->bottom > block.bottom + tolerance && supplies[id->index()].at == never &&
            supplies[id->index()].can_move) {
            return true;
        }
        for (const PlaceId place : places.on(other->id)) {
            if (!id && other->lowest_top <= highest && !is_among(nearby, place)) {
                nearby.push_back(place);
            } else if (id && is_among(goals_, place.index())) {
                return true;
            }
        }
    }
    const auto is_unreached = [&](PlaceId place) { return facts[place.index()].cost > 0; };
    const auto is_far = [&](PlaceId place) {
        return task_.ground.apart(task_.ground.area_for(block.footprint), places[place].outline, within) == unlimited;
    };
    if (nearby.size() > 1 && std::ranges::any_of(nearby, is_unreached)) {
        std::erase_if(nearby, is_far);
    }
    return nearby.size() > 1 && std::ranges::any_of(nearby, is_unreached);
}

void Relaxation::find_bases() {
    std::ranges::copy_if(task_.blocks, std::back_inserter(bases_), [&](BlockId block) {
        return world_.held() != block && is_near_a_gap(block_solid(world_, block));
    });
    for (std::size_t next = 0; next < bases_.size(); ++next) {
        const Solid& base = block_solid(world_, bases_[next]);
        for (const Solid* other : world_.near(base.bounds.grown(robot_.max_gap))) {
            if (const std::optional<BlockId> block = world_.block_of(other->id); block && !is_among(bases_, *block)) {
                bases_.push_back(*block);
            }
        }
    }
}

void Relaxation::spread() {
    Bridges* bridges = nullptr;
    std::size_t bridged = 0;
    std::optional<std::size_t> block_count;
    while (level_ <= (goal ? facts[*goal].cost : never - 1)) {
        for (std::size_t index = 0; index < facts.size(); ++index) {
            if (facts[index].cost == level_ && !facts[index].is_settled) {
                settle(index);
            }
        }
        if (goal && level_ == 0) {
            return;
        }
        if (level_ == 0) {
            find_bases();
        }
        std::vector<BlockId> at_hand;
        std::ranges::copy_if(task_.blocks, std::back_inserter(at_hand),
                             [&](BlockId block) { return supplies[block.index()].at <= level_; });
        // With more blocks, there are more bridges from everywhere.
        if (std::exchange(block_count, at_hand.size()) != at_hand.size()) {
            Bridges* const more = &task_.bridges_of(at_hand);
            bridged = std::exchange(bridges, more) == more ? bridged : 0;
        }
        for (; bridged < settled.size(); ++bridged) {
            // Once it is at the goal, only the steps that are no more moves are still of interest.
            if (!goal || facts[settled[bridged]].kind != FactKind::place) {
                bridge_from(settled[bridged], *bridges);
            }
        }
        int next = never;
        for (const Fact& fact : facts) {
            next = fact.is_settled ? next : std::min(next, fact.cost);
        }
        for (const Supply& supply : supplies) {
            next = supply.at > level_ ? std::min(next, supply.at) : next;
        }
        level_ = next;
    }
}

/// Goes on over the steps that need no move.
void Relaxation::settle(std::size_t index) {
    facts[index].is_settled = true;
    std::size_t next = settled.size();
    for (settled.push_back(index); next < settled.size(); ++next) {
        const std::size_t from = settled[next];
        if (!goal && is_among(goals_, from)) {
            goal = from;
        }
        take_blocks_in_reach(from);
        if (facts[from].kind != FactKind::place) {
            continue;
        }
        const auto is_wanted = [&](PlaceId to) { return facts[to.index()].cost >= std::max(level_, 1); };
        for (const PlaceId to : places.steps_from(PlaceId(from), is_wanted)) {
            add({from, to.index(), level_});
            if (!std::exchange(facts[to.index()].is_settled, true)) {
                settled.push_back(to.index());
            }
        }
    }
}

void Relaxation::take_blocks_in_reach(std::size_t index) {
    const Fact& from = facts[index];
    const Bank bank{from.outline, from.bank.low, from.bank.high};
    Cutoff::count(task_.blocks.size());
    for (const BlockId block : task_.blocks) {
        Supply& supply = supplies[block.index()];
        if (supply.at < never || !supply.can_move) {
            continue;
        }
        const Solid& solid = block_solid(world_, block);
        const auto is_in_reach = [&] {
            if (!task_.materials.lifts(block)) {
                return task_.in_range(bank, block, task_.ground.area_for(solid.footprint), solid.bottom);
            }
            const auto range = task_.range(block, solid.bottom - bank.nearest_height(solid.bottom));
            const Area& area = task_.ground[bank.area];
            return range && distance(area.bounds, bounds(solid.centre)) <= *range &&
                   distance(area.shape, solid.centre) <= *range;
        };
        if (from.kind == FactKind::pick ? from.block == block : from.block != block && is_in_reach()) {
            supply.at = level_ + static_cast<int>(supply.over.size());
            supply.from = index;
        }
    }
}

bool Relaxation::in_range(BlockId block, AreaId area, double base) const {
    return std::ranges::any_of(settled, [&](std::size_t index) {
        const Fact& from = facts[index];
        return from.cost == 0 && (from.bank.area != area || !from.block) &&
               task_.in_range({from.outline, from.bank.low, from.bank.high}, block, area, base);
    });
}

void Relaxation::add(const Achiever& achiever) {
    Fact& target = facts[achiever.to];
    if (achiever.start + achiever.moves < target.cost) {
        target.cost = achiever.start + achiever.moves;
        target.best_achiever = achievers.size();
    }
    achievers.push_back(achiever);
}

bool Relaxation::could_use(const Achiever& achiever, BlockId block) const {
    const Column* column = facts[achiever.to].column;
    return std::ranges::any_of(task_.materials.faces(block), [&](const Face& face) {
        return face.tier && achiever.bridge.last != nullptr &&
               (achiever.bridge.uses(*face.tier) > 0 || (column != nullptr && is_among(column->tiers, *face.tier)));
    });
}

/// An achiever that waits for blocks makes a goal of wherever they come in reach.
void Relaxation::count_back() {
    if (!goal) {
        return;
    }
    for (const std::size_t index : goals_) {
        facts[index].to_go = 0;
    }
    const int total = facts[*goal].cost;
    for (bool changed = true; std::exchange(changed, false);) {
        const auto lower = [&](std::size_t index, int to_go) {
            changed = changed || to_go < facts[index].to_go;
            facts[index].to_go = std::min(facts[index].to_go, to_go);
        };
        for (std::size_t index = achievers.size(); index-- > 0;) {
            const Achiever& achiever = achievers[index];
            if (facts[achiever.to].to_go == never) {
                continue;
            }
            if (const int to_go = through(achiever) - facts[achiever.from].cost; to_go < facts[achiever.from].to_go) {
                facts[achiever.from].next_achiever = index;
                lower(achiever.from, to_go);
            }
            if (through(achiever) != total || achiever.start <= facts[achiever.from].cost) {
                continue;
            }
            for (const BlockId block : task_.blocks) {
                if (Supply& supply = supplies[block.index()];
                    supply.at == achiever.start && could_use(achiever, block)) {
                    supply.is_awaited = true;
                    lower(supply.from, total - facts[supply.from].cost);
                }
            }
        }
    }
}

} // namespace bridge3d::planner
