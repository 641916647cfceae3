#include "reports/views/view_settings.hpp"

#include "reports/views/camera.hpp"
#include "reports/views/cutaway.hpp"

#include <bridge3d/toolkit.hpp>

#include <fmt/format.h>

#include <cmath>

namespace bridge3d::views {
namespace {

void add_corners(const Solid& solid, double floor, std::vector<Vec3>& points) {
    for (const Vec2& corner : solid.footprint.outline) {
        points.push_back(stance_at(solid, corner).at);
        points.push_back(with_z(corner, std::max(solid.bottom, floor)));
    }
}

std::vector<Colour> solid_colours(const Animation& animation) {
    constexpr std::array<Colour, 7> moved{0xf28e2b, 0x3f83d8, 0xa463c9, 0xe6b91e, 0x22a8b8, 0xe8709f, 0x7f9c2c};
    constexpr Colour plane = 0xe3e6ec;
    constexpr Colour resting = 0xd8b88c;

    const World& world = animation.start.world;
    std::vector<Colour> colours;
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        const SolidKind kind = world.solid(SolidId(i)).kind;
        colours.push_back(kind == SolidKind::block ? resting : kind == SolidKind::obstacle ? palette::obstacle : plane);
    }
    std::size_t used = 0;
    for (const Keyframe& keyframe : animation.keyframes) {
        if (keyframe.block && colours[world.solid_of(*keyframe.block).index()] == resting) {
            colours[world.solid_of(*keyframe.block).index()] = moved[used++ % moved.size()];
        }
    }
    return colours;
}

/// A team's are dark, to stand apart from the blocks.
std::vector<Colour> robot_colours(std::size_t count) {
    constexpr std::array<Colour, 8> team{0x1b4f9c, 0xb0283a, 0x1d7a4b, 0x6b3fa0,
                                         0x9a5b00, 0x0b7285, 0xa61e6e, 0x4a5568};
    std::vector<Colour> colours(count, palette::ink);
    for (std::size_t index = 0; count > 1 && index < count; ++index) {
        colours[index] = mixed(team.at(index % team.size()), 0xffffff, index < team.size() ? 0 : 0.35);
    }
    return colours;
}

std::vector<GoalMark> goal_marks(const Animation& animation) {
    const World& world = animation.start.world;
    const std::vector<Member>& team = animation.team;
    std::vector<GoalMark> marks;
    for (std::size_t index = 0; index < team.size(); ++index) {
        const std::vector<Goal>& goals = team[index].goals;
        for (std::size_t number = 1; number <= goals.size(); ++number) {
            GoalMark& mark = marks.emplace_back(GoalMark{goals[number - 1]});
            if (team.size() > 1) {
                mark.colour = robot_colours(team.size())[index];
                mark.label = team[index].name + "'s goal";
            }
            if (goals.size() > 1) {
                mark.label = fmt::format("{} {}", team.size() > 1 ? mark.label : "Goal", number);
            }
        }
    }
    for (const auto& [block, goal] : world.scene().deliveries) {
        const SolidId id = world.find(block).value();
        marks.push_back({goal, mixed(solid_colours(animation)[id.index()], palette::ink, 0.25),
                         animation.name(id) + "'s goal", true});
    }
    return marks;
}

std::vector<Vec3> all_key_points(const Animation& animation) {
    const World& world = animation.start.world;
    std::vector<Vec3> key_points = key_points_of(animation, 0, animation.keyframes.size());
    for (const GoalMark& mark : goal_marks(animation)) {
        key_points.push_back(mark.goal.at);
    }
    for (const MemberState& member : std::span(animation.first_members).subspan(1)) {
        key_points.push_back(member.stance.at);
    }
    constexpr std::size_t few = 20;
    if (animation.keyframes.empty() && world.scene().blocks.size() <= few) {
        for (const Block& block : world.scene().blocks) {
            key_points.push_back(block.pose.at);
        }
    }
    if (animation.explanation) {
        for (const SuggestedBlock& suggestion : animation.explanation->suggestions) {
            key_points.push_back(suggestion.pose.at);
        }
        if (animation.explanation->gap) {
            key_points.push_back(animation.explanation->gap->from_point);
        }
    }
    return key_points;
}

} // namespace

Colour mixed(Colour a, Colour b, double share) {
    Colour result = 0;
    for (const unsigned shift : {0U, 8U, 16U}) {
        const double channel = std::lerp(static_cast<double>((a >> shift) & 0xffU), (b >> shift) & 0xffU, share);
        result |= static_cast<Colour>(std::lround(channel)) << shift;
    }
    return result;
}

std::string css(Colour colour) { return fmt::format("#{:06x}", colour); }

Solid ViewSettings::as_drawn(Solid solid) const {
    if (visibility[solid.id.index()] == Visibility::cut_off) {
        solid.gradient = Vec2::Zero();
        solid.top = solid.lowest_top = sections[solid.id.index()];
    }
    return solid;
}

