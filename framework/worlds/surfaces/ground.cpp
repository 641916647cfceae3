#include "worlds/surfaces/ground.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <numbers>

namespace bridge3d::surfaces {
namespace {

using Eigen::Vector2f;

/// Calls `visit` with each sector that `has`, and the next that has, if at most one lies between them.
template <class Has, class Visit> void for_each_wedge(const Has& has, const Visit& visit) {
    for (std::size_t sector = 0; sector < 8; ++sector) {
        const std::size_t width = has((sector + 1) % 8) ? 1 : 2;
        if (has(sector) && has((sector + width) % 8)) {
            visit(sector, width);
        }
    }
}

class GroundFinder {
public:
    GroundFinder(const Samples& samples, const CellGrid& grid, const GroundLimits& limits)
        : samples_(samples), grid_(grid), limits_(limits), nodes_(samples.size()), joined_(samples.size()),
          ground_{samples, grid, limits} {
        ground_.first.assign(grid.count(), nothing);
        ground_.component.assign(samples.size(), nothing);
        ground_.covered_by.assign(samples.size(), std::numeric_limits<float>::infinity());
    }

    Ground find() && {
        for (const auto pass :
             {&GroundFinder::find_neighbours, &GroundFinder::link, &GroundFinder::find_usual_link,
              &GroundFinder::drop_long_links, &GroundFinder::fit, &GroundFinder::join_sheet, &GroundFinder::check_width,
              &GroundFinder::bound_rise, &GroundFinder::paint, &GroundFinder::join_steps}) {
            for (std::uint32_t index = 0; index < samples_.size(); ++index) {
                if (nodes_[index].is_ground) {
                    (this->*pass)(index, nodes_[index]);
                }
            }
        }
        for (std::uint32_t index = 0; index < samples_.size(); ++index) {
            ground_.component[index] = nodes_[index].is_ground ? sheet_of(index) : nothing;
            constexpr float link_per_spacing = 1.2F; // The mean of a lattice's sides and diagonals.
            ground_.spacing.push_back(
                std::min(nodes_[index].usual_link / link_per_spacing, static_cast<float>(limits_.longest)));
        }
        return std::move(ground_);
    }

private:
    struct Node {
        Neighbours around{};
        LocalPlane plane;
        float slack = 0; ///< What the tolerance grows by on a slope.
        float mean_link = std::numeric_limits<float>::infinity();
        /// The second least `mean_link` around it, which a gap on one side does not raise.
        float usual_link = std::numeric_limits<float>::infinity();
        bool is_buried = false; ///< Another surface lies close over it.
        bool is_ground = true;  ///< As far as is known yet.
        bool is_planar = false;
        bool is_top_of_rise = false; ///< By some fit, so that no other may lower it.
        bool is_inner = false;       ///< Its plane has samples on all sides.
        bool has_inner = false;      ///< Of the sample that stands for a sheet.
    };

    std::uint32_t sheet_of(std::uint32_t index) { return static_cast<std::uint32_t>(joined_.find_set(index)); }

    [[nodiscard]] bool is_in_plane(std::uint32_t index, std::uint32_t other) const {
        const Node& node = nodes_[index];
        return other != nothing && std::abs(samples_[other].mean.z() - node.plane.at(samples_.offset(index, other))) <=
                                       limits_.tolerance + node.slack;
    }

    void find_neighbours(std::uint32_t index, Node& node) {
        node.is_ground = samples_[index].box.sizes().z() <= std::min(limits_.step, 4 * limits_.tolerance);
        if (!node.is_ground) {
            return;
        }
        node.around = samples_.neighbours(index, std::numbers::sqrt2 * limits_.longest);
        const auto is_over = [&](std::uint32_t other) {
            const float rise = other != nothing ? samples_[other].box.max().z() - samples_[index].mean.z() : 0;
            return rise > std::max(2 * limits_.tolerance, limits_.step / 3) && rise < limits_.headroom;
        };
        const double near = std::min(3 * limits_.spacing, 0.2);
        node.is_buried =
            samples_.any_near(index, near / 2, is_over) &&
            samples_.spacing_at(index, samples_.neighbours(index, std::hypot(near, limits_.headroom), is_over)) <= near;
        node.is_ground = !node.is_buried;
    }

