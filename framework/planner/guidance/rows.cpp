// Several blocks laid out together: in a row across a trench, or as stairs.
#include "planner/guidance/poses.hpp"

#include <deque>

namespace bridge3d {
namespace {

/// A line between the areas that is short for where it is.
Segment line_across(const Row& row, double around, std::size_t attempt, Random& random) {
    const Segment shortest = shortest_link(*row.from, *row.to);
    const double span = (shortest.b - shortest.a).norm();
    const double slack = span + (attempt < 3 ? 0 : around);
    const Box zone = common_part(bounds(row.from->outline).grown(slack), bounds(row.to->outline).grown(slack));
    Vec2 seed((zone.min_x + zone.max_x) / 2, (zone.min_y + zone.max_y) / 2);
    if (attempt >= 3) {
        seed.x() = random.uniform(zone.min_x, zone.max_x);
        seed.y() = random.uniform(zone.min_y, zone.max_y);
    }
    Segment line{seed, nearest_boundary_point(*row.to, seed)};
    for (int round = 0; round < 2; ++round) {
        line.a = nearest_boundary_point(*row.from, line.b);
        line.b = nearest_boundary_point(*row.to, line.a);
    }
    return line;
}

enum class Lie : std::uint8_t { lengthwise, crosswise, diagonal };

/// The direction, in the block's frame, that runs along the row.
Vec2 axis_of(const BlockShape& shape, Lie lie) {
    Vec2 best(1, 0);
    double longest = 0;
    const Ring& hull = shape.hull;
    for (std::size_t i = 0; i < hull.size(); ++i) {
        for (std::size_t j = i + 1; j <= (lie == Lie::diagonal ? hull.size() : i + 1); ++j) {
            if (const Vec2 chord = hull[j % hull.size()] - hull[i]; chord.norm() > longest + tolerance) {
                longest = chord.norm();
                best = chord / longest;
            }
        }
    }
    return lie == Lie::crosswise ? left_of(best) : best;
}

std::vector<Pose> lay_along(const Row& row, const Segment& line, Lie lie, double max_gap) {
    const double span = (line.b - line.a).norm();
    const Vec2 forwards = (line.b - line.a) / span;
    std::vector<double> yaws;
    std::vector<double> widest(row.pieces.size() + 1, max_gap);
    double open = span;
    for (std::size_t i = 0; i < row.pieces.size(); ++i) {
        const Row::Piece& piece = row.pieces[i];
        yaws.push_back(yaw_between(axis_of(*piece.shape, lie), forwards));
        const double behind = piece.shape->extent(yaws[i], -forwards);
        const double ahead = piece.shape->extent(yaws[i], forwards);
        widest[i] = std::min(widest[i], piece.reach_from_before - behind);
        widest[i + 1] = std::min(widest[i + 1], piece.reach_from_after - ahead);
        open -= behind + ahead;
    }
    double allowed = 0;
    for (const double gap : widest) {
        allowed += gap < 0 ? -unlimited : gap;
    }
    if (open < -tolerance || open > allowed + tolerance) {
        return {};
    }
    std::vector<Pose> poses;
    double station = 0;
    for (std::size_t i = 0; i < row.pieces.size(); ++i) {
        const BlockShape& shape = *row.pieces[i].shape;
        station += (allowed > 0 ? widest[i] * open / allowed : 0) + shape.extent(yaws[i], -forwards);
        poses.push_back(shape.pose_at(line.a + station * forwards, row.z, yaws[i]));
        station += shape.extent(yaws[i], forwards);
    }
    return poses;
}

} // namespace

std::vector<Pose> lay_row(const Row& row, const Robot& robot, std::size_t attempt, Random& random) {
    const Segment line = line_across(row, row.pieces.front().shape->length, attempt, random);
    if ((line.b - line.a).norm() <= tolerance) {
        return {};
    }
    for (std::size_t choice = 0; choice < 3; ++choice) {
        if (std::vector<Pose> poses = lay_along(row, line, static_cast<Lie>((attempt + choice) % 3), robot.max_gap);
            !poses.empty()) {
            return poses;
        }
    }
    return {};
}

std::vector<Pose> lay_stairs(const World& world, std::vector<PoseWish> wishes, const Polygon* from, const Polygon* to,
                             std::size_t attempt, Random& random) {
    const bool backwards = from == nullptr || (to != nullptr && attempt % 4 < 2);
    const Polygon* last_anchor = backwards ? from : to;
    std::vector<Pose> poses(wishes.size());
    std::deque<Polygon> laid;
    for (std::size_t count = 0; count < wishes.size(); ++count) {
        const std::size_t position = backwards ? wishes.size() - 1 - count : count;
        PoseWish& wish = wishes[position];
        wish.anchors = {count > 0 ? &laid.back() : backwards ? to : from};
        wish.avoid.insert(wish.avoid.end(), laid.begin(), laid.end());
        if (count + 1 == wishes.size() && last_anchor != nullptr) {
            wish.anchors.push_back(last_anchor);
        }
        const std::optional<Pose> pose = PoseProposer(world, wish, attempt > 0).next(random);
        if (!pose) {
            return {};
        }
        poses[position] = *pose;
        laid.push_back(world.posed(wish.block, *pose).footprint);
    }
    return poses;
}

} // namespace bridge3d