Vec3 top_of(const Solid& solid) { return stance_at(solid, solid.centre).at; }

const Polygon& largest(const std::vector<Polygon>& polygons) {
    return *std::ranges::max_element(polygons, [](const Polygon& a, const Polygon& b) { return area(a) < area(b); });
}

Solid suggested_solid(const SuggestedBlock& suggestion) {
    const Vec3& at = suggestion.pose.at;
    const double top = at.z() + suggestion.size.z();
    const Ring outline = transformed(rectangle(suggestion.size.x(), suggestion.size.y()), xy(at), suggestion.pose.yaw);
    return {.kind = SolidKind::block,
            .footprint = {outline},
            .bounds = bounds(outline),
            .centre = xy(at),
            .bottom = at.z(),
            .top = top,
            .lowest_top = top};
}

std::string suggestion_label(const SuggestedBlock& suggestion, const Explanation& explanation) {
    const std::string least = fmt::format("{:.3g}", suggestion.min_height);
    const std::string most = fmt::format("{:.3g}", suggestion.max_height);
    return fmt::format("{}{} high", explanation.suggestions.size() == 1 ? "Add a block " : "",
                       least == most ? least : least + " to " + most);
}

double drawn_radius(const Robot& robot) { return robot.radius > axis_radius ? robot.radius : 0.4 * robot.height; }

std::vector<Vec3> key_points_of(const Animation& animation, std::size_t first, std::size_t end) {
    const RobotId member = first < end ? animation.keyframes[first].member : RobotId();
    std::vector<Vec3> points{animation.members_before(first)[member.index()].stance.at};
    for (std::size_t i = first; i < end; ++i) {
        const Keyframe& keyframe = animation.keyframes[i];
        for (const Waypoint& point : keyframe.path) {
            points.push_back(point.stance.at);
        }
        if (keyframe.block) {
            const Solid& block = keyframe.after.world.solid(keyframe.after.world.solid_of(*keyframe.block));
            add_corners(block, block.bottom, points);
        }
    }
    return points;
}

std::vector<Vec3> surroundings(const std::vector<Vec3>& points, double margin) {
    std::vector<Vec3> around;
    for (const Vec3& point : points) {
        for (const Vec2& corner : rectangle(bounds(xy(point)).grown(margin))) {
            around.push_back(with_z(corner, point.z()));
        }
    }
    return around;
}

std::vector<bool> featured_solids(const Animation& animation, std::span<const Keyframe> keyframes) {
    const World& world = animation.start.world;
    std::vector<bool> featured(world.solid_count());
    const auto feature = [&](SolidId id) { featured[id.index()] = true; };
    for (const MemberState& member : animation.first_members) {
        feature(member.stance.on);
    }
    for (const GoalMark& mark : goal_marks(animation)) {
        std::ranges::for_each(world.surfaces_under(mark.goal.at), feature);
    }
    for (const Keyframe& keyframe : keyframes) {
        for (const Waypoint& point : keyframe.path) {
            feature(point.stance.on);
        }
        if (keyframe.block) {
            feature(world.solid_of(*keyframe.block));
        }
    }
    if (animation.explanation && animation.explanation->gap) {
        const BlockingGap& gap = *animation.explanation->gap;
        feature(gap.gap.from);
        feature(gap.gap.to);
        feature(gap.barrier.value_or(gap.gap.to));
    }
    return featured;
}

ViewSettings choose_view(const Animation& animation) {
    const World& world = animation.start.world;
    const Robot& robot = world.robot();
    ViewSettings view{.key_points = all_key_points(animation),
                      .robot_colours = robot_colours(animation.team.size()),
                      .goals = goal_marks(animation),
                      .colours = solid_colours(animation),
                      .featured = featured_solids(animation, animation.keyframes)};
    cut_away(animation, view);

    double lowest = unlimited;
    double highest = -unlimited;
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        lowest = std::min(lowest, world.solid(SolidId(i)).lowest_top);
        highest = std::max(highest, world.solid(SolidId(i)).top);
    }
    view.floor = lowest - (0.4 * robot.height);
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        const Solid& solid = world.solid(SolidId(i));
        if (view.visibility[i] != Visibility::nothing) {
            add_corners(view.as_drawn(solid), view.floor, view.frame);
        }
        // Higher is paler, so that one level stands out against the next.
        const double rise = 1 - std::exp((lowest - solid.top) / (3 * std::max(robot.max_step, tolerance)));
        view.tints.push_back(solid.kind == SolidKind::block || !view.shows_whole(solid.id)
                                 ? view.colours[i]
                                 : mixed(palette::reachable, 0xe6fbe6, 0.6 * rise));
    }
    aim_camera(animation, highest - lowest, view);
    return view;
}

} // namespace bridge3d::views
