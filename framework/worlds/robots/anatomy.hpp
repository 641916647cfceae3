#pragma once

#include "worlds/robots/urdf.hpp"

// Which links of a posed robot are its legs, its wheels and its arms. They are found by shape, not by name.
namespace bridge3d::robots {

/// The links whose joints move, from the trunk outwards.
using Chain = std::vector<std::size_t>;

struct Leg {
    Chain chain;
    std::size_t foot = 0;        ///< The link that touches the ground.
    Vec3 contact = Vec3::Zero(); ///< The middle of where it does.
};

/// Positions are in the robot's frame: from the ground in the middle of its feet or wheels, with x ahead and z up.
struct Anatomy {
    Transform base = Transform::Identity(); ///< The root link's frame.
    std::vector<Leg> legs;                  ///< Two or four are in the order of `Waypoint::feet`.
    std::vector<std::size_t> wheels;
    std::vector<Chain> arms;           ///< Each begins with any lift that carries it. The one to use is first.
    std::vector<bool> is_running_gear; ///< By link: whether it is of a leg, or touches the ground.
    Ring contacts;                     ///< The hull of where it touches the ground.
};

/// `hand` is a link of the arm to use. Throws `InputError` if the robot has no shape, or no such arm.
[[nodiscard]] Anatomy anatomy_of(const Urdf& urdf, const std::optional<std::string>& hand);

/// The corners of the hulls of the links from `first` up to `end`, each moved by its frame.
[[nodiscard]] std::vector<Vec3> corners_of(const Links& links, const std::vector<Transform>& frames, std::size_t first,
                                           std::size_t end);
[[nodiscard]] Eigen::AlignedBox3d box_around(const std::vector<Vec3>& points);
/// As seen from above.
[[nodiscard]] double radius_about(const std::vector<Vec3>& points, const Vec2& centre);
/// The arm's first link after any lift, which carries more than the arm.
[[nodiscard]] std::size_t shoulder_of(const Links& links, const Chain& arm);

/// Folds each arm that was given no pose and sticks out, as near to the body as it finds with the links clear of each
/// other. True if it folded any.
bool fold_arms(Urdf& urdf, const Anatomy& anatomy);

} // namespace bridge3d::robots
