#include "worlds/import/mending.hpp"

#include "files/io/outline_check.hpp"
#include "files/io/robot_fields.hpp"
#include "files/io/text.hpp"
#include "worlds/import/foreign_world.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <span>

namespace bridge3d::importers {
namespace {

/// In degrees. A floor that is tilted by less gets no warning.
constexpr double least_tilt = 5;

/// The normal of the plane with the most points, of those within 45 degrees of level: by RANSAC, then least squares.
std::optional<Vec3> floor_normal(const std::vector<Vec3>& points) {
    constexpr double thickness = 0.05;
    Random random(1);
    Eigen::Matrix3Xd some(3, 2'000);
    for (auto point : some.colwise()) {
        point = points[random.below(points.size())];
    }
    const auto any = [&]() -> Vec3 { return some.col(static_cast<Eigen::Index>(random.below(some.cols()))); };
    const auto is_on = [&](const Vec3& normal, const Vec3& at) {
        return (((normal.transpose() * some).array() - normal.dot(at)).abs() < thickness).eval();
    };
    Vec3 normal = Vec3::UnitZ();
    Vec3 anchor = Vec3::Zero();
    Eigen::Index most = 0;
    for (int attempt = 0; attempt < 3'000; ++attempt) {
        const Vec3 at = any();
        const Vec3 side = any() - at;
        const Vec3 tried = side.cross(any() - at).normalized();
        // A flight of stairs or a ramp may hold more points than the level floor at its foot.
        const int weight = std::abs(tried.z()) > std::cos(least_tilt * io::radians_per_degree) ? 3 : 1;
        if (const auto count = 2 * tried.z() * tried.z() > 1 ? weight * is_on(tried, at).count() : 0; count > most) {
            std::tie(most, normal, anchor) = std::tuple(count, tried, at);
        }
    }
    if (20 * most < some.cols()) {
        return std::nullopt;
    }
    for (int round = 0; round < 3; ++round) {
        Eigen::Matrix3Xd rows = some.colwise() - anchor;
        const Eigen::VectorXd heights = rows.row(2);
        rows.row(2).setOnes();
        rows.array().rowwise() *= is_on(normal, anchor).cast<double>();
        const Vec3 fit = Eigen::Matrix3d(rows.lazyProduct(rows.transpose())).inverse() * rows.lazyProduct(heights);
        normal = with_z(-xy(fit), 1).normalized();
        anchor.z() += fit.z();
    }
    return normal.allFinite() ? std::optional(normal) : std::nullopt;
}

void level(std::vector<Vec3>& points, bool is_asked, const io::Faults& faults, ImportReport& report) {
    const std::optional<Vec3> normal = floor_normal(points);
    const double tilt = std::acos(std::min(normal.value_or(Vec3::UnitZ()).z(), 1.0)) / io::radians_per_degree;
    if (!is_asked) {
        if (tilt > least_tilt) {
            faults.warn({},
                        fmt::format("the cloud's largest floor is tilted by {:.0f} degrees; if it is level in "
                                    "truth, the map is in the frame of a tilted lidar, and --level turns it upright",
                                    tilt));
        }
        return;
    }
    if (!normal) {
        throw InputError("--level finds no floor within 45 degrees of level; check --up");
    }
    const Eigen::Matrix3d turn = turn_z_to(*normal).transpose();
    for (Vec3& point : points) {
        point = turn * point;
    }
    const Vec3 angles = roll_pitch_yaw_of(turn) / io::radians_per_degree;
    report.approximate("--level",
                       fmt::format("turned about the origin by roll {}, pitch {} and yaw {} degrees",
                                   io::rounded(angles.x()), io::rounded(angles.y()), io::rounded(angles.z())));
}

/// The lowest layer that holds a fair share of the heights. Reflections under a floor are few.
double floor_among(std::vector<double> heights) {
    constexpr double thickness = 0.08;
    std::ranges::sort(heights);
    std::vector<std::size_t> counts;
    for (auto low = heights.begin(); low != heights.end(); ++low) {
        counts.push_back(std::upper_bound(low, heights.end(), *low + thickness) - low);
    }
    const std::size_t most = std::ranges::max(counts);
    std::size_t at =
        std::ranges::find_if(counts, [&](std::size_t count) { return 4 * count >= most; }) - counts.begin();
    const auto near = std::span(counts).subspan(at, counts[at]);
    at += std::ranges::max_element(near) - near.begin();
    return heights[at + (counts[at] / 2)];
}

/// Drops what is in the box; or if that has no heights, what stands on its floor, up to a person's height.
void clear(std::vector<Vec3>& points, const Eigen::AlignedBox3d& box, double max_step) {
    constexpr double tallest = 2.1;
    if (box.max().z() < unlimited) {
        std::erase_if(points, [&](const Vec3& point) { return box.contains(point); });
        return;
    }
    const Eigen::Array2d tile = xy(box.sizes()).array() / xy(box.sizes()).array().round().max(1);
    const auto tile_of = [&](const Vec3& point) {
        const Vec2 place = (xy(point - box.min()).array() / tile).floor();
        return std::pair(place.x(), place.y());
    };
    std::map<std::pair<double, double>, std::vector<double>> heights;
    for (const Vec3& point : points) {
        if (box.contains(point)) {
            heights[tile_of(point)].push_back(point.z());
        }
    }
    for (auto& [place, own] : heights) {
        own = {floor_among(std::move(own))};
    }
    std::erase_if(points, [&](const Vec3& point) {
        const double rise = box.contains(point) ? point.z() - heights[tile_of(point)].front() : 0;
        return rise > std::max(max_step / 3, 0.01) && rise < tallest;
    });
}

Eigen::AlignedBox3d region_of(const std::vector<double>& corners, const std::string& flag) {
    const std::size_t axes = corners.size() / 2;
    Eigen::AlignedBox3d box(Vec3::Constant(-unlimited), Vec3::Constant(unlimited));
    for (std::size_t axis = 0; axis < std::min<std::size_t>(axes, 3); ++axis) {
        std::tie(box.min().data()[axis], box.max().data()[axis]) = std::minmax(corners[axis], corners[axes + axis]);
    }
    if ((corners.size() != 4 && corners.size() != 6) || !(box.sizes().minCoeff() > 0)) {
        throw InputError(flag + ": give two opposite corners of a region, as \"X Y X Y\" or \"X Y Z X Y Z\"");
    }
    return box;
}

} // namespace

void mend_cloud(std::vector<Vec3>& points, const ImportRequest& request, double max_step, const io::Faults& faults,
                ImportReport& report) {
    // Lidar drivers write 0 0 0 for a ray that did not return.
    if (const std::size_t zeros = std::erase_if(points, [](const Vec3& point) { return point.isZero(0); }); zeros > 1) {
        report.note(Treatment::skipped, "points at 0 0 0, which mean no return", std::to_string(zeros));
    }
    std::erase_if(points, [](const Vec3& point) { return !io::is_position(point); });
    if (points.empty()) {
        return;
    }
    level(points, request.level, faults, report);
    const auto spelled = [](const std::string& flag, const std::vector<double>& corners) {
        return fmt::format("{} {}", flag, fmt::join(corners, " "));
    };
    for (const std::vector<double>& corners : request.clear) {
        const std::size_t before = points.size();
        clear(points, region_of(corners, "--clear"), max_step);
        report.leave_out(spelled("--clear", corners), io::counted(before - points.size(), "point") + " in that region");
    }
    if (request.crop) {
        const Eigen::AlignedBox3d box = region_of(*request.crop, "--crop");
        const std::size_t count = std::erase_if(points, [&](const Vec3& point) { return !box.contains(point); });
        if (points.empty()) {
            throw InputError(spelled("--crop", *request.crop) + " leaves no point; give two opposite corners");
        }
        report.leave_out(spelled("--crop", *request.crop), io::counted(count, "point") + " outside that region");
    }
}

} // namespace bridge3d::importers
