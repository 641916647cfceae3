// The achievers that bridges give from one fact of a relaxation.
#include "planner/guidance/relaxation.hpp"

#include "planner/moves/pushes.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::planner {

void Relaxation::bridge_from(std::size_t from, Bridges& bridges) {
    const Fact origin = facts[from];
    if (origin.kind == FactKind::pick ||
        (origin.kind == FactKind::place && origin.block && !is_among(bases_, *origin.block))) {
        return;
    }
    // Once the goal has a cost, only a bridge from the ground that the robot reaches may lead to a much longer plan.
    int most_moves = never;
    if (level_ > 0 || origin.block) {
        for (const std::size_t index : goals_) {
            most_moves = std::min(most_moves, facts[index].cost + 1);
        }
    }
    Bridges::PierTree& tree = bridges.tree_from(origin.bank, goal ? 0 : most_moves - level_);
    const double range = tree.range + body_radius(robot_);
    const bool stacks = can_stack(world_);
    std::vector<std::size_t> targets;
    targets.reserve(facts.size());
    std::size_t base_count = 0;
    for (const Solid* solid : world_.near(task_.ground[origin.outline].bounds.grown(range))) {
        const std::optional<BlockId> block = world_.block_of(solid->id);
        if (!block || is_among(bases_, *block)) {
            for (const PlaceId place : places.on(solid->id)) {
                if (!is_among(targets, place.index())) {
                    targets.push_back(place.index());
                }
            }
        }
        if (!block) {
            continue;
        }
        if (const std::optional<std::size_t> cleared = supplies[block->index()].cleared_fact) {
            targets.push_back(*cleared);
        }
        // Beside a high wall, there may be room for the robot only once more is built on the block.
        const std::vector<Face>& faces = task_.materials.faces(*block);
        const bool is_sturdy = !places.on(solid->id).empty() || (!faces.empty() && faces.front().tier);
        if (stacks && is_among(bases_, *block) && supplies[block->index()].over.empty() && is_sturdy &&
            !task_.caps.stops(task_.caps.stack_bases, base_count++)) {
            const std::vector<std::size_t>& raised = raised_on(*block, bridges.stock());
            targets.insert(targets.end(), raised.begin(), raised.end());
        }
        if (supplies[block->index()].at == never && task_.materials.lifts(*block)) {
            bridge_to_pick(from, *block, tree);
        }
    }
    for (const std::size_t to : targets) {
        if (to != from && facts[to].cost >= std::max(level_, 1)) {
            bridge(from, to, bridges, tree);
        }
    }
}

const std::vector<std::size_t>& Relaxation::raised_on(BlockId block, const Stock& stock) {
    const auto [entry, is_new] = raised_.try_emplace({block, &stock});
    const Solid& base = block_solid(world_, block);
    if (!is_new || is_sloped(base)) {
        return entry->second;
    }
    const std::size_t room = world_.robot().max_stack - std::min(world_.robot().max_stack, storey_of(world_, base));
    const double length = diameter(base.footprint.outline);
    std::vector<const Column*> columns;
    for (const Column& column : stock.columns) {
        const Tier& bottom = task_.materials[column.tiers.front()];
        if (column.tiers.size() <= room && !bottom.only_on && (world_.robot().can_span || bottom.width <= length)) {
            columns.push_back(&column);
        }
    }
    // The cap takes first the lowest column that is a step from each set of the surfaces nearby.
    const std::vector<const Solid*> nearby = world_.near(base.bounds.grown(robot_.max_gap));
    std::unordered_map<std::uint64_t, int> counts;
    sort_by(columns, [&](const Column* column) {
        const double top = base.top + column->height;
        std::uint64_t key = hashed(column->tiers.size(), std::ceil(column->height / robot_.max_step));
        for (const Solid* other : nearby) {
            key = hashed(key, within_a_step(robot_, top, other->top) ? other->top : unlimited);
        }
        return std::pair(counts[key]++, column->tiers.size());
    });
    task_.caps.trim(task_.caps.base_columns, columns);
    const AreaId area = task_.ground.area_for(base.footprint);
    for (const Column* column : columns) {
        const auto [known, is_first] =
            raised_by_height_.try_emplace({block, column->height + column->low}, facts.size());
        if (is_first) {
            facts.push_back({FactKind::raised,
                             base.id,
                             {area, base.top + column->low, base.top + column->height},
                             area,
                             block,
                             column});
        }
        entry->second.push_back(known->second);
    }
    return entry->second;
}

