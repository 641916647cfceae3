#include "planner/search/pose_sampler.hpp"

#include "planner/moves/pushes.hpp"
#include "planner/moves/stances.hpp"

#include <bridge3d/resting.hpp>

namespace bridge3d::planner {
namespace {

/// How often a draw is repeated before it counts as failed.
constexpr int rejections = 48;

} // namespace

PoseSampler::PoseSampler(World world, const Triplet& triplet, double band, double p_gap, UpAxis up)
    : world_(std::move(world)), triplet_(triplet), up_(up), shape_(world_.shape(triplet.block, up)), band_(band),
      p_gap_(p_gap) {
    if (triplet.gap && band > 0) {
        far_side_ = &world_.solid(triplet.gap->to == triplet.plane ? triplet.gap->from : triplet.gap->to);
    }
}

bool PoseSampler::in_band(const Solid& block) const {
    return far_side_ != nullptr && distance(block.bounds, far_side_->bounds) <= band_ &&
           distance(block.footprint, far_side_->footprint) <= band_;
}

std::optional<Pose> PoseSampler::sample(Random& random) const {
    const Solid& plane = world_.solid(triplet_.plane);
    const bool banded = far_side_ != nullptr && random.chance(p_gap_);
    const Box whole = plane.bounds.grown(world_.robot().can_span ? shape_.outer_radius : 0);
    const Box box = banded ? common_part(whole, far_side_->bounds.grown(band_ + shape_.outer_radius)) : whole;
    for (int draw = 0; draw < rejections; ++draw) {
        const Vec2 centre = any_point(box, random);
        Pose pose = shape_.pose_at(centre, plane.top, any_yaw(random), up_);
        const Solid block = world_.posed(triplet_.block, pose);
        if (!check_place(world_, block, plane.id) && in_band(block) == banded) {
            return pose;
        }
    }
    return std::nullopt;
}

StanceSampler::StanceSampler(const World& world, BlockId block, const Roles& roles)
    : world_(world), block_(block_solid(world, block)), roles_(roles),
      anywhere_(roles.manipulation.range(world, block, 0) == unlimited) {}

bool StanceSampler::allows(const Stance& stance) const {
    return stance.on != block_.id && !roles_.manipulation.check(world_, stance, block_) &&
           !roles_.navigation.check(world_, {stance}, {stance});
}

std::optional<Stance> StanceSampler::sample(const Stance& robot, Random& random) const {
    if (anywhere_ && random.chance(0.5) && allows(robot)) {
        return robot;
    }
    if (!patches_) {
        patches_.emplace();
        const BlockId block = *world_.block_of(block_.id);
        for (const Solid* surface : solids_around(world_, roles_.manipulation, block_)) {
            const auto range = range_from(world_, roles_.manipulation, *surface, block, block_.bottom);
            const Box box = common_part(surface->bounds, bounds(block_.centre).grown(range.value_or(0)));
            if (surface->id != block_.id && box.min_x < box.max_x && box.min_y < box.max_y) {
                const double weight = (box.max_x - box.min_x) * (box.max_y - box.min_y);
                patches_->push_back(
                    {surface->id, box, weight + (patches_->empty() ? 0 : patches_->back().weight_so_far)});
            }
        }
    }
    for (int draw = 0; draw < rejections && !patches_->empty(); ++draw) {
        const double weight = random.uniform(0, patches_->back().weight_so_far);
        const Patch& patch = *std::partition_point(patches_->begin(), patches_->end() - 1,
                                                   [&](const Patch& one) { return one.weight_so_far <= weight; });
        if (Stance stance = stance_at(world_, patch.surface, any_point(patch.box, random)); allows(stance)) {
            return stance;
        }
    }
    return std::nullopt;
}

std::optional<Move> sample_push(const World& world, BlockId block, Random& random) {
    const Solid& solid = block_solid(world, block);
    const std::optional<SolidId> plane = plane_under(world, solid);
    const double behind = diameter(solid.footprint.outline) + (2 * body_radius(world.robot()));
    for (int draw = 0; draw < rejections && plane; ++draw) {
        const Vec2 direction = rotated({1, 0}, any_yaw(random));
        const Lane lane{stance_on_floor(world, *plane, solid.centre - direction * random.uniform(0, behind)),
                        direction};
        // Short pushes are as likely as long ones, whatever the size of the plane.
        const double length = diameter(rectangle(flush_planes(world, *plane).bounds)) * std::pow(random.uniform(), 3);
        if (std::optional<Move> move = push_along(world, block, lane, length);
            move && !check_stance(world, lane.from)) {
            return move;
        }
    }
    return std::nullopt;
}

} // namespace bridge3d::planner
