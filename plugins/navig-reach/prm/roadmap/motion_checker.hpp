#pragma once

#include <bridge3d/cutoff.hpp>
#include <bridge3d/roles/collision.hpp>
#include <bridge3d/toolkit.hpp>

namespace bridge3d::roadmap {

/// The footing by the scene's rules, and the body by the collision plugin.
[[nodiscard]] inline Verdict check_with(const Collision& collision, const World& world, const Motion& motion) {
    Verdict violation = check_footing(world, motion);
    return violation ? violation : collision.check(world, motion);
}

/// Tries motions in one world.
struct MotionChecker {
    const World& world;
    const Collision& collision;
    const Deadline& deadline;

    [[nodiscard]] bool allows(const Motion& motion) const { return !check_with(collision, world, motion); }
    [[nodiscard]] bool walks(const Solid& surface, const Vec2& from, const Vec2& to) const {
        return allows({stance_at(surface, from), stance_at(surface, to)});
    }
    [[nodiscard]] bool stands(const Solid& surface, const Vec2& point) const { return walks(surface, point, point); }

    /// For the turns of a loop: now and then it looks at the clock, and throws `OutOfTime`. What is cached stays right.
    void check_deadline(std::size_t turn) const {
        if (turn % 64 == 0 && deadline.expired()) {
            throw OutOfTime();
        }
    }
};

} // namespace bridge3d::roadmap
