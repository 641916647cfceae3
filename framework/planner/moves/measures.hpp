#pragma once

#include <bridge3d/cutoff.hpp>
#include <bridge3d/toolkit.hpp>

#include <bit>
#include <numbers>
#include <ranges>
#include <span>
#include <utility>

// Small facts about robots and blocks that all of the planner relies on.
namespace bridge3d::planner {

/// The ids below a count, in order.
template <class Id> [[nodiscard]] auto ids_below(std::size_t count) {
    return std::views::iota(std::size_t{0}, count) | std::views::transform([](std::size_t index) { return Id(index); });
}

/// Also those of the blocks that are held or left out.
[[nodiscard]] inline auto block_ids(const World& world) { return ids_below<BlockId>(world.scene().blocks.size()); }

/// Where the block is, or last was.
[[nodiscard]] inline const Solid& block_solid(const World& world, BlockId block) {
    return world.solid(world.solid_of(block));
}

/// Whether one step can go from one height to the other.
[[nodiscard]] inline bool within_a_step(const Robot& robot, double from, double to) {
    return to - from <= robot.max_step + tolerance && from - to <= robot.max_drop + tolerance;
}

/// The scale of distances at which blocks are handled. A robot without a `reach` may have an arm in its pipeline.
[[nodiscard]] inline double typical_reach(const Robot& robot) {
    return robot.reach > 0 ? robot.reach : std::max(robot.height, 3 * robot.radius);
}

/// Whether the robot may set one block on another.
[[nodiscard]] inline bool can_stack(const World& world) { return world.robot().max_stack > 1; }

[[nodiscard]] inline bool may_overhang(const World& world, BlockId block) {
    return world.robot().can_span && !world.block(block).wedge;
}

/// The width of a way that the robot passes with ease.
[[nodiscard]] inline double passage_in(const World& world) { return 2.2 * body_radius(world.robot()); }

[[nodiscard]] inline Box common_part(const Box& a, const Box& b) {
    return {std::max(a.min_x, b.min_x), std::max(a.min_y, b.min_y), std::min(a.max_x, b.max_x),
            std::min(a.max_y, b.max_y)};
}

[[nodiscard]] inline Vec2 any_point(const Box& box, Random& random) {
    const double x = random.uniform(box.min_x, box.max_x);
    return {x, random.uniform(box.min_y, box.max_y)};
}

[[nodiscard]] inline double any_yaw(Random& random) { return random.uniform(-std::numbers::pi, std::numbers::pi); }

template <class Items, class Item> [[nodiscard]] bool is_among(const Items& items, const Item& item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

/// Sorts by a key, and keeps the order of items whose keys are equal.
template <class Items, class Key> void sort_by(Items& items, const Key& key) {
    if (items.size() < 2) {
        return;
    }
    std::vector<std::pair<decltype(key(items.front())), std::size_t>> keys;
    keys.reserve(items.size());
    for (const auto& item : items) {
        keys.emplace_back(key(item), keys.size());
    }
    std::sort(keys.begin(), keys.end());
    Items sorted;
    sorted.reserve(items.size());
    for (const auto& entry : keys) {
        sorted.push_back(std::move(items[entry.second]));
    }
    items = std::move(sorted);
}

[[nodiscard]] constexpr std::uint64_t hashed(std::uint64_t key, std::uint64_t value) {
    key = (std::rotl(key, 23) ^ value) * 0x9E3779B97F4A7C15ULL;
    return key ^ (key >> 29U);
}
[[nodiscard]] constexpr std::uint64_t hashed(std::uint64_t key, double value) {
    return hashed(key, std::bit_cast<std::uint64_t>(value));
}

/// The yaw that turns one direction into another.
[[nodiscard]] inline double yaw_between(const Vec2& from, const Vec2& to) {
    return std::atan2(cross(from, to), from.dot(to)) + 0.0;
}

/// How far an outline reaches from the origin in a direction.
[[nodiscard]] double extent_of(const Ring& outline, const Vec2& direction);

/// Part of a line, by the distances along it.
struct Stretch {
    double first;
    double last;
};

struct BlockShape {
    /// A wedge has no symmetry.
    explicit BlockShape(const Block& block, bool is_wedge = false);

    /// The pose that puts the centroid at a point.
    [[nodiscard]] Pose pose_at(const Vec2& centroid, double z, double yaw, UpAxis up) const;
    /// How far the turned outline reaches from its centroid in a direction.
    [[nodiscard]] double extent(double yaw, const Vec2& direction) const {
        return extent_of(hull, rotated(direction, -yaw));
    }
    /// By its measures, it fits nowhere that `other` does not.
    [[nodiscard]] bool at_least_as_large_as(const BlockShape& other) const;

    Vec2 centre; ///< The centroid, in the outline's frame.
    Ring hull;   ///< About the centroid.
    double height;
    double area;
    double width;        ///< The least.
    double length;       ///< The greatest.
    double inner_radius; ///< From the centroid to the nearest point of the outline; 0 if the centroid is outside.
    double outer_radius;
    /// Outward directions, the nearest side to the centroid first; one for each set that a symmetry makes alike.
    std::vector<Vec2> sides;
};

} // namespace bridge3d::planner
