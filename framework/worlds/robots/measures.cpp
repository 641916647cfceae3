#include "worlds/robots/measures.hpp"

#include "files/io/text.hpp"

#include <fmt/format.h>

#include <numbers>
#include <ranges>

namespace bridge3d::robots {
namespace {

using Points = std::vector<Vec3>;

io::XmlAttribute attribute(std::string name, double value, int decimals = 3) {
    return {std::move(name), io::rounded(value, decimals)};
}
io::XmlAttribute attribute(std::string name, const Vec3& value, int decimals = 3) {
    return {std::move(name), fmt::format("{} {} {}", io::rounded(value.x(), decimals), io::rounded(value.y(), decimals),
                                         io::rounded(value.z(), decimals))};
}

/// Rounding never makes a body smaller.
double rounded_up(double length) { return std::ceil((1000 * length) - tolerance) / 1000; }

/// Joins the two groups of points whose common box adds the least volume, until few are left and that costs much.
std::vector<Points> merged(std::vector<Points> groups, std::size_t most) {
    std::erase_if(groups, std::mem_fn(&Points::empty));
    std::vector<Eigen::AlignedBox3d> boxes;
    std::ranges::transform(groups, std::back_inserter(boxes), box_around);
    while (groups.size() > 1) {
        std::tuple<double, std::size_t, std::size_t> best{unlimited, 0, 1};
        for (std::size_t i = 0; i < boxes.size(); ++i) {
            for (std::size_t k = i + 1; k < boxes.size(); ++k) {
                best = std::min(
                    best, {boxes[i].merged(boxes[k]).volume() - (1.1 * (boxes[i].volume() + boxes[k].volume())), i, k});
            }
        }
        const auto [added, kept, gone] = best;
        if (groups.size() <= most && added > 0) {
            break;
        }
        groups[kept].insert(groups[kept].end(), groups[gone].begin(), groups[gone].end());
        boxes[kept].extend(boxes[gone]);
        groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(gone));
        boxes.erase(boxes.begin() + static_cast<std::ptrdiff_t>(gone));
    }
    return groups;
}

Vec3 size_of(const Eigen::AlignedBox3d& box) { return box.sizes().cwiseMax(0.002).unaryExpr(&rounded_up); }

/// The figures of `legs`, as the mean of the legs.
struct LegFigures {
    Vec3 hip = Vec3::Zero();
    double min_reach = 0;
    double max_reach = unlimited;
    double foot_radius = 0;
    double edge_margin = 0;
    double shin_lean = 0;
    double stride = 0;
};

/// Takes in the knee, which is the joint that changes the distance from the hip to the foot the most.
void measure_leg(Links links, const Anatomy& anatomy, const Leg& leg, LegFigures& figures) {
    constexpr int samples = 60;
    const double share = 1 / static_cast<double>(anatomy.legs.size());
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    const Vec3 hip = with_z(xy(leg.contact), frames[leg.chain.front()].translation().z());
    const Vec3 sole = frames[leg.foot].inverse() * leg.contact;
    Eigen::AlignedBox1d widest(0.0, 0.0);
    Vec3 knee = hip;
    for (const std::size_t link : leg.chain) {
        Joint& joint = links[link].joint;
        const double standing = joint.value;
        Eigen::AlignedBox1d lengths;
        for (int i = 0; i <= samples; ++i) {
            joint.value = std::lerp(joint.lower, joint.upper, static_cast<double>(i) / samples);
            lengths.extend(Eigen::Matrix<double, 1, 1>((frames_of(links, anatomy.base)[leg.foot] * sole - hip).norm()));
        }
        joint.value = standing;
        if (lengths.volume() > widest.volume()) {
            widest = lengths;
            knee = frames[link].translation();
        }
    }
    figures.hip += share * hip.cwiseAbs();
    figures.min_reach = std::max(figures.min_reach, widest.min().x());
    figures.max_reach = std::min(figures.max_reach, 0.95 * widest.max().x());
    figures.shin_lean += share * std::atan2(hip.x() - knee.x(), knee.z()) * 180 / std::numbers::pi;

    Ring outline;
    for (const Vec3& corner : corners_of(links, frames, leg.foot, leg.foot + 1)) {
        if (corner.z() < leg.contact.z() + (0.08 * hip.z())) {
            outline.push_back(xy(corner));
        }
    }
    outline = convex_hull(std::move(outline));
    figures.foot_radius += share * std::max(outline.size() < 3 ? 0 : least_width(outline) / 2, 0.01 * hip.z());
    figures.edge_margin += share * ((outline.size() < 3 ? 0 : diameter(outline) / 2) + (0.06 * hip.z()));
}

std::optional<LegFigures> leg_figures(const Links& links, const Anatomy& anatomy) {
    const std::size_t count = anatomy.legs.size();
    LegFigures figures;
    for (std::size_t foot = 0; foot < count; ++foot) {
        const Vec3& at = anatomy.legs[foot].contact;
        if ((at.y() > 0) != (foot % 2 == 0) || (count == 4 && (at.x() > 0) != (foot < 2))) {
            return std::nullopt;
        }
        measure_leg(links, anatomy, anatomy.legs[foot], figures);
    }
    // It walks with its knees bent, however it stands.
    figures.hip.z() = std::min(figures.hip.z(), 0.92 * figures.max_reach);
    figures.min_reach = std::max(1.05 * figures.min_reach, 0.4 * figures.hip.z());
    // A long foot is a disc of its width, and the margin makes up its length.
    figures.edge_margin -= figures.foot_radius;
    figures.stride = count == 2 ? 0.35 * figures.hip.z() : std::min(0.6 * figures.hip.z(), figures.hip.x());
    return (count == 2 || count == 4) && figures.min_reach < figures.hip.z() ? std::optional(figures) : std::nullopt;
}

/// Legs are in the way of all that is above their knees.
double ground_clearance_of(const Links& links, const Anatomy& anatomy) {
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    const std::optional<LegFigures> legs = leg_figures(links, anatomy);
    double belly = legs ? 0.6 * legs->hip.z() : unlimited;
    for (std::size_t link = 0; link < links.size(); ++link) {
        if (!anatomy.is_running_gear[link]) {
            belly = std::min(belly, box_around(corners_of(links, frames, link, link + 1)).min().z());
        }
    }
    // Wheels climb nothing as high as their hubs.
    for (const std::size_t wheel : anatomy.wheels) {
        belly = std::min(belly, frames[wheel].translation().z() / 2);
    }
    return legs || !anatomy.wheels.empty() ? std::max(0.0, std::floor(1000 * belly) / 1000) : 0;
}

/// In the frame of the arm's last link: on the far side of the hand, with z pointing out of it.
Transform hand_of(const Links& links, const std::vector<Transform>& frames, const Chain& arm) {
    const Transform to_last = frames[arm.back()].inverse();
    Eigen::AlignedBox3d box(Vec3::Zero(), Vec3::Zero());
    for (const Vec3& corner : corners_of(links, frames, arm.back(), links[arm.back()].end)) {
        box.extend(to_last * corner);
    }
    // A bare flange points along its axis, away from the elbow.
    const Vec3& axis = links[arm.back()].joint.axis;
    const Vec3 flange = axis * std::copysign(1, -axis.dot(to_last * frames[arm[arm.size() - 2]].translation()));
    const Vec3 out = box.center().norm() > 0.25 * box.sizes().maxCoeff() + 0.01 ? Vec3(box.center()) : flange;
    Eigen::Index along = 0;
    out.cwiseAbs().maxCoeff(&along);
    const Vec3 approach = Vec3::Unit(along) * std::copysign(1, out[along]);
    // The hand's boxes are rounded up, and must not enter the block.
    Transform hand(Eigen::Translation3d(approach * (approach.dot(out[along] > 0 ? box.max() : box.min()) + 0.002)));
    const Vec3 side = Vec3::Unit((along + 1) % 3);
    hand.linear() << side, approach.cross(side), approach;
    return hand;
}

/// As URDF has them: about the fixed x, y and z in turn.
Vec3 roll_pitch_yaw(const Transform& pose) {
    const Eigen::Matrix3d turn = pose.linear();
    const double level = std::hypot(turn(0, 0), turn(1, 0));
    const double pitch = std::atan2(-turn(2, 0), level);
    return level < 1e-9 ? Vec3(0, pitch, std::atan2(-turn(0, 1), turn(1, 1)))
                        : Vec3(std::atan2(turn(2, 1), turn(2, 2)), pitch, std::atan2(turn(1, 0), turn(0, 0)));
}

} // namespace

