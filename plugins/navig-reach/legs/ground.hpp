#pragma once

#include "posture.hpp"

#include <map>

namespace bridge3d::legs {

/// Where the robot is along its path, with its heading.
struct Frame {
    Vec3 at = Vec3::Zero();
    double yaw = 0;
};

/// Where feet can go in one world.
class Ground {
public:
    Ground(World world, Legs legs) : world_(std::move(world)), legs_(std::move(legs)) {}

    [[nodiscard]] const World& world() const { return world_; }
    [[nodiscard]] const Legs& legs() const { return legs_; }
    /// The same ground for feet with at least that padding.
    [[nodiscard]] Ground padded(double padding) const;

    /// The footholds that are nearest to under the hips, if the robot can stand on them.
    [[nodiscard]] std::optional<Feet> stand(const Frame& frame) const;
    /// The same between trips. The feet are on one level if they can be, and on no block but the stance's own, since
    /// any other might be moved.
    [[nodiscard]] std::optional<Feet> rest(const Stance& stance, double yaw) const;
    /// The heading nearest to `wish` with which the robot can rest there.
    [[nodiscard]] std::optional<double> resting_yaw(const Stance& stance, double wish) const;

    /// Whether a foot is on ground that bears the robot, clear of its edges and of all that is higher.
    [[nodiscard]] Verdict check_foot(std::size_t foot, const Vec3& at) const;
    /// Whether a foot can get from one foothold to another, within the robot's step and drop.
    [[nodiscard]] Verdict check_swing(const Vec3& from, const Swing& swing) const;

private:
    using Solids = std::vector<const Solid*>;

    /// Which ground the feet may use.
    struct Choice {
        double rise = 0; ///< How far above or below the path it may be, beyond what slopes and roughness explain.
        std::optional<SolidId> only_block;
    };

    [[nodiscard]] std::optional<Feet> stand(const Frame& frame, Choice choice) const;
    [[nodiscard]] std::optional<Vec3> foothold(const Frame& frame, std::size_t foot, const Solids& near,
                                               const Choice& choice) const;
    [[nodiscard]] double unevenness(const Solids& near, double length) const;
    [[nodiscard]] std::optional<Vec2> correction(const Solid& surface, const Vec2& point, const Vec2& lean,
                                                 const Solids& near) const;
    [[nodiscard]] const Solid* barrier(const Vec3& from, const Vec3& to, const Solids& near) const;
    [[nodiscard]] bool bears(const Solid& surface) const;

    World world_;
    Legs legs_;
    mutable std::map<SolidId, bool> bearing_;
};

} // namespace bridge3d::legs
