#include "worlds/robots/anatomy.hpp"

#include "files/io/text.hpp"

#include <fmt/format.h>

#include <ranges>

namespace bridge3d::robots {
namespace {

/// The first link of the rigid body that holds this one.
std::size_t body_of(const Links& links, std::size_t link) {
    while (link != 0 && !links[link].joint.moves()) {
        link = links[link].parent;
    }
    return link;
}

/// A body that turns about a level axis, and reaches as far above it and ahead of it as below.
bool is_wheel(const Links& links, const std::vector<Transform>& frames, std::size_t body) {
    const Vec3 axis = frames[body].linear() * links[body].joint.axis;
    const Vec3 hub = frames[body].translation();
    const Vec3 ahead = axis.cross(Vec3::UnitZ());
    Eigen::AlignedBox2d side;
    for (const Vec3& corner : corners_of(links, frames, body, links[body].end)) {
        side.extend(Vec2(ahead.dot(corner - hub), corner.z() - hub.z()));
    }
    const double radius = -side.min().y();
    return links[body].joint.kind == Joint::Kind::revolute && std::abs(axis.z()) < 0.3 &&
           links[body].joint.upper - links[body].joint.lower > 6 &&
           (side.max() - Vec2(radius, radius)).norm() < 0.2 * radius;
}

/// A leg goes up from a foot to where the way to another foot branches off.
std::vector<Leg> legs_above(const Links& links, std::vector<Leg> touching) {
    const auto body = [&](const Leg& leg) { return body_of(links, leg.foot); };
    // Of a shin, a foot and a toe that are all near the ground, the lowest is the foot.
    std::ranges::stable_sort(touching, {}, [](const Leg& leg) { return leg.contact.z(); });
    std::vector<Leg> feet;
    for (const Leg& link : touching) {
        if (std::ranges::none_of(feet, [&](const Leg& foot) {
                return hangs_from(links, link.foot, body(foot)) || hangs_from(links, foot.foot, body(link));
            })) {
            feet.push_back(link);
        }
    }
    for (Leg& leg : feet) {
        const auto is_own = [&](std::size_t link) {
            return std::ranges::count_if(feet, [&](const Leg& any) { return hangs_from(links, any.foot, link); }) == 1;
        };
        for (std::size_t link = body(leg); link != 0 && is_own(link); link = body_of(links, links[link].parent)) {
            leg.chain.insert(leg.chain.begin(), link);
        }
    }
    const bool walks =
        feet.size() >= 2 && std::ranges::all_of(feet, [](const Leg& leg) { return leg.chain.size() >= 2; });
    return walks ? feet : std::vector<Leg>();
}

bool is_gripper(const Link& link) {
    const std::string name = io::lower_case(link.joint.name);
    return !link.joint.mimics.empty() ||
           std::ranges::any_of(std::array{"grip", "finger", "jaw"},
                               [&](const char* word) { return name.find(word) != std::string::npos; });
}

/// An arm is four joints or more in a row, with no branch, and longer than a neck. The fingers beyond it are none.
std::vector<Chain> arms_of(const Links& links, const std::vector<bool>& is_running_gear, double shortest) {
    std::vector<Chain> children(links.size());
    for (std::size_t link = 1; link < links.size(); ++link) {
        if (links[link].joint.moves()) {
            children[body_of(links, links[link].parent)].push_back(link);
        }
    }
    const auto carries_legs = [&](std::size_t top) {
        return std::ranges::any_of(std::views::iota(top, links[top].end),
                                   [&](std::size_t link) { return is_running_gear[link]; });
    };
    std::vector<Chain> arms;
    for (std::size_t first = 1; first < links.size(); ++first) {
        Chain arm{first};
        while (children[arm.back()].size() == 1 && !is_gripper(links[children[arm.back()].front()])) {
            arm.push_back(children[arm.back()].front());
        }
        double length = 0;
        for (std::size_t link = arm.back(); link != first; link = links[link].parent) {
            length += links[link].joint.origin.translation().norm();
        }
        if (links[first].joint.moves() && !carries_legs(first) && arm.size() >= 4 && length >= shortest) {
            for (std::size_t above = links[first].parent; !carries_legs(above); above = links[above].parent) {
                if (links[above].joint.kind == Joint::Kind::prismatic && links[above].joint.mimics.empty()) {
                    arm.insert(arm.begin(), above);
                }
            }
            arms.push_back(std::move(arm));
            first = links[first].end - 1;
        }
    }
    return arms;
}

void choose_arm(const Urdf& urdf, const std::string& hand, std::vector<Chain>& arms) {
    const Links& links = urdf.links;
    const auto link = static_cast<std::size_t>(std::ranges::find(links, hand, &Link::name) - links.begin());
    const auto arm = std::ranges::find_if(arms, [&](const Chain& one) { return hangs_from(links, link, one.back()); });
    if (arm == arms.end()) {
        std::vector<std::string> hands;
        std::ranges::transform(arms, std::back_inserter(hands),
                               [&](const Chain& one) { return links[one.back()].name; });
        throw InputError(
            urdf.root.origin.says(fmt::format("{} is not at the end of an arm; {}", io::in_quotes(hand),
                                              arms.empty() ? "it has none" : io::suggest_name(hand, hands))));
    }
    std::iter_swap(arms.begin(), arm);
}

} // namespace

std::vector<Vec3> corners_of(const Links& links, const std::vector<Transform>& frames, std::size_t first,
                             std::size_t end) {
    std::vector<Vec3> corners;
    for (std::size_t link = first; link < end; ++link) {
        for (const Vec3& corner : links[link].hull) {
            corners.push_back(frames[link] * corner);
        }
    }
    return corners;
}

Eigen::AlignedBox3d box_around(const std::vector<Vec3>& points) {
    Eigen::AlignedBox3d box;
    for (const Vec3& point : points) {
        box.extend(point);
    }
    return box;
}

double radius_about(const std::vector<Vec3>& points, const Vec2& centre) {
    double radius = 0;
    for (const Vec3& point : points) {
        radius = std::max(radius, (xy(point) - centre).norm());
    }
    return radius;
}

std::size_t shoulder_of(const Links& links, const Chain& arm) {
    return *std::find_if(arm.begin(), arm.end() - 1,
                         [&](std::size_t link) { return links[link].joint.kind == Joint::Kind::revolute; });
}

Anatomy anatomy_of(const Urdf& urdf, const std::optional<std::string>& hand) {
    const Links& links = urdf.links;
    const std::vector<Transform> frames = frames_of(links, Transform::Identity());
    const Eigen::AlignedBox3d whole = box_around(corners_of(links, frames, 0, links.size()));
    if (whole.isEmpty()) {
        throw InputError(urdf.root.origin.says("no link has a <collision> or a <visual>, so the robot has no size"));
    }
    const double ground = whole.min().z();
    const double height = whole.sizes().z();

    Anatomy anatomy{.is_running_gear = std::vector<bool>(links.size())};
    std::vector<Leg> feet;
    std::vector<Vec2> contacts;
    for (std::size_t link = 0; link < links.size(); ++link) {
        std::vector<Vec3> corners = corners_of(links, frames, link, link + 1);
        const double lowest = box_around(corners).min().z();
        // A pose from a file seldom has all its feet exactly level, but a chassis may be as low as that.
        const std::size_t body = body_of(links, link);
        if (lowest > ground + (height * (body == 0 ? 0.005 : 0.03))) {
            continue;
        }
        std::erase_if(corners, [&](const Vec3& corner) { return corner.z() > lowest + (0.005 * height); });
        std::ranges::transform(corners, std::back_inserter(contacts), xy);
        anatomy.is_running_gear[link] = true;
        feet.push_back({.foot = link, .contact = with_z(xy(box_around(corners).center()), lowest)});
        if (is_wheel(links, frames, body) && std::ranges::count(anatomy.wheels, body) == 0) {
            anatomy.wheels.push_back(body);
        }
    }
    anatomy.legs = anatomy.wheels.empty() ? legs_above(links, std::move(feet)) : std::vector<Leg>();
    for (const Leg& leg : anatomy.legs) {
        for (std::size_t link = leg.chain.front(); link < links[leg.chain.front()].end; ++link) {
            anatomy.is_running_gear[link] = true;
        }
    }

    const Box spread = bounds(contacts);
    const Vec2 middle((spread.min_x + spread.max_x) / 2, (spread.min_y + spread.max_y) / 2);
    anatomy.base = Eigen::Translation3d(-with_z(middle, ground));
    anatomy.contacts = transformed(convex_hull(std::move(contacts)), -middle, 0);
    for (Leg& leg : anatomy.legs) {
        leg.contact = anatomy.base * leg.contact;
    }
    std::ranges::sort(anatomy.legs, {}, [&](const Leg& leg) {
        return std::pair(anatomy.legs.size() > 2 && leg.contact.x() < 0, leg.contact.y() < 0);
    });
    anatomy.arms = arms_of(links, anatomy.is_running_gear, 0.12 * height);
    if (hand) {
        choose_arm(urdf, *hand, anatomy.arms);
    }
    return anatomy;
}

} // namespace bridge3d::robots
