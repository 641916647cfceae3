#include "planner/explain/suggestion.hpp"

#include "planner/guidance/poses.hpp"
#include "planner/guidance/stances.hpp"

#include <cmath>

namespace bridge3d {
namespace {

constexpr int most_blocks = 12;

/// Up to two significant digits, for a size that a person can read.
double rounded_up(double length) {
    const double unit = std::pow(10, 1 - std::floor(std::log10(length)));
    return std::ceil((length * unit) - 1e-9) / unit;
}

/// The world as it is now, with more blocks, which are not in it yet.
World with_blocks(const World& world, const std::vector<SuggestedBlock>& boxes) {
    Scene scene = world.scene();
    const std::size_t known = scene.blocks.size();
    for (std::size_t index = 0; index < known; ++index) {
        scene.blocks[index].pose = world.pose(BlockId(index));
    }
    for (const SuggestedBlock& box : boxes) {
        scene.blocks.push_back({"", rectangle(box.size.x(), box.size.y()), box.size.z()});
    }
    World larger(std::move(scene));
    for (std::size_t index = 0; index < known + boxes.size(); ++index) {
        if (index >= known || world.held() == BlockId(index)) {
            larger = larger.without(BlockId(index));
        }
    }
    return larger;
}

bool leads_across(World world, const Survey& survey, const Crossing& crossing, const std::vector<PoseWish>& wishes,
                  const std::vector<Pose>& poses) {
    for (std::size_t index = 0; index < poses.size(); ++index) {
        if (!suits(world, wishes[index], poses[index], 0)) {
            return false;
        }
        world = world.placed(wishes[index].block, poses[index]);
    }
    return !poses.empty() && connects(survey, world, crossing.from, crossing.to);
}

/// Gives the boxes their poses.
bool lay_out(const Survey& survey, const Crossing& crossing, std::vector<SuggestedBlock>& boxes, const PoseWish& common,
             Random& random) {
    const World world = with_blocks(survey.world, boxes);
    const std::size_t first = survey.world.scene().blocks.size();
    const std::vector<BlockShape> shapes(world.scene().blocks.begin() + static_cast<std::ptrdiff_t>(first),
                                         world.scene().blocks.end());
    std::vector<PoseWish> wishes(boxes.size(), common);
    Row row{&survey.place(crossing.from).area, &survey.place(crossing.to).area, {}, survey.solid(crossing.floor).top};
    for (std::size_t index = 0; index < boxes.size(); ++index) {
        wishes[index].block = BlockId(first + index);
        wishes[index].shape = &shapes[index];
        row.pieces.push_back({&shapes[index]});
    }
    for (std::size_t attempt = 0; attempt < 6; ++attempt) {
        const std::vector<Pose> poses =
            crossing.span > 0 && attempt % 2 == 0
                ? lay_row(row, world.robot(), 3 * (attempt / 2), random)
                : lay_stairs(world, wishes, crossing.from == crossing.floor ? nullptr : row.from,
                             crossing.to == crossing.floor ? nullptr : row.to, attempt, random);
        if (leads_across(world, survey, crossing, wishes, poses)) {
            for (std::size_t index = 0; index < boxes.size(); ++index) {
                boxes[index].pose = poses[index];
            }
            return true;
        }
    }
    return false;
}

} // namespace

bool connects(const Survey& survey, const World& world, SpotId from, SpotId to) {
    const Terrain terrain(world);
    // The anchor itself may now lie under a block.
    const auto region_of = [&](SpotId spot) {
        return nearest_region(terrain, survey.place(spot).surface, xy(survey.place(spot).anchor));
    };
    const std::optional<RegionId> origin = region_of(from);
    const std::optional<RegionId> target = region_of(to);
    return origin && target && terrain.connects(*origin, *target);
}

std::vector<HeightRange> heights_to_cross(const Crossing& crossing, const Robot& robot) {
    const double from = crossing.from_height;
    const double to = crossing.to_height;
    if (within_a_step(robot, from, to) && crossing.span <= robot.max_gap) {
        return {};
    }
    const HeightRange single{std::max({from - robot.max_drop, to - robot.max_step, 0.0}),
                             std::min(from + robot.max_step, to + robot.max_drop)};
    if (single.least <= single.most + tolerance && single.most > tolerance) {
        return {single};
    }
    const double limit = to > from ? robot.max_step : robot.max_drop;
    const double steps = std::ceil((std::abs(to - from) - tolerance) / limit);
    std::vector<HeightRange> heights;
    for (int step = 1; steps <= most_blocks + 1 && step < steps; ++step) {
        const double height = from + ((to - from) * step / steps);
        const double slack = std::max(0.0, limit - (std::abs(to - from) / steps)) / 2;
        if (height <= slack) {
            return {};
        }
        heights.push_back({height - slack, height + slack});
    }
    return heights;
}

std::vector<SuggestedBlock> blocks_to_cross(const Survey& survey, const Crossing& crossing, const Vec3& robot_at,
                                            const std::vector<SuggestedBlock>& others, Random& random) {
    const Robot& robot = survey.world.robot();
    const Place& floor = survey.place(crossing.floor);
    PoseWish common{.plane = floor.surface, .floor = &floor.area, .near = xy(robot_at), .margin = usual_margin(robot)};
    const double body = 2.2 * body_radius(robot);
    for (const Vec3& point : {robot_at, survey.world.scene().goal.at}) {
        if (point.z() <= floor.anchor.z() + std::max(crossing.from_height, crossing.to_height) + robot.max_step) {
            common.avoid.push_back({transformed(rectangle(body, body), xy(point), 0), {}});
        }
    }
    for (const SuggestedBlock& other : others) {
        common.avoid.push_back(
            {transformed(rectangle(other.size.x(), other.size.y()), xy(other.pose.at), other.pose.yaw), {}});
    }
    const std::vector<HeightRange> heights = heights_to_cross(crossing, robot);
    const auto count = static_cast<double>(heights.size());
    const SolidId next_to = survey.place(crossing.to == crossing.floor ? crossing.from : crossing.to).surface;
    for (const double scale : {1.0, 0.6, 0.35, 0.15}) {
        const double side = rounded_up(scale * std::max({robot.max_gap, body, 10 * axis_radius}));
        std::vector<SuggestedBlock> boxes;
        for (const HeightRange& range : heights) {
            const double length =
                rounded_up(std::max(side, (crossing.span - ((count + 1) * robot.max_gap / 2)) / count));
            boxes.push_back(
                {floor.surface, next_to, range.least, range.most, {length, side, (range.least + range.most) / 2}});
        }
        if (!boxes.empty() && lay_out(survey, crossing, boxes, common, random)) {
            return boxes;
        }
    }
    return {};
}

} // namespace bridge3d