int Relaxation::own_moves(const Fact& fact) const {
    return fact.kind == FactKind::raised    ? static_cast<int>(fact.column->tiers.size())
           : fact.kind == FactKind::cleared ? 1 + static_cast<int>(supplies[fact.block->index()].over.size())
                                            : 0;
}

void Relaxation::bridge(std::size_t from, std::size_t to, Bridges& bridges, Bridges::PierTree& tree) {
    const Fact& origin = facts[from];
    const Fact& target = facts[to];
    const int own = own_moves(target);
    Cutoff::count(64);
    const bool clears = origin.kind == FactKind::cleared || target.kind == FactKind::cleared;
    if (origin.block && origin.block == target.block) {
        // Only a long block has room for the robot beside what is built on it.
        const Column* column = target.column != nullptr ? target.column : origin.column;
        const Ring& outline = task_.ground[origin.outline].shape.outline;
        if (clears || column == nullptr || (origin.kind != FactKind::place && target.kind != FactKind::place) ||
            diameter(outline) < column->length + body_radius(robot_)) {
            return;
        }
    }
    if (target.kind == FactKind::raised && level_ + own > target.cost + 1) {
        return;
    }
    const double leeway = clears || origin.outline != origin.bank.area ? 1.1 * body_radius(robot_) : 0;
    const bool is_pushed = target.best_achiever && achievers[*target.best_achiever].bridge.last != nullptr &&
                           achievers[*target.best_achiever].bridge.last->pushes;
    const int most_moves = goal ? 0 : (is_pushed ? never : target.cost + 1) - level_;
    if (own > most_moves) {
        return;
    }
    for (const Bridge& bridge : bridges.between(tree, target.bank)) {
        if (bridge.moves() + own > most_moves) {
            break;
        }
        const double extent = bridge.last->extent + bridges.stride(bridge.plank) + leeway;
        Achiever achiever{from, to, level_, bridge.moves() + own, bridge};
        if ((bridge.moves() == 0 ? origin.kind == FactKind::place && target.kind == FactKind::place
                                 : clears && origin.bank.area == target.bank.area) ||
            task_.ground.apart(origin.outline, target.outline, extent) == unlimited ||
            !has_blocks_for(achiever, bridges.stock())) {
            continue;
        }
        for (const Pier* pier = bridge.last; pier->pushes; pier = pier->before) {
            int fewest = moves_to_lay(achiever, pier->column->tiers.front());
            const bool matters = fewest > 1 && level_ + bridge.moves() <= target.cost;
            for (const TierId tier : matters ? substitutes(achiever, *pier) : std::vector<TierId>()) {
                fewest = std::min(fewest, moves_to_lay(achiever, tier));
            }
            achiever.guessed += fewest - 1;
        }
        achiever.moves += achiever.guessed;
        add(achiever);
    }
}

