#include "planner/guidance/poses.hpp"

#include "planner/guidance/stances.hpp"

#include <bridge3d/rules.hpp>

#include <array>
#include <cmath>
#include <numbers>

namespace bridge3d {
namespace {

/// A round of quick attempts: how many, with what share of the margin, and whether the plain ones come first.
struct Round {
    std::size_t attempts;
    double margin;
    bool plain;
};
constexpr std::size_t plain_attempts = 16; ///< Attempts from this number on are random.
constexpr std::array<Round, 4> rounds{{{plain_attempts, 1, true}, {8, 0.25, true}, {8, 0, true}, {8, 0, false}}};

constexpr std::size_t uniform_attempts = 150;
constexpr std::size_t most_yaws = 12;
constexpr std::size_t most_planes = 16;

/// Whether the block keeps a distance from its plane's edge and from the solids beside it.
bool is_clear_by(const World& world, const Solid& block, SolidId plane, double room) {
    bool clear = true;
    const Box around = block.bounds.grown(room);
    for_each_edge(world.solid(plane).footprint, [&](const Segment& edge) {
        clear = clear && (!bounds(edge).overlaps(around) || distance(block.footprint, edge) >= room);
    });
    for (const Solid* other : world.near(around)) {
        clear = clear && (other->id == block.id || other->top <= block.bottom + tolerance ||
                          other->bottom >= block.top || distance(other->footprint, block.footprint) >= room);
    }
    return clear;
}

/// The outward directions of a hull's edges, those nearest to the centroid first.
std::vector<Vec2> faces_of(const Ring& hull) {
    std::vector<std::pair<double, Vec2>> ranked;
    for_each_edge(hull, [&](const Segment& edge) {
        const Vec2 outwards = -left_of(edge.b - edge.a).normalized();
        ranked.emplace_back(outwards.dot(edge.a), outwards);
    });
    std::stable_sort(ranked.begin(), ranked.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first - tolerance; });
    std::vector<Vec2> faces;
    faces.reserve(ranked.size());
    for (const auto& [depth, face] : ranked) {
        faces.push_back(face);
    }
    return faces;
}

} // namespace

double yaw_between(const Vec2& from, const Vec2& to) { return std::atan2(cross(from, to), from.dot(to)) + 0.0; }

std::optional<SolidId> plane_for(const World& world, const Solid& block, SolidId preferred) {
    const Verdict verdict = check_rest(world, block, preferred);
    if (!verdict || verdict->rule != Rule::unsupported) {
        return verdict ? std::nullopt : std::optional(preferred);
    }
    const std::optional<SolidId> other = plane_under(world, block);
    return other && !check_rest(world, block, *other) ? other : std::nullopt;
}

bool suits(const World& world, const PoseWish& wish, const Pose& pose, double margin) {
    const Solid block = world.posed(wish.block, pose);
    for (const WithinReach& handler : wish.handlers) {
        if (distance(*handler.area, block.centre) > handler.range - margin) {
            return false;
        }
    }
    for (const Polygon* anchor : wish.anchors) {
        if (distance(block.footprint, *anchor) > world.robot().max_gap - margin + (tolerance / 2)) {
            return false;
        }
    }
    const std::optional<SolidId> plane = plane_for(world, block, wish.plane);
    return plane && (margin <= 0 || is_clear_by(world, block, *plane, margin)) &&
           std::none_of(wish.avoid.begin(), wish.avoid.end(),
                        [&](const Polygon& kept) { return distance(kept, block.footprint) <= margin; });
}

Box zone_of(const World& world, const PoseWish& wish) {
    Box zone = world.solid(wish.plane).bounds;
    const double around = world.robot().max_gap + wish.shape->outer_radius;
    for (const Polygon* anchor : wish.anchors) {
        zone = common_part(zone, bounds(anchor->outline).grown(around));
    }
    for (const WithinReach& handler : wish.handlers) {
        zone = common_part(zone, bounds(handler.area->outline).grown(handler.range));
    }
    if (wish.anchors.empty() && wish.floor != nullptr) {
        zone = common_part(zone, bounds(wish.floor->outline).grown(around));
        zone = common_part(zone, bounds(wish.near).grown(distance(zone, bounds(wish.near)) + (12 * around)));
    }
    return zone;
}

PoseProposer::PoseProposer(World world, PoseWish wish, bool varied)
    : world_(std::move(world)), wish_(std::move(wish)), varied_(varied), z_(world_.solid(wish_.plane).top),
      zone_(zone_of(world_, wish_)) {
    for (const Polygon* anchor : wish_.anchors) {
        for_each_edge(*anchor, [&](const Segment& edge) {
            if (bounds(edge).overlaps(zone_.grown(world_.robot().max_gap))) {
                edges_.push_back(edge);
            }
        });
    }
    // The facets of rounded corners come last.
    const auto rank = [&](const Segment& edge) {
        return std::pair((edge.b - edge.a).norm() < wish_.shape->width / 4,
                         (nearest_point(edge, wish_.near) - wish_.near).squaredNorm());
    };
    std::stable_sort(edges_.begin(), edges_.end(),
                     [&](const Segment& a, const Segment& b) { return rank(a) < rank(b); });
}

