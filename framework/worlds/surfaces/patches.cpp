#include "worlds/surfaces/patches.hpp"

#include "files/io/text.hpp"

#include <Eigen/LU>
#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <numeric>
#include <set>
#include <utility>

namespace bridge3d::surfaces {
namespace {

/// Patches grow within this share of the tolerance. The rest is for taking in what is left between them.
constexpr double growth_share = 0.6;
constexpr double steepest_patch = 2;
/// Ground that is flatter than this becomes level terraces, on which blocks can be placed.
constexpr double least_gradient = 0.012;

/// The top through a span and its four neighbours, and how far they are from it. Infinite at an edge.
std::pair<PatchTop, double> local_top(const Columns& columns, std::uint32_t span) {
    const SolidSpan& own = columns.spans[span];
    std::array<double, 4> rise{};
    for (std::size_t side = 0; side < 4; ++side) {
        const std::uint32_t other = columns.nearest(own.cell + columns.grid.sides[side], own.high);
        if (other == nothing) {
            return {{}, unlimited};
        }
        rise[side] = columns.spans[other].high - own.high;
    }
    const Vec2 slope((rise[0] - rise[2]) / 2, (rise[1] - rise[3]) / 2);
    const bool is_steep = slope.squaredNorm() > std::pow(steepest_patch * columns.grid.size, 2);
    return {{.height = own.high, .slope = slope},
            is_steep ? unlimited : std::max(std::abs(rise[0] + rise[2]), std::abs(rise[1] + rise[3])) / 2};
}

class PatchGrower {
public:
    PatchGrower(const Columns& columns, const Robot& robot, double allowed)
        : columns_(columns), grid_(columns.grid), near_(growth_share * allowed),
          may_terrace_(robot.max_step >= 2 * allowed), tried_(columns.spans.size()) {
        constexpr double least_area = 0.02;
        const double cells = least_area / (grid_.size * grid_.size);
        patches_.least_cells = cells < 1 ? 1 : static_cast<std::size_t>(std::clamp(cells, 4.0, 400.0));
        patches_.tolerance = allowed;
        patches_.of_span.assign(columns.spans.size(), nothing);
    }

    /// Region growing, from the smoothest tops first. It stops at `most` patches, and returns the estimated total.
    double grow_all(const std::vector<float>& roughness, std::size_t most) {
        for (const double limit : {near_ / 8, near_ / 2, unlimited}) {
            for (std::uint32_t seed = 0; seed < roughness.size(); ++seed) {
                if (roughness[seed] <= limit && !tried_[seed] && patches_.of_span[seed] == nothing &&
                    columns_.may_be_ground(seed)) {
                    grow_from(seed, roughness[seed] <= near_);
                }
                if (patches_.tops.size() > most) {
                    return static_cast<double>(most + 1) * static_cast<double>(roughness.size()) /
                           static_cast<double>(taken_);
                }
            }
        }
        return static_cast<double>(patches_.tops.size());
    }

    Patches finish() && {
        merge_level_patches();
        settle_borders();
        return std::move(patches_);
    }

private:
    struct Extent {
        double low = unlimited;
        double high = -unlimited;
        double sum = 0;
        double count = 0;

        void include(const Extent& other) {
            *this = {std::min(low, other.low), std::max(high, other.high), sum + other.sum, count + other.count};
        }
        [[nodiscard]] double mean() const { return sum / count; }
    };

    [[nodiscard]] double misfit(std::uint32_t span, const PatchTop& top) const {
        const SolidSpan& own = columns_.spans[span];
        return std::abs(own.high - top.over(grid_, own.cell));
    }

    /// A least-squares fit, which is made level unless its slope is significant.
    [[nodiscard]] PatchTop fitted(const PatchTop& before) const {
        constexpr std::size_t enough = 20'000;
        const std::size_t stride = 1 + (members_.size() / enough);
        Vec3 sum = Vec3::Zero();
        Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
        double count = 0;
        for (std::size_t i = 0; i < members_.size(); i += stride, ++count) {
            const SolidSpan& span = columns_.spans[members_[i]];
            const Vec3 point = with_z(grid_.middle(span.cell) - before.at, span.high - before.height);
            sum += point;
            products += point * point.transpose();
        }
        const Vec3 mean = sum / count;
        const Eigen::Matrix3d spread = (products / count) - (mean * mean.transpose());
        const Eigen::Matrix2d across = spread.topLeftCorner<2, 2>();
        const Vec2 slope = (across + (tolerance * Eigen::Matrix2d::Identity())).inverse() * spread.col(2).head<2>();
        const double rise = std::sqrt(12 * std::abs(slope.dot(across * slope)));
        const bool is_level = rise < near_ || (may_terrace_ && slope.norm() < least_gradient * grid_.size);
        return {before.at + xy(mean), before.height + mean.z(), is_level ? Vec2::Zero() : slope};
    }