    void link(std::uint32_t index, Node& node) {
        const auto is_open = [&](std::uint32_t other) { return other == nothing || !nodes_[other].is_buried; };
        if (!std::ranges::all_of(node.around, is_open)) {
            node.around = samples_.neighbours(index, std::numbers::sqrt2 * limits_.longest, is_open);
        }
        // A link that is too long is kept if two that are not lead round it, since no trench can then pass between.
        const auto is_short = [&](std::uint32_t from, std::uint32_t to) {
            return from != nothing && (samples_[to].mean - samples_[from].mean).norm() <= limits_.longest;
        };
        for (std::uint32_t& other : node.around) {
            const auto leads_round = [&](std::uint32_t by) { return is_short(by, index) && is_short(by, other); };
            if (other != nothing && samples_.offset(index, other).norm() > limits_.longest &&
                std::ranges::none_of(node.around, leads_round)) {
                other = nothing;
            }
        }
        float sum = 0;
        float count = 0;
        for (const std::uint32_t other : node.around) {
            sum += other != nothing ? samples_.offset(index, other).norm() : 0;
            count += other != nothing ? 1 : 0;
        }
        node.mean_link = count >= 4 ? sum / count : node.mean_link;
    }

    [[nodiscard]] float second_least(const Node& node, float Node::* length) const {
        std::array<float, 8> lengths{};
        std::ranges::transform(node.around, lengths.begin(),
                               [&](std::uint32_t other) { return (other != nothing ? nodes_[other] : node).*length; });
        std::ranges::nth_element(lengths, lengths.begin() + 1);
        return lengths[1];
    }

    void find_usual_link(std::uint32_t /*index*/, Node& node) {
        node.usual_link = second_least(node, &Node::mean_link);
    }

    /// A link that is much longer than those around it crosses a hole. The rings of a sweep are all far apart. At a
    /// ragged edge all the neighbours may have such links, so theirs are asked too.
    void drop_long_links(std::uint32_t index, Node& node) {
        const double longest = std::max<double>(
            limits_.harmless, std::min(3 * node.usual_link, 4 * second_least(node, &Node::usual_link)));
        for (std::uint32_t& other : node.around) {
            other = other != nothing && samples_.offset(index, other).norm() <= longest ? other : nothing;
        }
        node.plane = samples_.plane_at(index, node.around);
        node.is_planar =
            samples_.spacing_at(index, node.around) < unlimited && node.plane.slope.norm() < 1 &&
            std::ranges::all_of(
                node.around, [&](std::uint32_t other) { return is_in_plane(index, other != nothing ? other : index); });
    }

    /// Level unless two neighbours are planar, and the robot can walk on it.
    [[nodiscard]] Vector2f least_slope_around(const Node& node) const {
        Vector2f least = Vector2f::Ones();
        int count = 0;
        for (const std::uint32_t other : node.around) {
            if (other != nothing && nodes_[other].is_planar) {
                least = nodes_[other].plane.slope.norm() < least.norm() ? nodes_[other].plane.slope : least;
                ++count;
            }
        }
        return count >= 2 && least.norm() <= limits_.gradient ? least : Vector2f::Zero();
    }

    /// The samples on the face of a step can be in a slope too, so a slope counts only if its neighbours have it.
    /// Otherwise the plane is as level as any of theirs, through those neighbours that fit.
    void fit(std::uint32_t index, Node& node) {
        const auto differs = [&](std::uint32_t other) {
            return other != nothing && (!nodes_[other].is_planar || !is_in_plane(index, other));
        };
        if (!node.is_planar || std::ranges::count_if(node.around, differs) > 1) {
            node.plane = {samples_[index].mean.z(), least_slope_around(node)};
            // A voxel filter leaves more noise where a slope crosses from one layer of voxels to the next.
            node.slack = std::min(static_cast<float>(limits_.tolerance), node.plane.slope.norm() * node.mean_link);
            float sum = 0;
            float count = 1;
            for (const std::uint32_t other : node.around) {
                if (is_in_plane(index, other)) {
                    sum += samples_[other].mean.z() - node.plane.at(samples_.offset(index, other));
                    ++count;
                }
            }
            node.plane.height += sum / count;
        }
        std::size_t covered = 0;
        for_each_wedge([&](std::size_t sector) { return is_in_plane(index, node.around[sector]); },
                       [&](std::size_t, std::size_t width) { covered += width; });
        node.is_ground = covered >= node.around.size() / 2;
        node.is_inner = covered == node.around.size();
    }

