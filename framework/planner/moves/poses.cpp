#include "planner/moves/poses.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

namespace bridge3d::planner {
namespace {

/// A block beside a wall may leave the robot no way past.
double crowding_at(const World& world, const Proposal& proposal, const BlockShape& shape) {
    const double size = shape.length + passage_in(world);
    double sum = 0;
    for (const Solid* other : world.near(bounds(proposal.centre).grown(size))) {
        if (other->top > proposal.base + tolerance) {
            const double away = (nearest_boundary_point(other->footprint, proposal.centre) - proposal.centre).norm();
            sum += std::max(0.0, size - away) / 3;
        }
    }
    return sum;
}

/// How far a block reaches under an anchor that overhangs it, where the robot has no room on top of it.
double depth_under(const Solid& block, const Anchor& anchor) {
    double depth = 0;
    for (const Vec2& corner : block.footprint.outline) {
        if (anchor.height > block.top && contains(*anchor.area, corner)) {
            depth = std::max(depth, (nearest_boundary_point(*anchor.area, corner) - corner).norm());
        }
    }
    return depth;
}

/// As `misfit`, going only by the block's extent towards each anchor.
std::optional<double> rough_misfit(const World& world, const Proposal& proposal, const PoseQuery& query) {
    const BlockShape& shape = query.shape;
    const Vec2& centre = proposal.centre;
    double sum = 0;
    for (const Anchor& anchor : query.purpose.anchors) {
        const Vec2 towards =
            contains(*anchor.area, centre) ? Vec2(0, 0) : Vec2(nearest_boundary_point(*anchor.area, centre) - centre);
        const double away = towards.norm();
        if (away - shape.outer_radius > anchor.range) {
            return std::nullopt;
        }
        const double gap = away > 0 ? std::max(0.0, away - shape.extent(proposal.yaw, towards / away)) : 0;
        sum += std::abs(gap - anchor.ideal);
        if (away > 0 && world.block(query.block).wedge) {
            // The end that is at the anchor's height must face it.
            const Vec2 end(anchor.height > proposal.base + (shape.height / 2) ? 1 : -1, 0);
            sum += distance(*anchor.area, Vec2(centre + rotated(end * shape.extent(0, end), proposal.yaw)));
        }
    }
    return sum;
}

/// On the highest of what lies under it, which on an uneven floor may be higher than the plane that was meant.
std::optional<Placement> settled(const World& world, const PoseQuery& query, Solid block, Pose pose) {
    const double roughness = may_overhang(world, query.block) ? world.robot().roughness : 0;
    const Solid* support = nullptr;
    for (const Solid* under : world.near(block.bounds)) {
        if (under->kind != SolidKind::obstacle && !is_sloped(*under) &&
            std::abs(under->top - block.bottom) <= roughness + tolerance &&
            (support == nullptr || under->top > support->top - tolerance) &&
            (contains(under->footprint, block.centre) ||
             ((support == nullptr || under->top > support->top + tolerance) &&
              distance_within(under->footprint, block.footprint, 0) == 0))) {
            support = under;
        }
    }
    if (support == nullptr) {
        return std::nullopt;
    }
    if (support->top != block.bottom) {
        pose.at.z() = support->top;
        block = world.posed(query.block, pose);
    }
    return check_place(world, block, support->id) ? std::nullopt : std::optional(Placement{pose, support->id});
}

constexpr auto is_worse = [](const Proposal& a, const Proposal& b) { return a.cost > b.cost; };

} // namespace

Poses::Poses(const World& world, const PoseQuery& query, Caps& caps, Random& random)
    : query_(query), caps_(caps), random_(random),
      spacing_(std::min(query.shape.width, query.purpose.anchors.empty() || world.robot().max_gap == 0
                                               ? unlimited
                                               : world.robot().max_gap) /
               3),
      is_round_(query.shape.length < 1.6 * query.shape.width && !world.block(query.block).wedge),
      proposals_(fitted_proposals(world, query, caps, random)) {
    std::ranges::make_heap(proposals_, is_worse);
}

std::optional<Placement> Poses::next(const World& world, const Filter& accept) {
    std::optional<Placement> found = next_proposed(world, accept);
    if (!found && chosen_.size() < 2 && !query_.purpose.spans && !query_.purpose.spot &&
        !std::exchange(has_sampled_, true)) {
        proposals_ = random_proposals(world, query_, caps_, random_);
        std::ranges::make_heap(proposals_, is_worse);
        found = next_proposed(world, accept);
    }
    return found;
}

std::vector<Placement> Poses::all(const World& world) {
    std::vector<Placement> found;
    while (const std::optional<Placement> placement = next(world)) {
        found.push_back(*placement);
    }
    return found;
}

bool Poses::are_alike(const Proposal& one, const Proposal& other) const {
    return (one.centre - other.centre).squaredNorm() < spacing_ * spacing_ &&
           (is_round_ || std::cos(one.yaw - other.yaw) > 0.9);
}

std::optional<Placement> Poses::next_proposed(const World& world, const Filter& accept) {
    const BlockShape& shape = query_.shape;
    const std::vector<Anchor>& anchors = query_.purpose.anchors;
    while (!proposals_.empty() && !caps_.stops(caps_.poses, chosen_.size())) {
        std::ranges::pop_heap(proposals_, is_worse);
        Proposal proposal = proposals_.back();
        proposals_.pop_back();
        if (std::ranges::any_of(chosen_, [&](const Proposal& other) { return are_alike(proposal, other); })) {
            continue;
        }
        if (std::exchange(proposal.is_rough, false)) {
            if (const auto cost =
                    anchors.empty() ? crowding_at(world, proposal, shape) : rough_misfit(world, proposal, query_)) {
                proposal.cost += *cost;
                proposals_.push_back(proposal);
                std::ranges::push_heap(proposals_, is_worse);
            }
            continue;
        }
        if (accept && !accept(proposal)) {
            continue;
        }
        const Pose pose = shape.pose_at(proposal.centre, proposal.base, proposal.yaw, query_.up);
        Solid block = world.posed(query_.block, pose);
        const bool is_in_range = misfit(block, anchors).has_value();
        if (const auto placement = is_in_range ? settled(world, query_, std::move(block), pose) : std::nullopt) {
            chosen_.push_back(proposal);
            return placement;
        }
    }
    return std::nullopt;
}

std::optional<double> misfit(const Solid& block, const std::vector<Anchor>& anchors) {
    double sum = 0;
    for (const Anchor& anchor : anchors) {
        const double away = distance_within(*anchor.area, block.footprint, anchor.range + tolerance);
        if (away == unlimited) {
            return std::nullopt;
        }
        sum += std::abs(away - anchor.ideal) + (away == 0 ? depth_under(block, anchor) : 0);
    }
    return sum;
}

} // namespace bridge3d::planner