    /// Takes in the neighbours that fit, until there are `most` members.
    void spread(const PatchTop& top, std::size_t most) {
        const auto patch = static_cast<std::uint32_t>(patches_.tops.size());
        const std::array<double, 4> rises{top.slope.x(), top.slope.y(), -top.slope.x(), -top.slope.y()};
        std::size_t next = 0;
        for (; next < open_.size() && members_.size() < most; ++next) {
            const std::uint32_t span = open_[next];
            const Cell cell = columns_.spans[span].cell;
            const double height = top.over(grid_, cell);
            bool refused = false;
            for (std::size_t side = 0; side < 4 && patches_.of_span[span] == patch; ++side) {
                const std::uint32_t other = columns_.nearest(cell + grid_.sides[side], height + rises[side]);
                if (other == nothing || patches_.of_span[other] != nothing || !columns_.may_be_ground(other)) {
                    continue;
                }
                if (std::abs(columns_.spans[other].high - height - rises[side]) <= near_) {
                    patches_.of_span[other] = patch;
                    members_.push_back(other);
                    open_.push_back(other);
                } else {
                    refused = true;
                }
            }
            if (refused) {
                border_.push_back(span);
            }
        }
        border_.insert(border_.end(), open_.begin() + static_cast<std::ptrdiff_t>(next), open_.end());
        std::swap(open_, border_);
        border_.clear();
    }

    void grow_from(std::uint32_t seed, bool is_smooth) {
        PatchTop top{grid_.middle(columns_.spans[seed].cell), columns_.spans[seed].high,
                     is_smooth ? local_top(columns_, seed).first.slope : Vec2::Zero()};
        members_ = open_ = {seed};
        patches_.of_span[seed] = static_cast<std::uint32_t>(patches_.tops.size());
        constexpr std::size_t first_fit = 12;
        for (std::size_t fitted_at = 1;;) {
            spread(top, std::max(first_fit, 3 * fitted_at));
            if (members_.size() <= fitted_at + (fitted_at / 8)) {
                break;
            }
            fitted_at = members_.size();
            top = fitted(top);
            std::erase_if(members_, [&](std::uint32_t span) {
                const bool leaves = misfit(span, top) > near_;
                patches_.of_span[span] = leaves ? nothing : patches_.of_span[span];
                tried_[span] = true;
                return leaves;
            });
        }
        if (members_.size() >= patches_.least_cells) {
            top.slope *= members_.size() > 1 ? 1 : 0;
            patches_.tops.push_back(top);
            taken_ += members_.size();
        } else {
            for (const std::uint32_t span : members_) {
                patches_.of_span[span] = nothing;
            }
        }
    }

    /// Neighbours that are level within the tolerance become one, unless both are floors in their own right.
    void merge_level_patches() {
        std::vector<std::uint32_t>& of_span = patches_.of_span;
        std::vector<Extent> extents(patches_.tops.size());
        std::set<std::pair<std::uint32_t, std::uint32_t>> touching;
        for (std::uint32_t span = 0; span < of_span.size(); ++span) {
            const auto [low, high, cell] = columns_.spans[span];
            for (std::size_t side = 0; side < 2 && of_span[span] != nothing; ++side) {
                const std::uint32_t other = columns_.nearest(cell + grid_.sides[side], high);
                if (other != nothing && of_span[other] != nothing && of_span[other] != of_span[span]) {
                    touching.insert(std::minmax(of_span[span], of_span[other]));
                }
            }
            if (of_span[span] != nothing) {
                extents[of_span[span]].include({high, high, high, 1});
            }
        }
        std::vector<std::uint32_t> leader(extents.size());
        std::iota(leader.begin(), leader.end(), 0);
        const auto leader_of = [&](std::uint32_t patch) {
            return boost::find_with_path_halving()(leader.data(), patch);
        };
        const double allowed = patches_.tolerance;
        const double floor_cells = 1 / (grid_.size * grid_.size);
        for (const auto& [first, second] : touching) {
            const std::uint32_t a = leader_of(first);
            const std::uint32_t b = leader_of(second);
            Extent both = extents[a];
            both.include(extents[b]);
            const bool are_floors = std::min(extents[a].count, extents[b].count) > floor_cells &&
                                    std::abs(extents[a].mean() - extents[b].mean()) > near_ / 2;
            const double height = std::max(std::min(both.mean(), both.low + allowed), both.high - allowed);
            if (a != b && !are_floors && both.high - both.low <= 2 * allowed &&
                std::abs(height - both.mean()) <= allowed / 4) {
                leader[b] = a;
                extents[a] = both;
                patches_.tops[a] = {.height = height};
            }
        }
        for (std::uint32_t& patch : of_span) {
            patch = patch != nothing ? leader_of(patch) : nothing;
        }
    }

