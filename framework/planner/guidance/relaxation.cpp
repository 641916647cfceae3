#include "planner/guidance/relaxation.hpp"

#include <bridge3d/resting.hpp>

#include <ranges>

namespace bridge3d::planner {
namespace {

using Kind = Prospect::Kind;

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

/// Whether another surface or an obstacle is near, which a step on or off the block might lead to or over.
bool is_near_a_bank(const World& world, const Solid& block, double within) {
    const std::vector<const Solid*> nearby = world.near(block.bounds.grown(within));
    return std::any_of(nearby.begin(), nearby.end(), [&](const Solid* other) {
        const double away = other->kind == SolidKind::block ? unlimited : distance(other->footprint, block.footprint);
        return away <= within && (away > 0 || other->top > block.bottom + tolerance);
    });
}

} // namespace

Relaxation::Relaxation(Survey& survey, const Situation& now, int most_moves)
    : places(survey, now.world), supplies(now.world.scene().blocks.size()), survey_(survey), world_(now.world),
      robot_(world_.robot()), most_moves_(most_moves) {
    prospects.reserve(places.size() + survey.blocks.size());
    ways.reserve(4 * places.size());
    for (std::size_t index = 0; index < places.size(); ++index) {
        const Place& place = places[PlaceId(index)];
        prospects.push_back({Kind::place, place.surface, place.bank, place.outline, world_.block_of(place.surface)});
    }
    for (const PlaceId place : places.at_goal()) {
        goals_.push_back(place.index());
    }
    note_blocks();
    if (const std::optional<PlaceId> start = places.of(now.robot)) {
        prospects[start->index()].cost = 0;
        spread();
        count_back();
    }
}

void Relaxation::note_blocks() {
    const double passage = (2.1 * body_radius(robot_)) + axis_radius;
    const Goal& target = world_.scene().goal;
    for (const BlockId block : survey_.blocks) {
        Supply& supply = supplies[block.index()];
        const Solid& solid = world_.solid(world_.solid_of(block));
        supply.can_move = survey_.can_move(world_, block);
        if (world_.held() == block) {
            supply.at = 0;
            continue;
        }
        supply.over = blocks_on(world_, solid.id);
        for (std::size_t next = 0; next < supply.over.size(); ++next) {
            for (const BlockId higher : blocks_on(world_, world_.solid_of(supply.over[next]))) {
                if (!is_among(supply.over, higher)) {
                    supply.over.push_back(higher);
                }
            }
        }
        const bool hides_goal = distance(solid.footprint, xy(target.at)) <= passage && solid.top > target.at.z() &&
                                solid.bottom < target.at.z() + robot_.height;
        const std::vector<const Solid*> nearby = world_.near(solid.bounds.grown(passage));
        supply.stands_free = !hides_goal && !is_near_an_edge(world_, solid, passage) &&
                             std::none_of(nearby.begin(), nearby.end(), [&](const Solid* other) {
                                 return other->kind == SolidKind::block && other != &solid;
                             });
        const std::optional<SolidId> plane = supply.can_move ? plane_under(world_, solid) : std::nullopt;
        const std::optional<AreaId> floor = plane ? survey_.ground.area_at(*plane, solid.centre) : std::nullopt;
        if (floor) {
            on_floor_.emplace(*floor, block);
        }
        if (floor && !supply.stands_free) {
            supply.cleared = prospects.size();
            if (hides_goal && std::abs(solid.bottom - target.at.z()) <= tolerance) {
                goals_.push_back(prospects.size());
            }
            prospects.push_back({Kind::cleared,
                                 *plane,
                                 {*floor, solid.bottom, solid.bottom},
                                 survey_.ground.area_for(solid.footprint),
                                 block});
        }
        if (is_near_a_bank(world_, solid, (3 * robot_.max_gap) + diameter(solid.footprint.outline))) {
            bases_.push_back(block);
        }
    }
    for (std::size_t next = 0; next < bases_.size(); ++next) {
        const Solid& base = world_.solid(world_.solid_of(bases_[next]));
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
    while (level_ <= (goal ? prospects[*goal].cost : std::min(most_moves_, never - 1))) {
        for (std::size_t index = 0; index < prospects.size(); ++index) {
            if (prospects[index].cost == level_ && !prospects[index].is_settled) {
                settle(index);
            }
        }
        if (goal && level_ == 0) {
            return;
        }
        std::vector<BlockId> at_hand;
        std::copy_if(survey_.blocks.begin(), survey_.blocks.end(), std::back_inserter(at_hand),
                     [&](BlockId block) { return supplies[block.index()].at <= level_; });
        // With more blocks, there are more bridges from everywhere.
        if (std::exchange(block_count, at_hand.size()) != at_hand.size()) {
            Bridges* const more = &survey_.bridges_of(at_hand, most_moves_ < never ? most_moves_ - level_ : never);
            bridged = std::exchange(bridges, more) == more ? bridged : 0;
        }
        for (; bridged < settled.size(); ++bridged) {
            // Once it is at the goal, only the steps that are no more moves are still of interest.
            if (!goal || prospects[settled[bridged]].kind != Kind::place) {
                bridge_from(settled[bridged], *bridges);
            }
        }
        int next = never;
        for (const Prospect& prospect : prospects) {
            next = prospect.is_settled ? next : std::min(next, prospect.cost);
        }
        for (const Supply& supply : supplies) {
            next = supply.at > level_ ? std::min(next, supply.at) : next;
        }
        level_ = next;
    }
}

/// Goes on over the steps that need no move.
void Relaxation::settle(std::size_t index) {
    prospects[index].is_settled = true;
    std::size_t next = settled.size();
    for (settled.push_back(index); next < settled.size(); ++next) {
        const std::size_t from = settled[next];
        if (!goal && is_among(goals_, from)) {
            goal = from;
        }
        take_blocks_in_reach(from);
        const auto is_wanted = [&](PlaceId to) { return prospects[to.index()].cost >= std::max(level_, 1); };
        for (const PlaceId to :
             from < places.size() ? places.steps_from(PlaceId(from), is_wanted) : std::vector<PlaceId>()) {
            add({from, to.index(), level_});
            if (!std::exchange(prospects[to.index()].is_settled, true)) {
                settled.push_back(to.index());
            }
        }
    }
}

void Relaxation::take_blocks_in_reach(std::size_t index) {
    const Prospect& from = prospects[index];
    const Bank bank{from.outline, from.bank.low, from.bank.high};
    Cutoff::count(survey_.blocks.size());
    for (const BlockId block : survey_.blocks) {
        Supply& supply = supplies[block.index()];
        if (supply.at < never || !supply.can_move) {
            continue;
        }
        const Solid& solid = world_.solid(world_.solid_of(block));
        const auto is_in_reach = [&] {
            if (!survey_.materials.lifts(block)) {
                return survey_.in_range(bank, block, survey_.ground.area_for(solid.footprint), solid.bottom);
            }
            const auto range = survey_.range(block, solid.bottom - std::clamp(solid.bottom, bank.low, bank.high));
            const Area& area = survey_.ground[bank.area];
            return range && distance(area.bounds, bounds(solid.centre)) <= *range &&
                   distance(area.shape, solid.centre) <= *range;
        };
        if (from.kind == Kind::vantage ? from.block == block : from.block != block && is_in_reach()) {
            supply.at = level_ + static_cast<int>(supply.over.size());
            supply.from = index;
        }
    }
}

void Relaxation::bridge_from(std::size_t from, Bridges& bridges) {
    const Prospect origin = prospects[from];
    if (origin.kind == Kind::vantage ||
        (origin.kind == Kind::place && origin.block && !is_among(bases_, *origin.block))) {
        return;
    }
    const double range = bridges.range_from(origin.bank) + body_radius(robot_);
    const bool stacks = world_.extras().robot().max_stack > 1;
    std::vector<std::size_t> targets;
    targets.reserve(prospects.size());
    std::size_t base_count = 0;
    for (const Solid* solid : world_.near(survey_.ground[origin.outline].bounds.grown(range))) {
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
        if (const std::optional<std::size_t> cleared = supplies[block->index()].cleared) {
            targets.push_back(*cleared);
        }
        if (stacks && is_among(bases_, *block) && supplies[block->index()].over.empty() &&
            !places.on(solid->id).empty() && !survey_.caps.stops(survey_.caps.stack_bases, base_count++)) {
            const std::vector<std::size_t>& raised = raised_on(*block, bridges.stock());
            targets.insert(targets.end(), raised.begin(), raised.end());
        }
        if (supplies[block->index()].at == never && survey_.materials.lifts(*block)) {
            look_for_vantage(from, *block, bridges);
        }
    }
    for (const std::size_t to : targets) {
        if (to != from && prospects[to].cost >= std::max(level_, 1)) {
            bridge(from, to, bridges);
        }
    }
}

const std::vector<std::size_t>& Relaxation::raised_on(BlockId block, const Stock& stock) {
    const auto [entry, is_new] = raised_.try_emplace({block, &stock});
    const Solid& base = world_.solid(world_.solid_of(block));
    if (!is_new || is_sloped(base)) {
        return entry->second;
    }
    const std::size_t room =
        world_.extras().robot().max_stack - std::min(world_.extras().robot().max_stack, storey_of(world_, base));
    const double length = diameter(base.footprint.outline);
    std::vector<const Column*> columns;
    for (const Column& column : stock.columns) {
        const Tier& bottom = survey_.materials[column.tiers.front()];
        if (column.tiers.size() <= room && !bottom.only_on &&
            (world_.extras().robot().can_span || bottom.width <= length)) {
            columns.push_back(&column);
        }
    }
    sort_by(columns, [](const Column* column) { return column->tiers.size(); });
    survey_.caps.trim(survey_.caps.base_columns, columns);
    const AreaId area = survey_.ground.area_for(base.footprint);
    for (const Column* column : columns) {
        const auto [known, is_first] =
            raised_by_height_.try_emplace({block, column->height + column->low}, prospects.size());
        if (is_first) {
            prospects.push_back({Kind::raised,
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

int Relaxation::own_moves(const Prospect& prospect) const {
    return prospect.kind == Kind::raised    ? static_cast<int>(prospect.column->tiers.size())
           : prospect.kind == Kind::cleared ? 1 + static_cast<int>(supplies[prospect.block->index()].over.size())
                                            : 0;
}

/// A pile that is a lower step of the way cannot be a higher one too, unless there is a fixed place between to build
/// it from, or one block does it.
bool Relaxation::was_stood_on(std::size_t from, const Prospect& raised) const {
    for (const Prospect* at = &prospects[from]; at->way_in && at->block;) {
        at = &prospects[ways[*at->way_in].from];
        if (at->block == raised.block && (at->kind == Kind::raised || raised.column->tiers.size() > 1)) {
            return true;
        }
    }
    return false;
}

/// By areas alone. A block that could be the pier itself is in nobody's way.
std::optional<BlockId> Relaxation::crowding(const Pier& pier) const {
    constexpr double waste = 1.6; // The room that a block spoils, to its own area.
    const auto [first, last] = on_floor_.equal_range(pier.top.area);
    const TierId tier = pier.column->tiers.front();
    double room = survey_.ground[pier.top.area].size - std::pow(survey_.materials[tier].width, 2);
    for (auto entry = first; entry != last; ++entry) {
        const std::vector<Face>& faces = survey_.materials.faces(entry->second);
        if (std::any_of(faces.begin(), faces.end(), [&](const Face& face) { return face.tier == tier; })) {
            return std::nullopt;
        }
        room -= waste * faces.front().shape.area;
    }
    return room < 0 && first != last ? std::optional(first->second) : std::nullopt;
}

void Relaxation::bridge(std::size_t from, std::size_t to, Bridges& bridges) {
    const Prospect& origin = prospects[from];
    const Prospect& target = prospects[to];
    const int own = own_moves(target);
    Cutoff::count(64);
    const bool clears = origin.kind == Kind::cleared || target.kind == Kind::cleared;
    if (origin.block && origin.block == target.block) {
        // Only a long block has room for the robot beside what is built on it.
        const Column* column = target.column != nullptr ? target.column : origin.column;
        const Ring& outline = survey_.ground[origin.outline].shape.outline;
        if (clears || column == nullptr || (origin.kind != Kind::place && target.kind != Kind::place) ||
            diameter(outline) < column->length + body_radius(robot_)) {
            return;
        }
    }
    if (target.kind == Kind::raised && (level_ + own > target.cost + 1 || was_stood_on(from, target))) {
        return;
    }
    const double leeway = clears || origin.outline != origin.bank.area ? 1.1 * body_radius(robot_) : 0;
    const int most_moves = goal ? 0 : std::min(target.cost + 1, most_moves_) - level_;
    for (const Bridge& bridge :
         own > most_moves ? std::span<const Bridge>() : bridges.between(origin.bank, target.bank)) {
        if (bridge.moves() + own > most_moves) {
            break;
        }
        const double extent = bridge.last->extent + bridges.stride(bridge.plank) + leeway;
        Way way{from, to, level_, bridge.moves() + own, bridge};
        if ((bridge.moves() == 0 ? origin.kind == Kind::place && target.kind == Kind::place
                                 : clears && origin.bank.area == target.bank.area) ||
            survey_.ground.apart(origin.outline, target.outline, extent) == unlimited ||
            survey_.is_void(bridge, target.surface) || !has_blocks_for(way, bridges.stock())) {
            continue;
        }
        const Pier* first = bridge.last;
        for (const Pier* pier = bridge.last; pier->column != nullptr; pier = pier->before) {
            first = pier;
            way.crowded_by = way.crowded_by || clears ? way.crowded_by : crowding(*pier);
        }
        // A floor that the arm does not reach yet will take another move first.
        bool is_beyond = false;
        if (first->column != nullptr) {
            const BlockId block = survey_.materials[first->column->tiers.front()].faces.front()->block;
            const double base = survey_.ground[first->top.area].high;
            is_beyond = !survey_.in_range(origin.bank, block, first->top.area, base) &&
                        !in_range(block, first->top.area, base, level_);
        }
        way.start += is_beyond ? 1 : 0;
        way.moves += way.crowded_by ? 1 : 0;
        way.guessed = bridge.last->fines + (is_beyond ? 1 : 0) + (way.crowded_by ? 1 : 0);
        add(way);
    }
}

/// A block is no piece of a bridge that begins or ends on it.
bool Relaxation::has_blocks_for(const Way& way, const Stock& stock) const {
    for (const Prospect* end : {&prospects[way.from], &prospects[way.to]}) {
        if (!end->block || end->kind == Kind::cleared || supplies[end->block->index()].at > level_) {
            continue;
        }
        for (const Face& face : survey_.materials.faces(*end->block)) {
            const Column* column = prospects[way.to].column;
            const auto raised =
                face.tier && column != nullptr ? std::count(column->tiers.begin(), column->tiers.end(), *face.tier) : 0;
            if (face.tier &&
                std::min<std::size_t>(way.bridge.uses(*face.tier), 2) + raised >= stock.counts[face.tier->index()] &&
                (raised > 0 || stock.counts[face.tier->index()] == 1)) {
                return false;
            }
        }
    }
    return true;
}

void Relaxation::look_for_vantage(std::size_t from, BlockId block, Bridges& bridges) {
    const Solid& solid = world_.solid(world_.solid_of(block));
    const AreaId area = survey_.ground.area_for(solid.footprint);
    const double inner = survey_.materials.faces(block).front().shape.inner_radius;
    std::optional<std::size_t>& vantage = supplies[block.index()].vantage;
    for (const Pier& pier : bridges.from(prospects[from].bank)) {
        if (pier.moves > 2 || (vantage && level_ + pier.moves > prospects[*vantage].cost)) {
            return;
        }
        const double range = survey_.range(block, solid.bottom - pier.top.high).value_or(0) - inner;
        if (pier.column != nullptr && range >= 0 && survey_.ground.apart(pier.top.area, area, range) < unlimited &&
            survey_.ground.apart(prospects[from].outline, area, pier.extent + range) < unlimited) {
            if (!vantage) {
                vantage = prospects.size();
                prospects.push_back({Kind::vantage, solid.id, {area, solid.bottom, solid.bottom}, area, block});
            }
            add({from, *vantage, level_, pier.moves, {&pier}});
        }
    }
}

bool Relaxation::has_plain_plan() const {
    std::vector<bool> leads_on(prospects.size());
    leads_on[*goal] = prospects[*goal].kind == Kind::place;
    for (const Way& way : std::views::reverse(ways)) {
        const Prospect& from = prospects[way.from];
        const bool is_single = way.moves == 1 && !way.bridge.plank && !from.block && !prospects[way.to].block;
        if (leads_on[way.to] && from.kind == Kind::place && (way.moves == 0 || is_single) &&
            through(way) == prospects[*goal].cost) {
            leads_on[way.from] = true;
            if (from.cost == 0) {
                return true;
            }
        }
    }
    return false;
}

bool Relaxation::in_range(BlockId block, AreaId area, double base, int cost) const {
    return std::any_of(settled.begin(), settled.end(), [&](std::size_t index) {
        const Prospect& from = prospects[index];
        return from.cost <= cost && from.kind != Kind::vantage &&
               (from.bank.area != area || !from.block || from.kind == Kind::cleared) &&
               survey_.in_range({from.outline, from.bank.low, from.bank.high}, block, area, base);
    });
}

void Relaxation::add(const Way& way) {
    Prospect& target = prospects[way.to];
    if (way.start + way.moves < target.cost) {
        target.cost = way.start + way.moves;
        target.way_in = ways.size();
    }
    ways.push_back(way);
}

/// A way that waits for blocks makes a goal of wherever they come in reach.
void Relaxation::count_back() {
    if (!goal) {
        return;
    }
    for (const std::size_t index : goals_) {
        prospects[index].to_go = 0;
    }
    const int total = prospects[*goal].cost;
    for (bool changed = true; std::exchange(changed, false);) {
        const auto lower = [&](std::size_t index, int to_go) {
            changed = changed || to_go < prospects[index].to_go;
            prospects[index].to_go = std::min(prospects[index].to_go, to_go);
        };
        for (std::size_t index = ways.size(); index-- > 0;) {
            const Way& way = ways[index];
            if (prospects[way.to].to_go == never) {
                continue;
            }
            if (const int to_go = through(way) - prospects[way.from].cost; to_go < prospects[way.from].to_go) {
                prospects[way.from].way_out = index;
                lower(way.from, to_go);
            }
            for (const BlockId block :
                 through(way) == total && way.start > 0 ? survey_.blocks : std::vector<BlockId>()) {
                const Supply& supply = supplies[block.index()];
                const std::vector<Face>& faces = survey_.materials.faces(block);
                const Column* column = prospects[way.to].column;
                if (supply.at == way.start && way.start > prospects[way.from].cost &&
                    std::any_of(faces.begin(), faces.end(), [&](const Face& face) {
                        return face.tier && way.bridge.last != nullptr &&
                               (way.bridge.uses(*face.tier) > 0 ||
                                (column != nullptr && is_among(column->tiers, *face.tier)));
                    })) {
                    supplies[block.index()].is_awaited = true;
                    lower(supply.from, total - prospects[supply.from].cost);
                }
            }
        }
    }
}

} // namespace bridge3d::planner