std::optional<Vec3> centre_of_mass(const Links& links, const Anatomy& anatomy) {
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    Vec3 moment = Vec3::Zero();
    double mass = 0;
    for (std::size_t link = 0; link < links.size(); ++link) {
        moment += links[link].mass * (frames[link] * links[link].centre_of_mass);
        mass += links[link].mass;
    }
    return mass > 0 ? std::optional<Vec3>(moment / mass) : std::nullopt;
}

io::XmlElement robot_element(const Links& links, const Anatomy& anatomy) {
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    const Points corners = corners_of(links, frames, 0, links.size());
    const double height = box_around(corners).max().z();
    double mass = 0;
    for (const Link& link : links) {
        mass += link.mass;
    }
    double sole = 0;
    for (const Vec2& contact : anatomy.contacts) {
        sole = std::max(sole, contact.norm());
    }
    const std::optional<LegFigures> legs = leg_figures(links, anatomy);
    if (legs) {
        // The narrowest ground that the feet can stand on.
        sole = (legs->hip.y() / 2) + legs->foot_radius + legs->edge_margin;
    }
    const double sway = legs && anatomy.legs.size() == 2 ? legs->hip.y() : 0; // A biped leans over each foot.
    const double radius = rounded_up(radius_about(corners, Vec2::Zero()) + sway);
    io::XmlElement robot{.name = "robot",
                         .attributes = {attribute("radius", radius), attribute("height", rounded_up(height)),
                                        attribute("ground-clearance", ground_clearance_of(links, anatomy)),
                                        attribute("foot-radius", std::min(sole, radius))}};
    if (mass > 0) {
        robot.set(attribute("mass", mass, 2));
    }
    if (legs) {
        robot.set(attribute("max-gap", (2 * sole) + legs->stride));
    }
    if (!anatomy.wheels.empty()) {
        robot.set({"rolls", "true"});
    }
    if (!anatomy.arms.empty()) {
        const Chain& arm = anatomy.arms.front();
        double reach = frames[arm.front()].translation().norm() + hand_of(links, frames, arm).translation().norm();
        for (std::size_t i = 1; i < arm.size(); ++i) {
            reach += (frames[arm[i]].translation() - frames[arm[i - 1]].translation()).norm();
        }
        robot.set(attribute("reach", reach));
    }
    robot.set({"payload", "0"});
    return robot;
}

