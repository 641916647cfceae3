#include "worlds/surfaces/fits.hpp"

#include <Eigen/Geometry>
#include <Eigen/LU>

#include <algorithm>

namespace bridge3d::surfaces {

std::optional<StepFit> fit_step(std::span<const Eigen::Vector3f> points, double tolerance) {
    constexpr int rounds = 4;
    constexpr float fewest = 3;
    const auto [lowest, highest] = std::ranges::minmax_element(points, {}, [](const auto& at) { return at.z(); });
    StepFit fit{.lower = {lowest->z()}, .rise = highest->z() - lowest->z()};
    for (int round = 0; round < rounds; ++round) {
        Eigen::Matrix4f products = Eigen::Vector4f(1e-4F, 1e-4F, 0, 0).asDiagonal();
        Eigen::Vector4f moments = Eigen::Vector4f::Zero();
        float squares = 0;
        for (const Eigen::Vector3f& point : points) {
            const Eigen::Vector4f row(point.x(), point.y(), 1, fit.is_upper(point) ? 1 : 0);
            const float residual = fit.above_lower(point) - (row.w() * fit.rise);
            if (round == 0 || std::abs(residual) <= tolerance) {
                products += row * row.transpose();
                moments += row * residual;
                squares += residual * residual;
            }
        }
        const float count = products(2, 2);
        const float upper_count = products(3, 3);
        if (std::min(upper_count, count - upper_count) < fewest) {
            return std::nullopt;
        }
        const Eigen::Vector2f upper_sum = products.col(3).head<2>();
        const Eigen::Vector2f lower_sum = products.col(2).head<2>() - upper_sum;
        const Eigen::Matrix4f covariance = products.inverse();
        const Eigen::Vector4f change = covariance * moments;
        fit = {.lower = {fit.lower.height + change.z(), fit.lower.slope + change.head<2>()},
               .rise = fit.rise + change.w(),
               .scatter = std::sqrt(std::max(0.0F, squares - change.dot(moments)) / (count - 4)),
               .rise_error = std::sqrt(covariance(3, 3)),
               .separation = ((upper_sum / upper_count) - (lower_sum / (count - upper_count))).norm()};
    }
    return fit;
}

std::optional<Eigen::Vector2f> fit_line(std::span<const Eigen::Vector2f> points) {
    constexpr std::size_t fewest = 3;
    constexpr float least_length_per_width = 6;
    if (points.size() < fewest) {
        return std::nullopt;
    }
    const Eigen::Map<const Eigen::Matrix2Xf> all(points.front().data(), 2, std::ssize(points));
    const Eigen::Matrix2Xf centred = all.colwise() - all.rowwise().mean().eval();
    const Eigen::Matrix2f spread = centred.lazyProduct(centred.transpose());
    const float angle = std::atan2(2 * spread(0, 1), spread(0, 0) - spread(1, 1)) / 2;
    const Eigen::Vector2f along(std::cos(angle), std::sin(angle));
    const Eigen::RowVectorXf places = along.transpose() * centred;
    if (places.norm() <= least_length_per_width * (along.unitOrthogonal().transpose() * centred).norm()) {
        return std::nullopt;
    }
    return along * (places.maxCoeff() - places.minCoeff());
}

} // namespace bridge3d::surfaces