    void join_sheet(std::uint32_t index, Node& node) {
        for (const std::uint32_t other : node.around) {
            if (is_in_plane(index, other) && nodes_[other].is_ground) {
                node.has_inner =
                    node.is_inner || nodes_[sheet_of(index)].has_inner || nodes_[sheet_of(other)].has_inner;
                joined_.union_set(index, other);
                nodes_[sheet_of(index)].has_inner = node.has_inner;
            }
        }
    }

    /// Two rows of samples may be the two sides of a wall.
    void check_width(std::uint32_t index, Node& node) { node.is_ground = nodes_[sheet_of(index)].has_inner; }

    /// Noise blurs the face of a rise into ledges and slopes, by which the robot could climb it. So a step is fitted to
    /// the ground around. If the upper confidence bound of its rise stops the robot, the sample and its neighbours are
    /// moved up or down until no ground lies between its foot and its top.
    void bound_rise(std::uint32_t index, Node& node) {
        constexpr double standard_errors = 4;
        const auto is_off_level = [&](std::uint32_t other) {
            return other != nothing && std::abs(samples_[other].mean.z() - samples_[index].mean.z()) > limits_.step / 3;
        };
        if (std::ranges::none_of(node.around, is_off_level)) {
            return;
        }
        const auto point_of = [&](std::uint32_t other) -> Eigen::Vector3f {
            return samples_[other].mean - samples_[index].mean;
        };
        const auto is_in_window = [&](std::uint32_t other) {
            return other != nothing && nodes_[other].is_ground && std::abs(point_of(other).z()) < 2 * limits_.step;
        };
        // In a narrower window, a slope could explain the blurred face.
        const auto radius =
            static_cast<float>(std::max(9 * limits_.noise, 2.5 * std::min<double>(node.usual_link, limits_.longest)));
        window_.clear();
        samples_.for_each_near(samples_[index], radius, [&](std::uint32_t other, const Sample&) {
            if (is_in_window(other) && samples_.offset(index, other).norm() <= radius) {
                window_.push_back(point_of(other));
            }
        });
        const std::optional<StepFit> step = fit_step(window_, limits_.tolerance);
        // Noise splits into two planes too, as does a floor that was mapped twice, but they lie one over the other.
        if (!step || step->rise < 0.6 * limits_.step || step->separation < 0.45 * radius) {
            return;
        }
        const double noise = std::max<double>(limits_.noise, step->scatter);
        const double margin = standard_errors * noise * step->rise_error;
        // Without much noise, the heights of whole patches tell a rise better than these few samples.
        if (step->rise + margin <= limits_.step || 18 * noise <= limits_.step) {
            return;
        }
        const double gap = std::min<double>(step->rise, limits_.step) + margin;
        const double highest_foot = samples_[index].mean.z() + (std::max(0.0, step->rise - gap) / 2);
        const double lowest =
            samples_[index].mean.z() + std::ranges::min(window_, {}, [](const auto& at) { return at.z(); }).z();
        const auto put = [&](std::uint32_t other) {
            if (!is_in_window(other)) {
                return;
            }
            Node& at = nodes_[other];
            const double foot = std::max(lowest, highest_foot + step->lower.at(samples_.offset(index, other)));
            const bool is_top = step->is_upper(point_of(other));
            at.is_top_of_rise = at.is_top_of_rise || is_top;
            if (is_top ? at.plane.height < foot + gap : !at.is_top_of_rise && at.plane.height > foot) {
                at.plane = {.height = static_cast<float>(is_top ? foot + gap : foot)};
            }
        };
        put(index);
        std::ranges::for_each(node.around, put);
    }