std::optional<Pose> PoseProposer::next(Random& random) {
    const bool has_zone = zone_.min_x <= zone_.max_x && zone_.min_y <= zone_.max_y;

    for (; has_zone && round_ < rounds.size(); ++round_, attempt_ = 0) {
        const double margin = rounds[round_].margin * wish_.margin;
        while (attempt_ < rounds[round_].attempts) {
            const std::size_t attempt = attempt_++ + (rounds[round_].plain && !varied_ ? 0 : plain_attempts);
            if (std::optional<Pose> pose = quick(attempt, margin, random);
                pose && suits(world_, wish_, *pose, 0.9 * margin)) {
                return pose;
            }
        }
    }

    if (!fits_) {
        fits_ = fits_to_try(random);
    }
    while (!queued_.empty() || !fits_->empty()) {
        if (queued_.empty()) {
            queue_fits(fits_->back(), random);
            fits_->pop_back();
            continue;
        }
        Pose pose = queued_.back();
        queued_.pop_back();
        if (suits(world_, wish_, pose, 0)) {
            return pose;
        }
    }
    while (has_zone && attempt_++ < uniform_attempts) {
        const Vec2 point = any_point(zone_, random);
        if (Pose pose = wish_.shape->pose_at(point, z_, any_yaw(random)); suits(world_, wish_, pose, 0)) {
            return pose;
        }
    }
    return std::nullopt;
}

std::optional<Pose> PoseProposer::quick(std::size_t attempt, double margin, Random& random) const {
    std::optional<Pose> pose;
    if (edges_.empty()) {
        pose = in_the_open(attempt, margin, random);
    } else if (wish_.anchors.size() >= 2 && attempt % 2 == 0) {
        Row row{wish_.anchors[0], wish_.anchors[1], {{wish_.shape}}, z_};
        for (const WithinReach& handler : wish_.handlers) {
            if (handler.area == row.from || handler.area == row.to) {
                (handler.area == row.from ? row.pieces[0].reach_from_before : row.pieces[0].reach_from_after) =
                    handler.range;
            }
        }
        if (const std::vector<Pose> poses = lay_row(row, world_.robot(), attempt / 2, random); !poses.empty()) {
            pose = poses.front();
        }
    } else {
        pose =
            against_edge(wish_.anchors.size() >= 2 && attempt < plain_attempts ? attempt / 2 : attempt, margin, random);
    }
    if (pose && wish_.floor != nullptr) {
        const Vec2 centre = xy(pose->at) + rotated(wish_.shape->centre, pose->yaw);
        if (!contains(wish_.floor->outline, centre) && distance(*wish_.floor, centre) > world_.robot().radius) {
            return std::nullopt;
        }
    }
    return pose;
}

/// The first attempts take the edges in turn, thin side on; the later ones are random.
Pose PoseProposer::against_edge(std::size_t attempt, double margin, Random& random) const {
    const bool planned = attempt < plain_attempts && attempt < 2 * edges_.size();
    const Segment& edge =
        edges_[planned ? attempt / 2 : std::min(random.below(edges_.size()), random.below(edges_.size()))];
    const double length = (edge.b - edge.a).norm();
    const Vec2 along = (edge.b - edge.a) / length;
    const Vec2 outwards = -left_of(along);
    const std::vector<Vec2> faces = faces_of(wish_.shape->hull);
    const double yaw = yaw_between(faces[planned || random.chance(0.5) ? 0 : random.below(faces.size())], -outwards);
    const double depth = wish_.shape->extent(yaw, -outwards);

    double widest = world_.robot().max_gap;
    for (const WithinReach& handler : wish_.handlers) {
        widest = is_among(wish_.anchors, handler.area) ? std::min(widest, handler.range - depth) : widest;
    }
    const double least = std::max(margin, 10 * tolerance);
    const double standoff =
        planned || random.chance(0.5) ? least : random.uniform(least, std::max(least, widest - margin));
    const double inset = std::min(length / 2, wish_.shape->outer_radius + (2 * margin));
    const double station = !planned           ? random.uniform(0, length)
                           : attempt % 2 == 0 ? std::clamp(along.dot(wish_.near - edge.a), inset, length - inset)
                                              : length / 2;
    return wish_.shape->pose_at(edge.a + station * along + (standoff + depth) * outwards, z_, yaw);
}

