#include "worlds/surfaces/samples.hpp"

#include <utility>

namespace bridge3d::surfaces {
namespace {

using Eigen::Vector2f;
using Eigen::Vector3f;

/// Leaves out the few points that lie far from all the rest, which would stretch the grid.
Eigen::AlignedBox3d box_of_most(const std::vector<Vec3>& points) {
    constexpr std::size_t enough = 20'000;
    Eigen::AlignedBox3d sane;
    for (int axis = 0; axis < 3; ++axis) {
        std::vector<double> some;
        for (std::size_t i = 0; i < points.size(); i += 1 + (points.size() / enough)) {
            some.push_back(points[i][axis]);
        }
        sane.min()[axis] = quantile(some, 0.005);
        sane.max()[axis] = quantile(some, 0.995);
    }
    const Vec3 margin = Vec3::Constant(2 * sane.sizes().maxCoeff());
    sane = {sane.min() - margin, sane.max() + margin};
    Eigen::AlignedBox3d box;
    for (const Vec3& point : points) {
        if (sane.contains(point)) {
            box.extend(point);
        }
    }
    return box;
}

/// Counter-clockwise, with +x in the middle of the first.
std::size_t sector_of(const Vector2f& offset) {
    constexpr float border = 0.41421356F; // The tangent of 22.5 degrees.
    if (std::abs(offset.y()) < border * std::abs(offset.x())) {
        return offset.x() > 0 ? 0 : 4;
    }
    const std::size_t diagonal = (offset.x() > 0) == (offset.y() > 0) ? 1 : 3;
    return (std::abs(offset.x()) < border * std::abs(offset.y()) ? 2 : diagonal) + (offset.y() > 0 ? 0 : 4);
}

/// A sample beside its neighbours.
struct Probe {
    double relief;   ///< The most that a neighbour's height differs, beyond a gentle slope.
    double residual; ///< From their plane.
};

/// A sample whose neighbours have less relief is on a floor.
constexpr double floor_relief = 0.1;

/// By sigma clipping: a fixed limit on the relief would hide the very noise that is large.
double noise_of(const std::vector<Probe>& probes) {
    constexpr double deviations_per_median = 1.57; // For normal noise, about a fit to nine samples.
    constexpr int rounds = 4;
    double noise = 0;
    for (int round = 0; round < rounds; ++round) {
        std::vector<double> residuals;
        for (const auto& [relief, residual] : probes) {
            if (relief < std::max(floor_relief, 4 * noise)) {
                residuals.push_back(residual);
            }
        }
        noise = deviations_per_median * quantile(std::move(residuals), 0.5);
    }
    return noise;
}

} // namespace

Samples::Samples(std::vector<Vec3> points, double gap) {
    const Eigen::AlignedBox3d box = box_of_most(points);
    corner = box.min();
    extent_ = xy(box.sizes());
    std::vector<Vector3f> local;
    local.reserve(points.size());
    for (const Vec3& point : std::exchange(points, {})) {
        if (box.contains(point)) {
            local.emplace_back((point - corner).cast<float>());
        } else {
            ++remote;
        }
    }
    constexpr double finest = 0.03;
    constexpr double many_points = 2e6;
    grid_ = grid(finest * std::sqrt(std::max(1.0, static_cast<double>(local.size()) / many_points)));
    first_ = sort_by_cell(local, grid_.count(), [&](const Vector3f& at) { return cell_under(at.head<2>(), grid_); });
    for (Cell cell = 0; cell < grid_.count(); ++cell) {
        const auto end = local.begin() + first_[cell + 1];
        auto point = local.begin() + std::exchange(first_[cell], size());
        std::sort(point, end, [](const Vector3f& a, const Vector3f& b) { return a.z() < b.z(); });
        double split = gap;
        for (auto run_end = point; point != end;) {
            if (point == run_end) {
                // A short run may be the two faces of a board, or a floor that was mapped twice.
                constexpr double between_sheets = 0.06;
                const auto is_gap = [&](const Vector3f& a, const Vector3f& b) { return b.z() - a.z() >= gap; };
                run_end = std::min(std::adjacent_find(point, end, is_gap), end - 1) + 1;
                split = (run_end - 1)->z() - point->z() < gap ? std::min(gap, between_sheets) : gap;
            }
            Sample& sample = all_.emplace_back(Sample{*point, Eigen::AlignedBox3f(*point)});
            for (const auto lowest = point++; point != end && point->z() - sample.box.max().z() < split; ++point) {
                sample.mean += (*point - sample.mean) / static_cast<float>(point - lowest + 1);
                sample.box.extend(*point);
            }
        }
    }
    first_.back() = size();
}

CellGrid Samples::grid(double size) const {
    constexpr double most_cells = 16e6;
    size = std::max({size, std::sqrt(extent_.prod() / most_cells), 8 * extent_.maxCoeff() / most_cells});
    return {static_cast<std::size_t>(extent_.x() / size) + 1, static_cast<std::size_t>(extent_.y() / size) + 1, size,
            xy(corner)};
}

Neighbours Samples::neighbours(std::uint32_t index, double reach, const Filter& counts) const {
    const Sample& own = all_[index];
    const auto most = static_cast<float>(reach);
    Neighbours found;
    found.fill(nothing);
    Eigen::Array<float, 8, 1> least = Eigen::Array<float, 8, 1>::Constant(most * most);
    for (auto radius = static_cast<float>(2 * grid_.size);;
         radius = std::min(2 * radius, std::sqrt(least.maxCoeff()))) {
        for_each_near(own, radius, [&](std::uint32_t other, const Sample& sample) {
            const Vector2f across = (sample.mean - own.mean).head<2>();
            const float gap =
                std::max({0.0F, sample.box.min().z() - own.box.max().z(), own.box.min().z() - sample.box.max().z()});
            const float squared = across.squaredNorm() + (gap * gap);
            if (squared < most * most && other != index) {
                if (const std::size_t sector = sector_of(across);
                    squared < least.data()[sector] && (!counts || counts(other))) {
                    least.data()[sector] = squared;
                    found[sector] = other;
                }
            }
        });
        if (radius >= std::sqrt(least.maxCoeff())) {
            return found;
        }
    }
}

double Samples::spacing_at(std::uint32_t index, const Neighbours& around) const {
    const auto away = [&](std::uint32_t other) { return other != nothing ? offset(index, other).norm() : unlimited; };
    double radius = 0;
    for (std::size_t sector = 0; sector < around.size(); ++sector) {
        radius = std::max(radius, std::min(away(around[sector]), away(around[(sector + 1) % around.size()])));
    }
    return radius;
}

LocalPlane Samples::plane_at(std::uint32_t index, const Neighbours& around) const {
    Eigen::Matrix3f products = Vector3f(1e-4F, 1e-4F, 1).asDiagonal();
    Vector3f moments = Vector3f::Zero();
    for (const std::uint32_t other : around) {
        if (other != nothing) {
            const Vector3f place = offset(index, other).homogeneous();
            products += place * place.transpose();
            moments += place * (all_[other].mean.z() - all_[index].mean.z());
        }
    }
    const Vector3f fit = products.inverse() * moments;
    return {all_[index].mean.z() + fit.z(), fit.head<2>()};
}

Sampling Samples::sampling() const {
    constexpr std::uint32_t tries = 4'000;
    constexpr float widest = 1.5;
    std::vector<double> spacings;
    std::vector<Probe> probes;
    double area = 0;
    Random random(1);
    for (std::uint32_t attempt = 0; attempt < tries; ++attempt) {
        const auto index = static_cast<std::uint32_t>(random.below(size()));
        const Sample& own = all_[index];
        if (own.box.sizes().z() > 0.15F) {
            continue;
        }
        const Neighbours around = neighbours(index, widest);
        const double spacing = spacing_at(index, around);
        double relief = 0;
        for (const std::uint32_t other : around) {
            const double rise = other != nothing ? std::abs(all_[other].mean.z() - own.mean.z()) : 0;
            relief = std::max(relief, rise - (spacing / 4));
        }
        if (spacing == unlimited || relief > 4 * floor_relief) {
            continue;
        }
        area += relief < floor_relief ? std::pow(std::min(spacing, 0.5), 2) * size() / tries : 0;
        // A ceiling says nothing of the floor.
        const auto is_below = [&](std::uint32_t other) { return all_[other].box.max().z() < own.mean.z() - 1; };
        if (any_near(index, 2 * spacing, is_below)) {
            continue;
        }
        probes.push_back({relief, std::abs(own.mean.z() - plane_at(index, around).height)});
        if (relief < floor_relief) {
            spacings.push_back(spacing);
        }
    }
    return {quantile(spacings, 0.25), quantile(spacings, 0.75), noise_of(probes), area};
}

} // namespace bridge3d::surfaces
