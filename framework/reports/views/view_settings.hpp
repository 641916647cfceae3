#pragma once

#include "reports/views/animation.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace bridge3d::views {

/// 0xRRGGBB.
using Colour = std::uint32_t;

namespace palette {
inline constexpr Colour ink = 0x1f2a3c;
inline constexpr Colour background = 0xf4f6f9;
inline constexpr Colour obstacle = 0x9ba3b2;
inline constexpr Colour reachable = 0xa5d9c1;
inline constexpr Colour goal = 0xe0344b;
inline constexpr Colour suggestion = 0x2f7de1;
} // namespace palette

/// `a`, blended with `share` of `b`.
[[nodiscard]] Colour mixed(Colour a, Colour b, double share);
/// As CSS and SVG spell it.
[[nodiscard]] std::string css(Colour colour);

/// What is drawn of a solid. All are whole unless the action is under a roof, or in a scan or a map.
enum class Visibility : std::uint8_t { whole, cut_off, outline, nothing };

/// A goal of a robot or of a block, as it is drawn.
struct GoalMark {
    Goal goal;
    Colour colour = palette::goal;
    std::string label; ///< Empty if it is the only one.
    bool is_delivery = false;
};

/// The camera, the colours and the cutaway with which an animation is drawn.
struct ViewSettings {
    double floor = 0;             ///< Where solids without a bottom are cut off.
    Vec3 eye = Vec3::UnitZ();     ///< The direction towards the viewer.
    std::vector<Vec3> key_points; ///< Where the robots and the moved blocks go, and the goals.
    std::vector<Vec3> frame;      ///< What must be in the picture.
    std::vector<Colour> robot_colours;
    std::vector<GoalMark> goals;
    std::vector<Colour> colours;        ///< By `SolidId`.
    std::vector<Colour> tints;          ///< By `SolidId`: the colour of its top where the robot can get to.
    std::vector<bool> featured;         ///< By `SolidId`: whether it takes part in the animation.
    std::vector<Visibility> visibility; ///< By `SolidId`.
    std::vector<double> sections;       ///< By `SolidId`: where it ends if it is `cut_off`, or else `unlimited`.
    /// What the colours of a scan or a map mean. Empty for any other scene.
    std::vector<std::pair<Colour, std::string>> key;

    [[nodiscard]] bool shows_whole(SolidId id) const { return visibility[id.index()] == Visibility::whole; }
    /// Whether it is drawn with faces, which hide what is behind them.
    [[nodiscard]] bool is_opaque(SolidId id) const {
        return shows_whole(id) || visibility[id.index()] == Visibility::cut_off;
    }
    /// Without what is cut off.
    [[nodiscard]] Solid as_drawn(Solid solid) const;
};

[[nodiscard]] ViewSettings choose_view(const Animation& animation);

/// A robot that is only an axis is drawn with a body.
[[nodiscard]] double drawn_radius(const Robot& robot);

/// The places where something happens in these keyframes.
[[nodiscard]] std::vector<Vec3> key_points_of(const Animation& animation, std::size_t first, std::size_t end);

/// By `SolidId`: whether it takes part in these keyframes or in the explanation, or holds the start or the goal.
[[nodiscard]] std::vector<bool> featured_solids(const Animation& animation, std::span<const Keyframe> keyframes);
/// The corners of a level square around each point.
[[nodiscard]] std::vector<Vec3> surroundings(const std::vector<Vec3>& points, double margin);

/// A suggested block as it would stand.
[[nodiscard]] Solid suggested_solid(const SuggestedBlock& suggestion);
/// Short if it is one of several.
[[nodiscard]] std::string suggestion_label(const SuggestedBlock& suggestion, const Explanation& explanation);
/// The middle of a solid's top.
[[nodiscard]] Vec3 top_of(const Solid& solid);
/// The polygon with the greatest area, of one or more.
[[nodiscard]] const Polygon& largest(const std::vector<Polygon>& polygons);

} // namespace bridge3d::views