std::vector<TierId> Relaxation::substitutes(const Achiever& achiever, const Pier& pier) const {
    const Fact& to = facts[achiever.to];
    const TierId own = pier.column->tiers.front();
    std::vector<TierId> found;
    Bank after = to.bank;
    bool has_plank = achiever.bridge.plank || pier.plank;
    for (const Pier* later = achiever.bridge.last; later != &pier; later = later->before) {
        after = later->top;
        has_plank = has_plank || later->plank;
    }
    if (has_plank || pier.column->tiers.size() > 1 || to.kind == FactKind::pick) {
        return found;
    }
    // A substitute must leave some slack, or else a long block would do better.
    const double shortest = task_.ground.apart(facts[achiever.from].outline, to.outline) - (0.75 * robot_.max_gap) -
                            (achiever.bridge.last->extent - achiever.bridge.last->lost) +
                            (pier.column->length - task_.materials[own].lost);
    const auto is_free = [&](const Face* face) {
        return supplies[face->block.index()].at <= achiever.start && face->block != to.block &&
               face->block != facts[achiever.from].block;
    };
    const double base = task_.ground[pier.top.area].high;
    for (std::size_t index = 0; index < task_.materials.tiers().size(); ++index) {
        const Tier& tier = task_.materials[TierId(index)];
        const double top = base + tier.height;
        if (tier.only_on == task_.materials[own].only_on && !tier.is_wedge && tier.length - tier.lost >= shortest &&
            within_a_step(robot_, pier.before->top.nearest_height(top), top) &&
            within_a_step(robot_, top, after.nearest_height(top)) &&
            (TierId(index) == own || achiever.bridge.uses(TierId(index)) == 0) &&
            std::ranges::any_of(tier.faces, is_free)) {
            found.emplace_back(index);
        }
    }
    return found;
}

int Relaxation::moves_to_lay(const Achiever& achiever, TierId tier) {
    const std::optional<AreaId> floor = task_.materials[tier].only_on;
    if (!floor) {
        return 1;
    }
    // The block has to go to the end that is not its own floor.
    const AreaId target = facts[facts[achiever.to].outline == floor ? achiever.from : achiever.to].outline;
    const auto [known, is_new] = pushes_.try_emplace(hashed(tier.index(), target.index()), never);
    if (is_new) {
        for (const Face* face : task_.materials[tier].faces) {
            known->second = std::min(known->second, pushes_towards(world_, face->block, task_.ground[target].shape));
        }
    }
    return known->second;
}

/// A block is no piece of a bridge that begins or ends on it.
bool Relaxation::has_blocks_for(const Achiever& achiever, const Stock& stock) const {
    for (const Fact* end : {&facts[achiever.from], &facts[achiever.to]}) {
        if (!end->block || end->kind == FactKind::cleared || supplies[end->block->index()].at > level_) {
            continue;
        }
        for (const Face& face : task_.materials.faces(*end->block)) {
            const Column* column = facts[achiever.to].column;
            const auto raised = face.tier && column != nullptr ? std::ranges::count(column->tiers, *face.tier) : 0;
            if (face.tier &&
                std::min<std::size_t>(achiever.bridge.uses(*face.tier), 2) + raised >=
                    stock.counts[face.tier->index()] &&
                (raised > 0 || stock.counts[face.tier->index()] == 1)) {
                return false;
            }
        }
    }
    return true;
}

void Relaxation::bridge_to_pick(std::size_t from, BlockId block, const Bridges::PierTree& tree) {
    const Solid& solid = block_solid(world_, block);
    const AreaId area = task_.ground.area_for(solid.footprint);
    const double inner = task_.materials.faces(block).front().shape.inner_radius;
    std::optional<std::size_t>& pick_fact = supplies[block.index()].pick_fact;
    for (const Pier* last : tree.piers) {
        const Pier& pier = *last;
        if (pier.moves > 2 || (pick_fact && level_ + pier.moves > facts[*pick_fact].cost)) {
            return;
        }
        const double range = task_.range(block, solid.bottom - pier.top.high).value_or(0) - inner;
        if (pier.column != nullptr && range >= 0 && task_.ground.apart(pier.top.area, area, range) < unlimited &&
            task_.ground.apart(facts[from].outline, area, pier.extent + range) < unlimited) {
            if (!pick_fact) {
                pick_fact = facts.size();
                facts.push_back({FactKind::pick, solid.id, {area, solid.bottom, solid.bottom}, area, block});
            }
            add({from, *pick_fact, level_, pier.moves, {&pier}});
        }
    }
}

} // namespace bridge3d::planner