std::optional<io::XmlElement> legs_element(const Links& links, const Anatomy& anatomy) {
    const std::optional<LegFigures> legs = leg_figures(links, anatomy);
    if (!legs) {
        return std::nullopt;
    }
    // The plugin takes the middle of the hips for the centre of mass.
    const double off_centre = xy(centre_of_mass(links, anatomy).value_or(Vec3::Zero())).norm();
    const double margin = anatomy.legs.size() == 2
                              ? legs->foot_radius / 3
                              : std::min((0.15 * legs->hip.y()) + off_centre, 0.35 * legs->hip.y());
    return io::XmlElement{.name = "navig-reach",
                          .attributes = {{"plugin", "legs"},
                                         {"feet", std::to_string(anatomy.legs.size())},
                                         attribute("hip", legs->hip),
                                         attribute("min-reach", legs->min_reach),
                                         attribute("max-reach", legs->max_reach),
                                         attribute("foot-radius", legs->foot_radius),
                                         attribute("edge-margin", legs->edge_margin),
                                         attribute("stability-margin", margin),
                                         attribute("shin-lean-deg", std::clamp(legs->shin_lean, -60.0, 60.0), 0)}};
}

io::XmlElement collision_element(const Links& links, const Anatomy& anatomy) {
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    std::vector<Points> groups;
    const double clearance = ground_clearance_of(links, anatomy);
    for (std::size_t link = 0; link < links.size(); ++link) {
        if (Points corners = corners_of(links, frames, link, link + 1); box_around(corners).max().z() > clearance) {
            std::ranges::for_each(corners, [&](Vec3& corner) { corner.z() = std::max(corner.z(), clearance); });
            groups.push_back(std::move(corners));
        }
    }
    io::XmlElement collision{.name = "collision", .attributes = {{"plugin", "fcl"}}};
    for (const Points& group : merged(std::move(groups), 6)) {
        const Eigen::AlignedBox3d box = box_around(group);
        const Vec3 size = size_of(box);
        const double radius = std::max(rounded_up(radius_about(group, xy(box.center()))), 0.002);
        const io::XmlAttribute at = attribute("at", Vec3(box.center()), 4);
        collision.children.push_back(
            std::numbers::pi * radius * radius < size.x() * size.y()
                ? io::XmlElement{"cylinder", {}, {attribute("radius", radius), attribute("height", size.z()), at}}
                : io::XmlElement{"box", {}, {attribute("size", size), at}});
    }
    return collision;
}