    /// Patches take in the tops left between them, and those of a neighbour that fit them better: so a ramp meets a
    /// floor at their crease.
    void settle_borders() {
        std::vector<std::uint32_t>& of_span = patches_.of_span;
        std::vector<std::uint32_t> changed;
        const auto offer = [&](std::uint32_t span) {
            const std::uint32_t patch = of_span[span];
            const SolidSpan& own = columns_.spans[span];
            for (std::size_t side = 0; side < 4 && patch != nothing; ++side) {
                const std::uint32_t other = columns_.nearest(own.cell + grid_.sides[side], own.high);
                if (other == nothing || of_span[other] == patch || !columns_.may_be_ground(other)) {
                    continue;
                }
                const double to_beat = of_span[other] == nothing
                                           ? patches_.tolerance
                                           : (misfit(other, patches_.tops[of_span[other]]) * 0.7) - (near_ / 50);
                if (misfit(other, patches_.tops[patch]) <= to_beat) {
                    of_span[other] = patch;
                    changed.push_back(other);
                }
            }
        };
        for (std::uint32_t span = 0; span < of_span.size(); ++span) {
            offer(span);
        }
        while (!changed.empty()) {
            for (const std::uint32_t span : std::exchange(changed, {})) {
                offer(span);
            }
        }
    }

    const Columns& columns_;
    const CellGrid& grid_;
    double near_;
    bool may_terrace_;
    std::vector<bool> tried_;
    Patches patches_;
    std::size_t taken_ = 0;
    std::vector<std::uint32_t> members_; ///< Of the patch that is growing.
    std::vector<std::uint32_t> open_;    ///< Those that may have neighbours to take in.
    std::vector<std::uint32_t> border_;
};

} // namespace

Patches patches_of(const Columns& columns, const SurfaceOptions& options) {
    constexpr std::size_t samples = 50'000;
    std::vector<float> roughness(columns.spans.size());
    std::vector<float> sampled;
    for (std::uint32_t span = 0; span < roughness.size(); ++span) {
        roughness[span] = static_cast<float>(local_top(columns, span).second);
        if (columns.may_be_ground(span) && span % (1 + (roughness.size() / samples)) == 0 &&
            std::isfinite(roughness[span])) {
            sampled.push_back(roughness[span]);
        }
    }
    // Up to this tolerance, the ground still shows where the robot can step.
    const double harmless = std::max(usual_tolerance(options.robot), std::min(options.robot.max_step / 2, 0.15));
    // For white noise the median roughness is about 1.3 standard deviations. That of a small mesh is its shape.
    constexpr double least_noisy_area = 10;
    if (options.ground && static_cast<double>(roughness.size()) * std::pow(columns.grid.size, 2) < least_noisy_area) {
        sampled.clear();
    }
    const double scatter = std::min(3.5 * quantile(std::move(sampled), 0.5), std::max(harmless, 0.05));
    double allowed = std::min(
        columns.most_tolerance,
        options.tolerance.value_or(std::max({usual_tolerance(options.robot), columns.least_tolerance, scatter})));
    constexpr std::size_t few = 1'500;
    constexpr std::size_t many = 6'000;
    while (true) {
        options.progress("Finding surfaces");
        const std::size_t most =
            options.tolerance || allowed >= std::min(harmless, columns.most_tolerance) ? many : few;
        PatchGrower grower(columns, options.robot, allowed);
        const double expected = grower.grow_all(roughness, most) / static_cast<double>(most);
        if (expected <= 1) {
            return std::move(grower).finish();
        }
        if (allowed >= columns.most_tolerance) {
            throw InputError(
                fmt::format("the ground is too rough for this robot's max-step: it has more than {} "
                            "surfaces, which is the limit; give --crop, or a robot with a larger --max-step",
                            many));
        }
        if (options.tolerance) {
            throw InputError(fmt::format("within {} the ground has more than {} surfaces, which is the limit; give a "
                                         "larger --tolerance, or none",
                                         io::rounded(allowed, 6), many));
        }
        allowed = std::min(
            {allowed * std::clamp(expected, 1.5, 8.0), most == few ? harmless : unlimited, columns.most_tolerance});
    }
}

} // namespace bridge3d::surfaces