/// Near the robot, and at first with room all round, which leaves doors and the foot of each ledge free.
std::optional<Pose> PoseProposer::in_the_open(std::size_t attempt, double margin, Random& random) const {
    const Robot& robot = world_.robot();
    const double passage = (2.2 * body_radius(robot)) + margin;
    const double room = margin <= 0 ? 0 : margin < wish_.margin ? passage : passage + wish_.shape->length;
    for (int draw = 0; draw < 4; ++draw) {
        const double spread =
            (wish_.shape->length + room) * (1 + (0.25 * static_cast<double>(attempt % plain_attempts)));
        const Box around = bounds(wish_.near).grown(distance(zone_, bounds(wish_.near)) + spread);
        const Vec2 point = any_point(common_part(zone_, around), random);
        const double yaw = attempt < plain_attempts ? world_.pose(wish_.block).yaw : any_yaw(random);
        Pose pose = wish_.shape->pose_at(point, z_, yaw);
        if (room <= 0 || is_clear_by(world_, world_.posed(wish_.block, pose), wish_.plane, room)) {
            return pose;
        }
    }
    return std::nullopt;
}

/// The wished plane at every yaw, and then the planes level with it at their likeliest, in reverse order.
std::vector<PoseProposer::Fit> PoseProposer::fits_to_try(Random& random) const {
    const double around = world_.robot().max_gap + wish_.shape->length;
    const Box nearby =
        wish_.anchors.empty() ? world_.solid(wish_.plane).bounds : bounds(wish_.anchors.front()->outline);
    std::vector<SolidId> planes = level_with(
        world_, wish_.plane, common_part(nearby.grown(around), world_.solid(wish_.plane).bounds.grown(4 * around)));
    std::stable_sort(planes.begin() + 1, planes.end(), [&](SolidId a, SolidId b) {
        return distance(world_.solid(a).bounds, nearby) < distance(world_.solid(b).bounds, nearby);
    });
    planes.resize(std::min(planes.size(), most_planes));
    const std::vector<double> yaws = aligned_yaws(random);
    std::vector<Fit> fits;
    for (const SolidId plane : planes) {
        for (std::size_t index = 0; index < (plane == wish_.plane ? yaws.size() : 2); ++index) {
            fits.push_back({plane, yaws[index]});
        }
    }
    std::reverse(fits.begin(), fits.end());
    return fits;
}

/// The yaws that lay a side of the block along an edge nearby, the likeliest first.
std::vector<double> PoseProposer::aligned_yaws(Random& random) const {
    const std::vector<Vec2> faces = faces_of(wish_.shape->hull);
    const Ring& hull = wish_.shape->hull;
    const bool symmetric = hull.size() % 2 == 0 && (hull.front() + hull[hull.size() / 2]).norm() < tolerance;
    const double period = symmetric ? std::numbers::pi : 2 * std::numbers::pi;
    std::vector<double> yaws;
    const auto add = [&](double yaw) {
        if (yaws.size() < most_yaws && std::none_of(yaws.begin(), yaws.end(), [&](double known) {
                return std::abs(std::remainder(known - yaw, period)) < 1e-4;
            })) {
            yaws.push_back(yaw);
        }
    };
    const Box around = zone_.grown(wish_.shape->outer_radius + world_.robot().max_gap);
    for (const Vec2& face : faces) {
        const auto align = [&](const Segment& edge) {
            if (bounds(edge).overlaps(around) && (edge.b - edge.a).norm() >= wish_.shape->width / 4) {
                add(yaw_between(face, left_of(edge.b - edge.a)));
            }
        };
        for_each_edge(world_.solid(wish_.plane).footprint, align);
        for (const Solid* solid : world_.near(around)) {
            if (solid->top > z_ + tolerance && solid->kind != SolidKind::block) {
                for_each_edge(solid->footprint, align);
            }
        }
    }
    for (int extra = 0; extra < 4; ++extra) {
        yaws.push_back(any_yaw(random));
    }

    return yaws;
}

/// The middle of each part of the feasible set, and then points near its corners.
void PoseProposer::queue_fits(const Fit& fit, Random& random) {
    const double yaw = fit.yaw;
    PoseWish there = wish_;
    there.plane = fit.plane;
    std::vector<Polygon> parts = feasible_positions(world_, there, yaw);
    std::stable_sort(parts.begin(), parts.end(), [&](const Polygon& a, const Polygon& b) {
        return distance(a, wish_.near) < distance(b, wish_.near);
    });
    parts.resize(std::min<std::size_t>(parts.size(), 4));
    std::vector<Pose> corners;
    for (const Polygon& part : parts) {
        const Vec2 middle = interior_point(part);
        queued_.push_back(wish_.shape->pose_at(middle, z_, yaw));
        for (const double share : {0.7, 0.98}) {
            const Vec2& corner = part.outline[random.below(part.outline.size())];
            corners.push_back(wish_.shape->pose_at(middle + share * (corner - middle), z_, yaw));
        }
    }
    queued_.insert(varied_ ? queued_.begin() : queued_.end(), corners.begin(), corners.end());
    std::reverse(queued_.begin(), queued_.end());
}

} // namespace bridge3d
