#pragma once

#include <Eigen/Core>

#include <optional>
#include <span>

// What a few noisy points say of a step or a wall, and how sure that is.
namespace bridge3d::surfaces {

/// A plane about a sample.
struct LocalPlane {
    float height = 0;
    Eigen::Vector2f slope = Eigen::Vector2f::Zero();

    [[nodiscard]] float at(const Eigen::Vector2f& offset) const { return height + slope.dot(offset); }
};

/// Two parallel planes.
struct StepFit {
    LocalPlane lower;
    float rise = 0;
    float scatter = 0;    ///< The standard deviation of the points about their planes.
    float rise_error = 0; ///< Its standard error, for a scatter of 1.
    float separation = 0; ///< Between the centroids of the two planes' points, seen from above.

    [[nodiscard]] float above_lower(const Eigen::Vector3f& point) const {
        return point.z() - lower.at(point.head<2>());
    }
    [[nodiscard]] bool is_upper(const Eigen::Vector3f& point) const { return 2 * above_lower(point) > rise; }
};

/// Least squares, with each point on the nearer plane. Points that are over `tolerance` from both are on the step's
/// face, and do not count. Empty if a plane has too few points. On a ramp, the rise is about 0.
[[nodiscard]] std::optional<StepFit> fit_step(std::span<const Eigen::Vector3f> points, double tolerance);

/// From end to end of the line that the points lie along. Empty if they are too few, or not in a line.
[[nodiscard]] std::optional<Eigen::Vector2f> fit_line(std::span<const Eigen::Vector2f> points);

} // namespace bridge3d::surfaces