io::XmlElement arm_element(const Links& links, const Anatomy& anatomy) {
    constexpr int fine = 6;
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    const Chain& arm = anatomy.arms.front();
    const Transform hand = hand_of(links, frames, arm);
    io::XmlElement element{.name = "manip-reach",
                           .attributes = {{"plugin", "kdl"},
                                          attribute("hand-xyz", Vec3(hand.translation()), fine),
                                          attribute("hand-rpy", roll_pitch_yaw(hand), fine)}};
    Transform inverse = Transform::Identity(); // Of the last joint's frame.
    const auto add_joint = [&](const Joint& joint, const Transform& origin) {
        element.children.push_back({"joint",
                                    {},
                                    {{"name", joint.name},
                                     {"type", joint.kind == Joint::Kind::prismatic ? "prismatic" : "revolute"},
                                     attribute("xyz", Vec3(origin.translation()), fine),
                                     attribute("rpy", roll_pitch_yaw(origin), fine),
                                     attribute("axis", joint.axis, fine),
                                     attribute("lower", joint.lower, fine),
                                     attribute("upper", joint.upper, fine)}});
    };
    const auto add_boxes = [&](const std::string& joint, std::size_t most, const auto& is_moved) {
        std::vector<Points> groups;
        for (const std::size_t link : std::views::iota(std::size_t{0}, links.size()) | std::views::filter(is_moved)) {
            for (Vec3& corner : groups.emplace_back(corners_of(links, frames, link, link + 1))) {
                corner = inverse * corner;
            }
        }
        for (const Points& group : merged(std::move(groups), most)) {
            const Eigen::AlignedBox3d box = box_around(group);
            element.children.push_back(
                {"box", {}, {attribute("size", size_of(box)), attribute("xyz", Vec3(box.center()), 4)}});
            if (!joint.empty()) {
                element.children.back().set({"joint", joint});
            }
        }
    };
    const auto joints_moving = [&](std::size_t link) {
        return std::ranges::count_if(arm, [&](std::size_t top) { return hangs_from(links, link, top); });
    };

    const std::optional<LegFigures> legs = leg_figures(links, anatomy);
    add_boxes("", 8, [&](std::size_t link) { return legs ? anatomy.is_running_gear[link] : joints_moving(link) == 0; });
    if (legs) {
        add_joint({.name = "crouch",
                   .kind = Joint::Kind::prismatic,
                   .axis = Vec3::UnitZ(),
                   .lower = legs->min_reach - legs->hip.z()},
                  inverse);
        add_boxes("crouch", 6,
                  [&](std::size_t link) { return !anatomy.is_running_gear[link] && joints_moving(link) == 0; });
    }
    for (std::ptrdiff_t count = 0; const std::size_t top : arm) {
        const Joint& joint = links[top].joint;
        add_joint(joint, inverse * frames[links[top].parent] * joint.origin);
        inverse = frames[top].inverse();
        ++count;
        add_boxes(joint.name, 3, [&](std::size_t link) { return joints_moving(link) == count; });
    }
    return element;
}

} // namespace bridge3d::robots
