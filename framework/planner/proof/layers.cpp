#include "planner/proof/layers.hpp"

#include <bridge3d/booleans.hpp>
#include <bridge3d/resting.hpp>

namespace bridge3d::planner::proof {
namespace {

std::vector<bool> movable_blocks(const BlockKinds& kinds, bool moves_blocks) {
    std::vector<bool> movable(kinds.kind_of.size());
    for (std::size_t index = 0; index < movable.size() && moves_blocks; ++index) {
        movable[index] = kinds.kinds[kinds.kind_of[index]].is_movable;
    }
    return movable;
}

bool fits_in(const Orientation& block, const Polygon& room) {
    return block.area <= (area(room) * (1 + 1e-3)) + (allowance * block.length) &&
           block.width <= least_width(room.outline) + allowance;
}

} // namespace

Layers::Layers(const Situation& start, const ManipReach& arm, Detail detail)
    : world_(start.world), robot_(world_.robot()), arm_(arm), start_(start.robot), detail_(detail),
      kinds_(world_, arm, detail.merges_kinds),
      bounds_(world_, movable_blocks(kinds_, detail_.moves_blocks), detail.sees_walls), is_taken_(kinds_.kinds.size()) {
    for (std::size_t index = 0; index < world_.solid_count(); ++index) {
        const Solid& solid = world_.solid(SolidId(index));
        const std::optional<BlockId> block = world_.block_of(solid.id);
        const bool is_there = world_.contains(solid.id);
        if (solid.kind == SolidKind::obstacle || (!is_there && (!block || world_.held() != block))) {
            continue;
        }
        Location& at = locations[locate(solid)];
        if (is_there && is_walkable(robot_, solid) && (at.bears_robot || solid.id == start_.on)) {
            std::ranges::copy(add_layers({solid.footprint}, {solid.lowest_top, solid.top}, solid.id),
                              std::back_inserter(at.layers));
        }
    }
}

/// The location of a solid of the scene, which is made if it is new.
std::size_t Layers::locate(const Solid& solid) {
    const bool is_floor = detail_.moves_blocks && solid.kind == SolidKind::plane && !is_sloped(solid);
    const SolidId name = is_floor ? flush_planes(world_, solid.id).planes.front() : solid.id;
    if (const auto known = location_of_.find(name); known != location_of_.end()) {
        return known->second;
    }
    Location at{.given = world_.block_of(solid.id),
                .base = {solid.bottom, solid.bottom},
                .top = {solid.lowest_top, solid.top},
                .ground = add_area(is_floor ? flush_planes(world_, solid.id).area : std::vector{solid.footprint}),
                .roots = {areas_.size() - 1},
                .bears_blocks = is_floor};
    if (at.given) {
        at.kind = kinds_.kind_of[at.given->index()];
        at.orientation = kinds_.kinds[*at.kind].orientations.data();
        at.bears_robot = kinds_.kinds[*at.kind].bears_robot;
    }
    if (at.given && detail_.moves_blocks && world_.contains(solid.id)) {
        at.bears_blocks = !is_sloped(solid);
        for (const SolidId support : supports_of(world_, solid)) {
            Cutoff::count(64);
            at.supports.push_back(locate(world_.solid(support)));
            const Solid& under = world_.solid(support);
            at.storey = std::max(at.storey, locations[at.supports.back()].storey + 1);
            at.covers_support = at.supports.size() == 1 && under.kind == SolidKind::block && !robot_.can_span &&
                                !is_sloped(solid) && under.top >= solid.bottom - tolerance &&
                                subtract(under.footprint, offset(solid.footprint, allowance)).empty();
        }
    }
    locations.push_back(std::move(at));
    return location_of_[name] = locations.size() - 1;
}

std::size_t Layers::add_area(std::vector<Polygon> polygons) {
    Ring corners;
    for (const Polygon& polygon : polygons) {
        corners.insert(corners.end(), polygon.outline.begin(), polygon.outline.end());
    }
    areas_.push_back({std::move(polygons), bounds(corners), corners});
    return areas_.size() - 1;
}

std::vector<std::size_t> Layers::add_layers(const std::vector<Polygon>& areas, Stretch top,
                                            std::optional<SolidId> surface) {
    const Goal& goal = world_.scene().goal;
    const bool bears_goal = surface && is_among(under_goal_, *surface);
    std::vector<std::size_t> added;
    for (const Polygon& polygon : areas) {
        for (Extent& part : bounds_.standing_room(polygon, top.first, top.last)) {
            const bool holds_goal = bears_goal && distance(part.area, xy(goal.at)) <= goal.radius + allowance;
            added.push_back(layers.size());
            layers.push_back({std::move(part), surface, added.front(), holds_goal});
        }
    }
    return added;
}

bool Layers::spread(Caps& caps) {
    for (std::size_t index = 0; index < layers.size(); ++index) {
        // A path may begin on any surface that the robot is on.
        if (const Layer& layer = layers[index]; start_.at.z() >= layer.low - allowance &&
                                                start_.at.z() <= layer.high + allowance &&
                                                distance(layer.area, xy(start_.at)) <= allowance) {
            starts.push_back(index);
            reach(index);
        }
    }
    do {
        has_grown_ = false;
        walk();
        for (std::size_t index = 0; index < locations.size() && detail_.moves_blocks; ++index) {
            take(index);
        }
        for (std::size_t index = 0; index < locations.size() && detail_.moves_blocks; ++index) {
            if (locations[index].kind && !locations[index].given) {
                update(locations[index]);
            }
            build_on(index);
            if (caps.stops(detail_.merges_kinds ? caps.proof_merged : caps.proof_locations, moved_.size())) {
                return false;
            }
        }
    } while (has_grown_);
    return !starts.empty();
}

void Layers::reach(std::size_t layer) {
    if (!std::exchange(layers[layer].is_reached, true)) {
        reached_.emplace_back(layer, 0);
    }
}

void Layers::walk() {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
    for (std::size_t next = 0; next < reached_.size(); ++next) {
        Layer& from = layers[reached_[next].first];
        for (std::size_t to = std::exchange(reached_[next].second, layers.size()); to < layers.size(); ++to) {
            Cutoff::count(16);
            // Where nothing is moved, one way to each layer tells all.
            if (((detail_.moves_blocks && !is_taken_.empty()) || !layers[to].is_reached) &&
                bounds_.might_step(from, layers[to])) {
                from.steps.push_back(to);
                reach(to);
            }
        }
    }
}

bool Layers::is_in_range(Location& at) const {
    for (; at.tried < reached_.size(); ++at.tried) {
        Cutoff::count(16);
        if (const Layer& from = layers[reached_[at.tried].first]; might_handle(from, at) || might_push(from, at)) {
            return true;
        }
    }
    return false;
}

/// Marks a given block as one that might be moved. Only the first move must keep its pile in balance, since any move
/// may prop that up.
void Layers::take(std::size_t index) {
    Location& at = locations[index];
    const auto is_on_it = [&](const Location& other) { return other.given && is_among(other.supports, index); };
    const auto stays_on_it = [&](const Location& other) { return is_on_it(other) && !other.is_left; };
    if (!at.given || at.is_left || !is_in_range(at) || std::ranges::any_of(locations, stays_on_it) ||
        (!world_.held() && !is_among(is_taken_, true) && check_uncovered(world_, *at.given))) {
        return;
    }
    at.is_left = has_grown_ = is_taken_[*at.kind] = true;
    const Solid& solid = block_solid(world_, *at.given);
    if (const std::optional<SolidId> plane = world_.held() == at.given ? std::nullopt : plane_under(world_, solid)) {
        at.on_floor = moved_onto(locate(world_.solid(*plane)), *at.kind, *at.orientation);
        locations[*at.on_floor].is_possible = true;
        at.is_forgotten = detail_.forgets_poses && start_.on != solid.id && std::ranges::none_of(locations, is_on_it);
        at.bears_blocks = at.bears_blocks && !at.is_forgotten;
    }
}

void Layers::build_on(std::size_t support) {
    const Location& under = locations[support];
    if (!under.is_possible || !under.bears_blocks || under.storey >= robot_.max_stack) {
        return;
    }
    for (std::size_t kind = 0; kind < is_taken_.size(); ++kind) {
        const BlockKind& blocks = kinds_.kinds[kind];
        if (is_taken_[kind] && blocks.is_lifted && uses(under, kind) < blocks.blocks.size()) {
            for (const Orientation& orientation : blocks.orientations) {
                moved_onto(support, kind, orientation);
            }
        }
    }
}

/// How many blocks of the kind are in the column that ends at a location.
std::size_t Layers::uses(const Location& at, std::size_t kind) const {
    return (at.kind == kind ? 1 : 0) + (at.kind && !at.given ? uses(locations[at.supports.front()], kind) : 0);
}

/// The location, which is made if it is new.
std::size_t Layers::moved_onto(std::size_t support, std::size_t kind, const Orientation& orientation) {
    Cutoff::count(16);
    const auto [entry, is_new] = moved_.try_emplace({support, &orientation}, locations.size());
    if (!is_new) {
        return entry->second;
    }
    const Location& under = locations[support];
    const BlockKind& blocks = kinds_.kinds[kind];
    const Stretch base{under.top.first - tolerance, under.top.last + tolerance};
    Location at{.kind = kind,
                .orientation = &orientation,
                .supports = {support},
                .base = base,
                .top = {base.first + orientation.top.first, base.last + orientation.top.last},
                .storey = under.storey + 1,
                .bears_robot = under.bears_robot && blocks.bears_robot,
                .bears_blocks = !orientation.is_wedge,
                .covers_support = !robot_.can_span && under.kind && orientation.top.first > allowance &&
                                  !orientation.outline.empty() && orientation.outline == under.orientation->outline,
                .is_possible = false};
    if (!blocks.is_lifted) {
        at.ground = blocks.blocks.size() > 1
                        ? under.ground
                        : add_area(bounds_.ground_for_pushed(blocks.blocks.front(), areas_[under.ground].polygons));
        at.roots = {at.ground};
    }
    locations.push_back(std::move(at));
    return entry->second;
}

/// What is under a block that has been moved, and what is beside it, grow as the robot gets further.
void Layers::update(Location& at) {
    const Location& under = locations[at.supports.front()];
    const Orientation& block = *at.orientation;
    const std::pair before(at.ground, at.roots.size());
    const bool is_lifted = kinds_.kinds[*at.kind].is_lifted;
    if (is_lifted && robot_.can_span && !block.is_wedge) {
        span(at);
    } else if (is_lifted) {
        const auto has_room = [&](const Polygon& room) { return fits_in(block, room); };
        if (std::ranges::none_of(areas_[under.ground].polygons, has_room) ||
            (under.kind && !under.orientation->outline.empty() && !has_room({under.orientation->outline, {}}))) {
            return;
        }
        at.ground = under.ground;
        at.roots = under.roots;
    }
    if (before != std::pair(at.ground, at.roots.size())) {
        at.tried = 0;
        has_grown_ = true;
    }
    if (!at.is_possible && is_in_range(at)) {
        at.is_possible = has_grown_ = true;
    }
    if (at.is_possible && (!at.layers.empty() || is_foothold(at))) {
        const auto [entry, is_new] = tops_.try_emplace({at.ground, at.top.first, at.top.last});
        if (is_new) {
            entry->second = add_layers(areas_[at.ground].polygons, at.top, std::nullopt);
            has_grown_ = true;
        }
        at.layers = entry->second;
    }
}

/// A spanning block bears the robot only within the hull of its supports, and none is further off than it is long.
void Layers::span(Location& at) {
    const Location& under = locations[at.supports.front()];
    const Area& own = areas_[under.ground];
    const double furthest = at.orientation->length + under.overhang + allowance;
    at.overhang = at.orientation->outer_radius;
    at.roots.insert(under.roots.begin(), under.roots.end());
    for (const Location& other : locations) {
        if (other.bears_blocks && might_adjoin(at, other, at.base.first - robot_.roughness, at.base.last) &&
            !std::ranges::includes(at.roots, other.roots) &&
            distance(own.bounds, areas_[other.ground].bounds) <= furthest &&
            come_within(own.polygons, areas_[other.ground].polygons, furthest)) {
            at.roots.insert(other.roots.begin(), other.roots.end());
        }
    }
    // Blocks of about the same length share their ground, and so their layers.
    const double beyond = std::exp2(std::ceil(2 * std::log2(furthest)) / 2);
    const auto [entry, is_new] = spanned_.try_emplace({under.ground, beyond, at.roots}, under.ground);
    if (is_new) {
        Ring corners;
        for (const std::size_t root : at.roots) {
            corners.insert(corners.end(), areas_[root].corners.begin(), areas_[root].corners.end());
        }
        const Polygon hull{convex_hull(std::move(corners)), {}};
        const auto is_inside = [&](const Vec2& corner) { return distance(own.polygons.front(), corner) <= tolerance; };
        if (own.polygons.size() != 1 || !is_convex(own.polygons.front()) ||
            !std::ranges::all_of(hull.outline, is_inside)) {
            std::vector<Polygon> around;
            for (const Polygon& polygon : own.polygons) {
                std::ranges::copy(offset(polygon, beyond), std::back_inserter(around));
            }
            entry->second = add_area(intersect(hull, unite(around)));
        }
    }
    at.ground = entry->second;
}

/// Whether something else might have its top between two heights while a block is at a location.
bool Layers::might_adjoin(const Location& at, const Location& other, double low, double high) const {
    Cutoff::count(1);
    return other.is_possible && other.top.last >= low - allowance && other.top.first <= high + allowance &&
           (other.kind != at.kind || kinds_.kinds[*at.kind].blocks.size() > 1);
}

/// A sole that is too wide for a block may still rest on it and on something level with it.
bool Layers::is_foothold(const Location& at) const {
    const double width = at.orientation->foothold_width + allowance;
    const double slack = sole_tolerance(world_);
    return at.bears_robot && width >= 0 &&
           (width >= 2 * robot_.foot_radius || std::ranges::any_of(locations, [&](const Location& other) {
                return might_adjoin(at, other, at.top.first - slack, at.top.last + slack);
            }));
}

/// The arm's range for a base that is between two heights above the feet: the best of many, and their spacing.
/// Negative if the block is out of reach at any distance.
double outer_range(const World& world, const ManipReach& arm, BlockId block, double low, double high) {
    Cutoff::count(64);
    const int samples = high - low > 3 * allowance ? 64 : 1;
    double most = -unlimited;
    for (int i = -1; i <= samples; ++i) {
        const double rise = i < 0 ? std::clamp(0.0, low, high) : low + ((high - low) * i / samples);
        most = std::max(most, arm.range(world, block, rise).value_or(-unlimited));
    }
    return most + allowance + ((high - low) / 16);
}

double Layers::range(std::size_t kind, double low, double high) const {
    if (const double grid = typical_reach(robot_) / 4; detail_.merges_kinds) {
        low = grid * std::floor(low / grid);
        high = grid * std::ceil(high / grid);
    }
    const auto [entry, is_new] = ranges_.try_emplace({kind, low, high}, -unlimited);
    for (const BlockId block : is_new ? kinds_.kinds[kind].blocks : std::vector<BlockId>()) {
        entry->second = std::max(entry->second, outer_range(world_, arm_, block, low, high));
    }
    return entry->second;
}

bool Layers::might_handle(const Layer& from, const Location& at) const {
    if (!kinds_.kinds[*at.kind].is_lifted || (at.given && at.given == world_.held())) {
        return kinds_.kinds[*at.kind].is_lifted;
    }
    // At the arm's full stretch, a hair in height is far more in distance.
    const double most = range(*at.kind, at.base.first - from.high - allowance, at.base.last - from.low + allowance);
    if (at.given) {
        const Solid& solid = block_solid(world_, *at.given);
        return from.surface != solid.id && distance(from.bounds, bounds(solid.centre)) <= most &&
               distance(from.area, solid.centre) <= most;
    }
    const double furthest = most + (at.orientation->is_hollow ? at.orientation->outer_radius : 0);
    return distance(from.bounds, areas_[at.ground].bounds) <= furthest &&
           std::ranges::any_of(areas_[at.ground].polygons, [&](const Polygon& ground) {
               return distance_within(from.area, ground, furthest) < unlimited;
           });
}

bool Layers::might_push(const Layer& from, const Location& at) const {
    return at.given && from.surface && std::abs(from.high - at.base.first) <= allowance &&
           distance(from.area, areas_[at.ground].polygons.front()) <= (2 * body_radius(robot_)) + allowance &&
           can_be_pushed(world_, *at.given);
}

} // namespace bridge3d::planner::proof
