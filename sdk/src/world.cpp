#include "world_state.hpp"

#include <cmath>

namespace bridge3d {
namespace {

/// What a key stands for. Keys begin with it, so that those of different things differ.
enum class Tag : std::uint8_t { as_given = 1, placed, lifted, left_out, bare };

detail::Key tagged(Tag tag, std::size_t index) {
    return detail::mixed(static_cast<detail::Key>(tag), std::uint64_t{index});
}

Solid prism(std::size_t index, SolidKind kind, Polygon footprint, double bottom, double top) {
    const Box box = bounds(footprint.outline);
    const Vec2 centre = centroid(footprint.outline);
    return {SolidId(index), kind, std::move(footprint), box, centre, bottom, top, top};
}

Solid ramp_solid(std::size_t index, const Ramp& ramp) {
    const Vec2 along = xy(ramp.to) - xy(ramp.from);
    const Vec2 side = left_of(along.normalized()) * ramp.width / 2;
    const Ring outline{xy(ramp.from) - side, xy(ramp.to) - side, xy(ramp.to) + side, xy(ramp.from) + side};
    Solid solid = prism(index, SolidKind::ramp, {outline, {}}, -unlimited, std::max(ramp.from.z(), ramp.to.z()));
    solid.lowest_top = std::min(ramp.from.z(), ramp.to.z());
    if (along.squaredNorm() > 0) {
        solid.gradient = along * (ramp.to.z() - ramp.from.z()) / along.squaredNorm();
    }
    return solid;
}

Solid plane_solid(std::size_t index, const Plane& plane, const Vec2& slope) {
    Solid solid = prism(index, SolidKind::plane, plane.footprint, plane.bottom, plane.top);
    if (slope.squaredNorm() == 0) {
        return solid;
    }
    const Vec2 middle = area_centroid(plane.footprint);
    for (const Vec2& corner : plane.footprint.outline) {
        solid.top = std::max(solid.top, plane.top + slope.dot(corner - middle));
        solid.lowest_top = std::min(solid.lowest_top, plane.top + slope.dot(corner - middle));
    }
    solid.kind = SolidKind::ramp;
    solid.gradient = slope;
    solid.centre = middle + slope * ((((solid.top + solid.lowest_top) / 2) - plane.top) / slope.squaredNorm());
    return solid;
}

Solid block_at(std::size_t index, const Block& block, const BlockExtras& extras, const Pose& pose) {
    Solid solid = prism(index, SolidKind::block, {transformed(block.outline, xy(pose.at), pose.yaw), {}}, pose.at.z(),
                        pose.at.z() + block.height);
    if (extras.wedge) {
        const Box own = bounds(block.outline);
        solid.lowest_top = solid.bottom;
        solid.gradient = rotated({block.height / (own.max_x - own.min_x), 0}, pose.yaw);
    }
    return solid;
}

bool is_centred_box(const Block& block) {
    const Box box = bounds(block.outline);
    return block.outline.size() == 4 &&
           std::all_of(block.outline.begin(), block.outline.end(), [&](const Vec2& corner) {
               return std::abs(corner.x()) == box.max_x && std::abs(corner.y()) == box.max_y;
           });
}

} // namespace

namespace detail {

Layout::Layout(Scene given, const SceneExtras& given_extras) : scene(std::move(given)), extras(given_extras) {
    const auto add = [&](Solid solid, const std::string& name) {
        ids.emplace(name, solid.id);
        names.push_back(&name);
        solids.push_back(std::move(solid));
    };
    for (Plane& plane : scene.planes) {
        plane.footprint = normalized(std::move(plane.footprint));
        add(plane_solid(solids.size(), plane, extras.plane(solids.size()).slope), plane.name);
    }
    for (const Ramp& ramp : scene.ramps) {
        add(ramp_solid(solids.size(), ramp), ramp.name);
    }
    for (Obstacle& obstacle : scene.obstacles) {
        obstacle.footprint = normalized(std::move(obstacle.footprint));
        add(prism(solids.size(), SolidKind::obstacle, obstacle.footprint, obstacle.bottom, obstacle.top),
            obstacle.name);
    }
    fixed_count = solids.size();
    for (Block& block : scene.blocks) {
        const BlockExtras& more = extras.block(BlockId(solids.size() - fixed_count));
        has_ratings = has_ratings || more.max_load != unlimited;
        block.outline = normalized({std::move(block.outline), {}}).outline;
        add(block_at(solids.size(), block, more, block.pose), block.name);
    }
    std::vector<Box> boxes;
    boxes.reserve(solids.size());
    for (const Solid& solid : solids) {
        boxes.push_back(solid.bounds);
    }
    index = BoxSet(std::move(boxes));
}

Known& known_of(const World& world, SolidId id) {
    std::vector<std::unique_ptr<Known>>& known = WorldState::of(world).known;
    if (known.empty()) {
        known.resize(world.solid_count());
    }
    std::unique_ptr<Known>& entry = known.at(id.index());
    if (!entry) {
        entry = std::make_unique<Known>();
    }
    return *entry;
}

Nearby near(const World& world, const Box& box) {
    const WorldState& state = WorldState::of(world);
    const Solid* const given = state.layout->solids.data();
    const std::size_t fixed = state.layout->fixed_count;
    // It is filled by index: `push_back` would take as long as the search.
    Nearby found(Nearby::static_capacity, boost::container::default_init);
    std::size_t count = 0;
    const auto next_place = [&] {
        if (count == found.size()) [[unlikely]] {
            found.resize(2 * count);
        }
        return count++;
    };
    state.layout->index.for_each_near(box, [&](std::size_t index) {
        if (index < fixed || (!state.moved[index - fixed] && state.present[index])) {
            const std::size_t place = next_place();
            found[place] = given + index;
        }
    });
    for (const SolidId id : state.moved_ids) {
        const Solid& now = state.moved[id.index() - fixed]->solid;
        if (now.bounds.overlaps(box) && state.present[id.index()]) {
            std::size_t place = next_place();
            for (; place > 0 && id < found[place - 1]->id; --place) {
                found[place] = found[place - 1];
            }
            found[place] = &now;
        }
    }
    found.erase(found.begin() + static_cast<std::ptrdiff_t>(count), found.end());
    Cutoff::count(8 * (1 + count));
    return found;
}

Key key_of(const World& world, SolidId id) {
    const WorldState& state = WorldState::of(world);
    const std::size_t fixed = state.layout->fixed_count;
    return id.index() >= fixed && state.moved[id.index() - fixed] ? state.moved[id.index() - fixed]->key
                                                                  : tagged(Tag::as_given, id.index());
}

Polygon within_heights(Polygon polygon, const Solid& ramp, double low, double high) {
    const auto keep = [&](double z, double side) {
        if (std::isinf(z)) {
            return;
        }
        const Vec2 origin =
            ramp.centre + ramp.gradient * ((z - ramp.height_at(ramp.centre)) / ramp.gradient.squaredNorm());
        polygon.outline = clipped(polygon.outline, origin, side * ramp.gradient);
        for (Ring& hole : polygon.holes) {
            hole = clipped(hole, origin, side * ramp.gradient);
        }
        std::erase_if(polygon.holes, [](const Ring& hole) { return hole.empty(); });
    };
    keep(low, 1);
    keep(high, -1);
    return polygon;
}

} // namespace detail

Polygon footprint_above(const Solid& solid, double z) {
    if (solid.top <= z + tolerance) {
        return {};
    }
    if (solid.lowest_top > z + tolerance) {
        return solid.footprint;
    }
    return detail::within_heights(solid.footprint, solid, z + tolerance, unlimited);
}

World::World(Scene scene) : World(std::move(scene), SceneExtras()) {}

World::World(Scene scene, const SceneExtras& extras) {
    auto state = std::make_shared<detail::WorldState>();
    state->layout = std::make_shared<detail::Layout>(std::move(scene), extras);
    state->moved.resize(state->layout->scene.blocks.size());
    state->present.assign(state->layout->solids.size(), true);
    state_ = std::move(state);
}

World::World(std::shared_ptr<const detail::WorldState> state) : state_(std::move(state)) {}

const Scene& World::scene() const { return state_->layout->scene; }
const SceneExtras& World::extras() const { return state_->layout->extras; }
const Robot& World::robot() const { return scene().robot; }
std::size_t World::solid_count() const { return state_->layout->solids.size(); }
std::size_t World::fixed_count() const { return state_->layout->fixed_count; }
const std::string& World::name(SolidId id) const { return *state_->layout->names.at(id.index()); }
SolidId World::solid_of(BlockId block) const { return SolidId(fixed_count() + block.index()); }
bool World::contains(SolidId id) const { return id.index() < solid_count() && state_->present[id.index()]; }
std::optional<BlockId> World::held() const { return state_->held; }

std::optional<SolidId> World::find(std::string_view name) const {
    const auto found = state_->layout->ids.find(name);
    return found == state_->layout->ids.end() ? std::nullopt : std::optional(found->second);
}

std::optional<BlockId> World::block_of(SolidId id) const {
    return id.index() < fixed_count() ? std::nullopt : std::optional(BlockId(id.index() - fixed_count()));
}

const Solid& World::solid(SolidId id) const {
    if (id.index() < fixed_count()) {
        return state_->layout->solids[id.index()];
    }
    const Solid& initial = state_->layout->solids.at(id.index());
    const auto& moved = state_->moved[id.index() - fixed_count()];
    return moved ? moved->solid : initial;
}

const Pose& World::pose(BlockId block) const {
    const auto& moved = state_->moved.at(block.index());
    return moved ? moved->pose : scene().blocks[block.index()].pose;
}

std::vector<const Solid*> World::near(const Box& box) const {
    const detail::Nearby found = detail::near(*this, box);
    return {found.begin(), found.end()};
}

std::vector<SolidId> World::surfaces_under(const Vec3& point) const {
    std::vector<SolidId> surfaces;
    for (const Solid* found : detail::near(*this, bounds(xy(point)).grown(tolerance))) {
        if (found->kind != SolidKind::obstacle && std::abs(found->height_at(xy(point)) - point.z()) <= 10 * tolerance &&
            distance(found->footprint, xy(point)) <= tolerance) {
            surfaces.push_back(found->id);
        }
    }
    return surfaces;
}

UpAxis World::up(BlockId block) const {
    const auto& moved = state_->moved.at(block.index());
    return moved ? moved->up : UpAxis::z;
}

bool World::is_flippable(BlockId block) const {
    const BlockExtras& more = extras().block(block);
    return !more.upright && !more.wedge && is_centred_box(scene().blocks.at(block.index()));
}

const Block& World::shape(BlockId block) const { return shape(block, up(block)); }

const Block& World::shape(BlockId block, UpAxis up) const {
    const Block& given = scene().blocks.at(block.index());
    if (up == UpAxis::z || extras().block(block).wedge || !is_centred_box(given)) {
        return given;
    }
    const auto [entry, is_new] = state_->layout->flipped.try_emplace({block, up}, given);
    if (is_new) {
        const Box half = bounds(given.outline);
        Vec3 size(2 * half.max_x, 2 * half.max_y, given.height);
        std::swap(size.z(), up == UpAxis::x ? size.x() : size.y());
        entry->second.outline = rectangle(size.x(), size.y());
        entry->second.height = size.z();
    }
    return entry->second;
}

Solid World::posed(BlockId block, const Pose& pose) const { return posed(block, pose, up(block)); }

Solid World::posed(BlockId block, const Pose& pose, UpAxis up) const {
    return block_at(solid_of(block).index(), shape(block, up), extras().block(block), pose);
}

World World::lifted(BlockId block) const {
    return detail::WorldState::derived(*this, tagged(Tag::lifted, block.index()), [&](detail::WorldState& next) {
        next.present.at(solid_of(block).index()) = false;
        next.held = block;
    });
}

World World::placed(BlockId block, const Pose& pose) const { return placed(block, pose, up(block)); }

World World::placed(BlockId block, const Pose& pose, UpAxis up) const {
    const SolidId id = solid_of(block);
    detail::Key key = detail::mixed(tagged(Tag::placed, id.index()), static_cast<std::uint64_t>(up));
    for (const double value : {pose.at.x(), pose.at.y(), pose.at.z(), pose.yaw}) {
        key = detail::mixed(key, value);
    }
    return detail::WorldState::derived(*this, key, [&](detail::WorldState& next) {
        if (!next.moved.at(block.index())) {
            next.moved_ids.insert(std::ranges::upper_bound(next.moved_ids, id), id);
        }
        next.moved[block.index()] =
            std::make_shared<detail::MovedBlock>(detail::MovedBlock{pose, up, posed(block, pose, up), key});
        next.present[id.index()] = true;
        next.held = held() == block ? std::nullopt : held();
    });
}

World World::without(BlockId block) const {
    return detail::WorldState::derived(*this, tagged(Tag::left_out, block.index()), [&](detail::WorldState& next) {
        next.present.at(solid_of(block).index()) = false;
        next.held = held() == block ? std::nullopt : held();
    });
}

World World::bare() const {
    return detail::WorldState::derived(*this, tagged(Tag::bare, 0), [&](detail::WorldState& next) {
        std::fill(next.present.begin() + static_cast<std::ptrdiff_t>(fixed_count()), next.present.end(), false);
        next.held.reset();
    });
}

World World::revised(const std::function<void(Scene&, SceneExtras&)>& change) const {
    Scene new_scene = scene();
    SceneExtras new_extras = extras();
    change(new_scene, new_extras);
    const std::size_t kept = std::min(scene().blocks.size(), new_scene.blocks.size());
    World world(std::move(new_scene), new_extras);
    for (std::size_t index = 0; index < kept; ++index) {
        const BlockId block(index);
        if (state_->moved[index]) {
            world = world.placed(block, pose(block), up(block));
        }
        if (!contains(solid_of(block))) {
            world = held() == block ? world.lifted(block) : world.without(block);
        }
    }
    return world;
}

} // namespace bridge3d
