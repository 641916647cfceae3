#include "worlds/surfaces/cloud_obstacles.hpp"

namespace bridge3d::surfaces {
namespace {

class ObstacleFinder {
public:
    ObstacleFinder(const Ground& ground, const Floors& floors, const Robot& robot)
        : ground_(ground), samples_(ground.samples), grid_(ground.grid), limits_(ground.limits), floors_(floors),
          robot_(robot), is_standing_(samples_.size()) {}

    CloudObstacles find() && {
        for (std::uint32_t index = 0; index < samples_.size(); ++index) {
            if (ground_.component[index] == nothing && floors_.is_in_reach(samples_[index])) {
                add_sample(index);
            }
        }
        for (std::uint32_t index = 0; index < samples_.size(); ++index) {
            if (is_standing_[index]) {
                extend_sparse_wall(index);
            }
        }
        return std::move(result_);
    }

private:
    /// It steps along x and y in turn, since cells that touch only at a corner would each become a solid.
    void add_line(Eigen::Vector2f at, const Eigen::Vector2f& along, float low, float high) {
        const int steps = static_cast<int>(along.norm() / grid_.size) + 1;
        for (int step = 0; step < 2 * steps; ++step) {
            at[step % 2] += along[step % 2] / static_cast<float>(steps);
            if (const Cell cell = cell_under(at, grid_); cell != result_.spans.back().cell) {
                result_.spans.push_back({low, high, cell});
            }
        }
    }

    /// A sample stands for half the way to the next, up and down, and is joined to those beside it.
    void add_sample(std::uint32_t index) {
        const Eigen::AlignedBox3f& box = samples_[index].box;
        const Eigen::Vector2f place = samples_[index].place();
        float cover = ground_.covered_by[index];
        const auto lower_cover = [&](float height) {
            const bool covers = box.max().z() - height <= std::max(limits_.tolerance, limits_.step / 3);
            cover = covers ? std::min(cover, height) : cover;
        };
        bool hangs = false;
        ground_.for_each_at(place, [&](const GroundLayer& layer) {
            lower_cover(layer.height);
            hangs = hangs || layer.height < box.min().z() - (2 * limits_.step);
        });
        constexpr float outlier_radius = 0.25;
        // Noise scatters a wall over a few cells, each of which gets only some of its heights.
        constexpr float blur = 0.06F;
        const float spacing = floors_.spacing_near(samples_[index].place());
        const Neighbours around = samples_.neighbours(index, std::max(outlier_radius, 2 * spacing));
        Eigen::AlignedBox3f wall = box;
        for (const std::uint32_t other : around) {
            if (other != nothing && samples_.offset(index, other).norm() <= blur) {
                lower_cover(ground_.covered_by[other]);
                wall.extend(ground_.component[other] == nothing ? samples_[other].box : box);
            }
        }
        if (!hangs && box.min().z() >= cover - limits_.step - limits_.tolerance) {
            return; // It is noise of the ground, or the face of a step.
        }
        if (box.sizes().isZero(0) &&
            std::ranges::all_of(around, [](std::uint32_t other) { return other == nothing; })) {
            ++result_.outliers;
            return;
        }
        const float high = std::min(wall.max().z() + (spacing / 2), static_cast<float>(cover - limits_.tolerance));
        const float low = std::min(wall.min().z() - (spacing / 2), high);
        const float floor = floors_.lowest_near(place);
        is_standing_[index] = box.max().z() > floor + (limits_.step / 3) && box.min().z() < floor + storey;
        const Cell from = cell_under(box.min().head<2>(), grid_);
        const Cell to = cell_under(box.max().head<2>(), grid_);
        for (Cell row = from; row <= to; row += grid_.columns) {
            for (Cell cell = row; cell <= row + ((to - from) % grid_.columns); ++cell) {
                result_.spans.push_back({low, high, cell});
            }
        }
        const auto is_beside = [&](std::uint32_t other) {
            return ground_.component[other] == nothing && std::isinf(ground_.covered_by[other]) &&
                   samples_[other].box.max().z() >= low;
        };
        // Points that fall at random leave wider gaps. Closing one that the robot does not fit through costs nothing.
        const double widest = std::clamp<double>(2 * robot_.radius, 1.5 * spacing, 3 * spacing);
        for (const std::uint32_t other : samples_.neighbours(index, widest, is_beside)) {
            if (other != nothing) {
                add_line(place, samples_.offset(index, other) / 2, low, high);
            }
        }
    }

    /// Points fall on a wall by chance, so a gap in a line of obstacles is an opening only if the wall would have got
    /// many points there. A sample of a sparser line stands for its whole height, and for so much of its length that
    /// the robot fits through no other gap.
    void extend_sparse_wall(std::uint32_t index) {
        constexpr double convincing_count = 12;
        const float spacing = floors_.spacing_near(samples_[index].place());
        const auto extension_at = [&](double per_metre) { return (convincing_count / per_metre / 2) - robot_.radius; };
        // The lowest wall that stops the robot gets this many, above the third of it that passes for ground.
        const double least_per_metre = 2 * limits_.step / 3 / (spacing * spacing);
        if (extension_at(least_per_metre) <= 0) {
            return;
        }
        // A wall that bends, or has something beside it, is a line only nearby.
        for (const float radius : {5 * spacing, 2.5F * spacing}) {
            std::vector<Eigen::Vector2f> places;
            Eigen::AlignedBox3f box;
            double count = 0;
            samples_.for_each_near(samples_[index], radius, [&](std::uint32_t other, const Sample& sample) {
                if (is_standing_[other] && samples_.offset(index, other).norm() <= radius) {
                    places.push_back(sample.place());
                    box.extend(sample.box);
                    count += 1 + (sample.box.sizes().z() / spacing);
                }
            });
            if (const std::optional<Eigen::Vector2f> line = fit_line(places)) {
                const double length = line->norm();
                const double extension =
                    std::min(length, extension_at(std::max(least_per_metre, (count - 1) / length)));
                if (extension > 0) {
                    const Eigen::Vector2f half = *line * (extension / length);
                    add_line(samples_[index].place() - half, 2 * half, box.min().z() - (spacing / 2),
                             box.max().z() + (spacing / 2));
                }
                return;
            }
        }
    }

    const Ground& ground_;
    const Samples& samples_;
    const CellGrid& grid_;
    const GroundLimits& limits_;
    const Floors& floors_;
    const Robot& robot_;
    std::vector<bool>
        is_standing_; ///< For each sample, whether it is an obstacle between the floor and a door's lintel.
    CloudObstacles result_;
};

} // namespace

CloudObstacles obstacles_of(const Ground& ground, const Floors& floors, const Robot& robot) {
    return ObstacleFinder(ground, floors, robot).find();
}

} // namespace bridge3d::surfaces
