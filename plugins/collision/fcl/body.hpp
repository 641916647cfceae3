#pragma once

#include <bridge3d/scene.hpp>

namespace bridge3d::fcl_plugin {

enum class Form : std::uint8_t { prism, cylinder, sphere };
/// A hull clears rough ground and ramps. The axis does not, and a load does not even step over anything.
enum class Purpose : std::uint8_t { hull, axis, load };

/// An upright convex piece of the body. The origin is between the feet, and x points ahead.
struct Part {
    Form form = Form::prism;
    Ring outline; ///< Of a round part, only its centre.
    double radius = 0;
    double bottom = 0;
    double top = 0;
    Purpose purpose = Purpose::hull;

    /// The furthest that it stands out from the robot's axis.
    [[nodiscard]] double extent() const;
    /// It is the same at every heading.
    [[nodiscard]] bool is_centred() const { return form != Form::prism && outline.front().isZero(); }
};

struct Body {
    explicit Body(std::vector<Part> pieces);

    std::vector<Part> parts;
    std::vector<Part> turning; ///< What bounds the parts at every heading.
    double radius = 0;
    bool is_round = true;
};

/// The scene's cylinder, less what `ground_clearance` spares.
[[nodiscard]] std::vector<Part> scene_parts(const Robot& robot);
/// The part, wider by `by` all round. A sphere grows up and down too.
[[nodiscard]] Part padded(Part part, double by);
/// The thin column that every body has from its feet to its top.
[[nodiscard]] Part axis_part(double height);
/// The block's convex hull, with the centroid of its base at `at`: unturned, or with its least width across the way.
[[nodiscard]] Part load_part(const Block& block, const Vec3& at, bool lengthwise);

using Edge = std::array<Vec3, 2>;

/// Bounds a shape, given by its edges, by a stack of at most `layers` convex prisms.
[[nodiscard]] std::vector<Part> layered_parts(const std::vector<Edge>& edges, int layers);

} // namespace bridge3d::fcl_plugin