    /// Ground goes up to a neighbour that is level with it or a step higher, halfway to a wall or a step down, and
    /// not at all towards a drop.
    void paint(std::uint32_t index, Node& node) {
        std::array<Vector2f, 8> corners;
        std::array<bool, 8> drops{};
        for (std::size_t sector = 0; sector < corners.size(); ++sector) {
            if (const std::uint32_t other = node.around[sector]; other != nothing) {
                corners[sector] = samples_.offset(index, other);
                const float level = node.plane.at(corners[sector]);
                const float top = samples_[other].box.max().z() - level;
                drops[sector] = top < -limits_.step;
                const bool reaches = top >= -limits_.tolerance && samples_[other].box.min().z() - level <= limits_.step;
                corners[sector] *= reaches ? 1 : 0.5F;
                if (top <= std::max(limits_.tolerance, limits_.step / 3)) {
                    ground_.covered_by[other] = std::min(ground_.covered_by[other], level);
                }
            }
        }
        add_layer(cell_under(samples_[index].place(), grid_), index, Vector2f::Zero(), true);
        for_each_wedge([&](std::size_t sector) { return node.around[sector] != nothing; },
                       [&](std::size_t sector, std::size_t width) {
                           if (const std::size_t next = (sector + width) % 8; !drops[sector] && !drops[next]) {
                               paint_triangle(index, corners[sector], corners[next]);
                           }
                       });
    }

    /// A thick wall has level bits at every height, which would join the floor to the ceiling.
    void join_steps(std::uint32_t index, Node& node) {
        const auto is_overhead = [&](std::uint32_t other) {
            const float rise = samples_[other].mean.z() - node.plane.height;
            return rise > 0.5 && rise < 1.2;
        };
        for (const std::uint32_t other : node.around) {
            if (other != nothing && std::abs(samples_[other].mean.z() - node.plane.height) <= limits_.step &&
                sheet_of(index) != sheet_of(other) && !samples_.any_near(index, 0.15, is_overhead)) {
                joined_.union_set(index, other);
            }
        }
    }

    void paint_triangle(std::uint32_t index, const Vector2f& a, const Vector2f& b) {
        const Vector2f own = samples_[index].place();
        const bool is_seen = std::max(a.norm(), b.norm()) <= 2 * nodes_[index].usual_link;
        const auto is_left = [](const Vector2f& edge, const Vector2f& place) {
            return (edge.x() * place.y()) - (edge.y() * place.x()) >= -1e-7F;
        };
        const auto size = static_cast<float>(grid_.size);
        const Eigen::Array2i low = (((own + a.cwiseMin(b).cwiseMin(0)) / size).array() + 0.5F).cast<int>();
        const Eigen::Array2i end = (((own + a.cwiseMax(b).cwiseMax(0)) / size).array() + 0.5F).cast<int>();
        for (int row = low.y(); row < end.y(); ++row) {
            for (int column = low.x(); column < end.x(); ++column) {
                const Vector2f place = ((Eigen::Array2i(column, row).cast<float>() + 0.5F) * size).matrix() - own;
                if (is_left(a, place) && is_left(b - a, place - a) && is_left(-b, place)) {
                    add_layer(grid_.inner(column, row), index, place, is_seen);
                }
            }
        }
    }

    /// Heights are not blended, so a step stays a step.
    void add_layer(Cell cell, std::uint32_t index, const Vector2f& place, bool is_seen) {
        GroundLayer added{nodes_[index].plane.at(place), place.squaredNorm(), index, ground_.first[cell], is_seen};
        for (std::uint32_t at = added.next; at != nothing; at = ground_.layers[at].next) {
            if (GroundLayer& layer = ground_.layers[at];
                std::abs(layer.height - added.height) <= 2 * limits_.tolerance) {
                added.next = layer.next;
                added.is_seen = layer.is_seen = layer.is_seen || is_seen;
                layer = added.distance < layer.distance ? added : layer;
                return;
            }
        }
        ground_.first[cell] = static_cast<std::uint32_t>(ground_.layers.size());
        ground_.layers.push_back(added);
    }

    const Samples& samples_;
    const CellGrid& grid_;
    GroundLimits limits_;
    std::vector<Node> nodes_;
    std::vector<Eigen::Vector3f> window_;
    boost::disjoint_sets_with_storage<> joined_;
    Ground ground_;
};

} // namespace

Ground ground_of(const Samples& samples, const CellGrid& grid, const GroundLimits& limits) {
    return GroundFinder(samples, grid, limits).find();
}

} // namespace bridge3d::surfaces
