#pragma once

#include <bridge3d/context.hpp>
#include <bridge3d/extras.hpp>
#include <bridge3d/toolkit.hpp>

#include <numbers>

// Small facts about robots and blocks that all of the guidance relies on.
namespace bridge3d {

/// The margin where `<search>` sets none.
[[nodiscard]] inline double usual_margin(const Robot& robot) { return robot.max_gap / 10; }

/// Whether one step can go from one height to the other.
[[nodiscard]] inline bool within_a_step(const Robot& robot, double from, double to) {
    return to - from <= robot.max_step + tolerance && from - to <= robot.max_drop + tolerance;
}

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

struct BlockShape {
    explicit BlockShape(const Block& block);

    /// The pose that puts the centroid at a point.
    [[nodiscard]] Pose pose_at(const Vec2& centroid, double z, double yaw) const;
    /// How far the turned outline reaches from its centroid in a direction.
    [[nodiscard]] double extent(double yaw, const Vec2& direction) const;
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
};

} // namespace bridge3d
