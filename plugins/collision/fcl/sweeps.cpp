#include "sweeps.hpp"

#include <bridge3d/toolkit.hpp>

#include <cmath>
#include <numbers>

namespace bridge3d::fcl_plugin {
namespace {

/// One body against one solid.
class CollisionTest {
public:
    CollisionTest(const World& world, const Body& body, const Solid& solid, const SolidShape& shape)
        : world_(world), body_(body), solid_(solid), shape_(shape) {}

    [[nodiscard]] bool hits(const Motion& motion) const {
        const Stance& from = motion.from;
        const Stance& to = motion.to;
        const bool headed = from.yaw && to.yaw;
        const double level = std::max(from.at.z(), to.at.z());
        // The body at one end of the motion, from its feet there up to `z`.
        const auto column = [&](const Stance& end, double z) {
            const double yaw = end.yaw.value_or(0);
            return solid_.id != end.on && sweeps(headed ? body_.parts : body_.turning, {end.at, yaw},
                                                 {with_z(xy(end.at), z), yaw}, {tilt_of(end)});
        };
        if (motion.via == Via::walk) {
            const bool turns_at_ends = !headed && !body_.is_round;
            return solid_.id != to.on && ((turns_at_ends && (column(from, from.at.z()) || column(to, to.at.z()))) ||
                                          travels(motion, from.at, to.at, {tilt_of(to)}));
        }
        if (column(from, level) || column(to, level)) {
            return true;
        }
        const double over = std::max(0.0, std::min(from.at.z(), to.at.z()) + step_over_height(world_) - level);
        if (is_sloped(solid_) && (solid_.id == from.on || solid_.id == to.on)) {
            return enters(footprint_above(solid_, level + over), {xy(from.at), xy(to.at)}, axis_radius);
        }
        return travels(motion, with_z(xy(from.at), level), with_z(xy(to.at), level),
                       {std::max(tilt_of(from), tilt_of(to)), over});
    }

private:
    /// What lets the body pass over more than its shape alone would.
    struct Allowance {
        double tilt = 0; ///< The gradient underfoot.
        double over = 0; ///< The height above the feet that a step's crossing clears.
    };

    [[nodiscard]] double tilt_of(const Stance& stance) const {
        return stance.on.index() < world_.solid_count() ? world_.solid(stance.on).gradient.norm() : 0;
    }

    /// The height above the feet up to which the solid does not count against a part. A real body tilts with a ramp.
    [[nodiscard]] double ignored_height(const Part& part, const Allowance& allowance) const {
        if (part.purpose != Purpose::hull) {
            return part.purpose == Purpose::axis ? allowance.over : 0;
        }
        const double own_tilt = is_walkable(world_.robot(), solid_) ? solid_.gradient.norm() : 0;
        return std::max({allowance.over, world_.robot().roughness, part.extent() * std::max(allowance.tilt, own_tilt)});
    }

    [[nodiscard]] bool travels(const Motion& motion, const Vec3& from, const Vec3& to,
                               const Allowance& allowance) const {
        if (body_.is_round) {
            return sweeps(body_.parts, {from}, {to}, allowance);
        }
        if (motion.from.yaw && motion.to.yaw) {
            const double turn = std::remainder(*motion.to.yaw - *motion.from.yaw, 2 * std::numbers::pi);
            return sweeps(body_.parts, {from, *motion.from.yaw}, {to, *motion.from.yaw + turn}, allowance);
        }
        const double ahead = std::atan2(to.y() - from.y(), to.x() - from.x());
        const double behind = ahead + std::numbers::pi;
        return sweeps(body_.parts, {from, ahead}, {to, ahead}, allowance) ||
               sweeps(body_.parts, {from, behind}, {to, behind}, allowance);
    }

    [[nodiscard]] bool sweeps(const std::vector<Part>& parts, const Pose& from, const Pose& to,
                              const Allowance& allowance) const {
        return std::ranges::any_of(parts, [&](const Part& part) {
            const double low = ignored_height(part, allowance);
            if (solid_.top <= std::min(from.at.z(), to.at.z()) + low + tolerance) {
                return false;
            }
            if (low <= part.bottom || part.form == Form::sphere) {
                return sweeps(part, from, to);
            }
            Part upper = part;
            upper.bottom = std::min(low, part.top - (4 * tolerance));
            return sweeps(upper, from, to);
        });
    }

    /// Halves a motion that turns or climbs until the shapes that cover it are tight, unless it is found clear first.
    [[nodiscard]] bool sweeps(const Part& part, const Pose& from, const Pose& to) const {
        constexpr double most_turn = 0.05;
        constexpr double most_climb = 1e-3; // As a share of the part's top.
        const auto [low, high] = std::minmax({from.at.z(), to.at.z()});
        const Segment track{xy(from.at), xy(to.at)};
        if (solid_.top <= low + std::max(part.bottom, 0.0) + tolerance ||
            solid_.bottom >= high + part.top - tolerance || distance(solid_.footprint, track) > part.extent()) {
            return false;
        }
        // Where the part has climbed above the solid is cut off exactly: on a flush ramp the two just touch.
        if (const double last = solid_.top - part.bottom - (2 * tolerance); low < last && last + tolerance < high) {
            const double share = (last - from.at.z()) / (to.at.z() - from.at.z());
            const Pose above{from.at + share * (to.at - from.at), std::lerp(from.yaw, to.yaw, share)};
            return from.at.z() < to.at.z() ? sweeps(part, from, above) : sweeps(part, above, to);
        }
        if (part.is_centred() || std::abs(to.yaw - from.yaw) <= most_turn) {
            const Vec3 inside = from.at + with_z(rotated(part.outline.front(), from.yaw), (part.bottom + part.top) / 2);
            if (!shape_.touches(world_, swept_shapes(part, from, to), from.at, bounds(track).grown(part.extent())) &&
                !shape_.encloses(inside)) {
                return false;
            }
            if (high - low <= most_climb * std::max(part.top, axis_radius) || track.a == track.b) {
                return true;
            }
        }
        const Pose middle{(from.at + to.at) / 2, (from.yaw + to.yaw) / 2};
        return sweeps(part, from, middle) || sweeps(part, middle, to);
    }

    const World& world_;
    const Body& body_;
    const Solid& solid_;
    const SolidShape& shape_;
};

} // namespace

Sweeper::Sweeper(const World& world, const Sweeper* earlier) {
    if (earlier != nullptr) {
        std::ranges::copy_if(earlier->shapes_, std::inserter(shapes_, shapes_.end()), [&](const auto& known) {
            const SolidId id = known.first.first;
            return id.index() < world.solid_count() && known.second.is_made_from(world.mesh(id));
        });
    }
    for (const SolidId id : world.bare().solids()) {
        floor_ = std::min(floor_, world.solid(id).lowest_top - world.robot().height);
    }
}

std::optional<SolidId> Sweeper::first_hit(const World& world, const Body& body, const Motion& motion) {
    const double feet = std::min(motion.from.at.z(), motion.to.at.z());
    for (const Solid* solid : world.near(bounds(Segment{xy(motion.from.at), xy(motion.to.at)}).grown(body.radius))) {
        if (solid->top > feet + tolerance) {
            const std::optional<BlockId> block = world.block_of(solid->id);
            const std::pair key(solid->id, block ? world.pose(*block).up : UpAxis::z);
            const SolidShape& shape = shapes_.try_emplace(key, world, *solid, floor_).first->second;
            if (CollisionTest(world, body, *solid, shape).hits(motion)) {
                return solid->id;
            }
        }
    }
    return std::nullopt;
}

} // namespace bridge3d::fcl_plugin
