#include "worlds/robots/conversion.hpp"

#include "files/io/text.hpp"
#include "worlds/robots/measures.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

namespace bridge3d::robots {
namespace {

/// Poses the robot, and says by what.
std::string take_pose(Urdf& urdf, const RobotRequest& request) {
    const auto srdf = request.srdf ? request.srdf : srdf_beside(request.urdf);
    if (request.state && !srdf) {
        throw InputError("--state names a pose in an SRDF file, but there is none beside the URDF; give --srdf");
    }
    std::optional<NamedPose> state = srdf ? read_srdf_pose(*srdf, request.state) : std::nullopt;
    if (request.srdf && !state) {
        throw InputError(srdf->string() + ": no <group_state> is called standing; name one with --state");
    }
    std::vector<std::string> sources;
    if (state) {
        // One SRDF often serves several variants of a robot.
        std::erase_if(state->values, [&](const io::XmlAttribute& value) {
            return std::ranges::count(request.pose, value.name, &io::XmlAttribute::name) > 0 ||
                   std::ranges::none_of(urdf.links, [&](const Link& link) {
                       return link.joint.moves() && link.joint.name == value.name;
                   });
        });
        urdf.pose(state->values);
        sources.push_back(io::in_quotes(state->name) + " of " + srdf->filename().string());
    }
    if (!request.pose.empty()) {
        urdf.pose(request.pose);
        sources.emplace_back("--pose");
    }
    return sources.empty() ? "every joint as near to 0 as it goes" : io::listed(sources, "and");
}

void expect_mobile(const Urdf& urdf, const Anatomy& anatomy, bool drives) {
    const auto fail = [&](const std::string& cause) { throw InputError(urdf.root.origin.says(cause)); };
    const std::string remedy = "give its standing pose with --pose or --srdf";
    const Links& links = urdf.links;
    const double size =
        box_around(corners_of(links, frames_of(links, anatomy.base), 0, links.size())).sizes().maxCoeff();
    if (size > 20 || size < 0.02) {
        fail(fmt::format("the robot is {:.3g} across, but a URDF is in metres; check the scale of its meshes", size));
    }
    if (anatomy.legs.empty() && anatomy.wheels.size() < 2 && !drives) {
        fail("it stands on neither legs nor wheels, so it cannot travel. If it has legs, " + remedy +
             "; if it has tracks, or wheels without joints, give --drives");
    }
    const std::optional<Vec3> centre = centre_of_mass(links, anatomy);
    if (centre && !anatomy.legs.empty() && distance({anatomy.contacts}, xy(*centre)) > 0.1 * centre->z()) {
        fail("in this pose its centre of mass is not over its feet; " + remedy);
    }
}

/// For the replay.
io::XmlElement urdf_element(const Urdf& urdf, const RobotRequest& request) {
    const auto absolute = [](const std::filesystem::path& path) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(path)).string();
    };
    io::XmlElement element{.name = "urdf", .attributes = {{"file", absolute(request.urdf)}}};
    if (request.hand) {
        element.set({"hand", *request.hand});
    }
    std::vector<std::string> folders;
    std::ranges::transform(request.model_path, std::back_inserter(folders), absolute);
    if (!folders.empty()) {
        element.set({"model-path", fmt::format("{}", fmt::join(folders, ":"))});
    }
    std::vector<std::string> joints;
    for (const Link& link : urdf.links) {
        if (const Joint& joint = link.joint; joint.value != 0 && joint.mimics.empty()) {
            joints.push_back(joint.name + "=" + io::rounded(joint.value, 4));
        }
    }
    if (!joints.empty()) {
        element.set({"pose", fmt::format("{}", fmt::join(joints, ", "))});
    }
    return element;
}

std::string figures_of(const io::XmlElement& element) {
    std::vector<std::string> figures;
    for (const io::XmlAttribute& figure : element.attributes) {
        if (figure.name != "plugin" && figure.name != "payload" && figure.name != "feet") {
            figures.push_back(figure.name + " " + figure.value);
        }
    }
    return fmt::format("{}", fmt::join(figures, ", "));
}

/// Names the link that is furthest out, and says how to bring it in if it is an arm's.
std::string radius_in_words(const Links& links, const Anatomy& anatomy) {
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    const std::size_t widest =
        std::ranges::max(std::views::iota(std::size_t{0}, links.size()), {}, [&](std::size_t link) {
            return radius_about(corners_of(links, frames, link, link + 1), Vec2::Zero());
        });
    std::string text = "set by " + links[widest].name;
    for (const Chain& arm : anatomy.arms) {
        if (hangs_from(links, widest, shoulder_of(links, arm))) {
            text +=
                fmt::format(", on an arm. If the robot travels with that tucked closer, give the joints from {} to {}, "
                            "each as --pose JOINT=VALUE, or give --srdf and --state",
                            links[arm.front()].joint.name, links[arm.back()].joint.name);
        }
    }
    return text;
}

std::string limbs_in_words(const Links& links, const Anatomy& anatomy, const std::optional<io::XmlElement>& legs) {
    std::vector<std::string> names;
    std::ranges::transform(anatomy.legs, std::back_inserter(names),
                           [&](const Leg& leg) { return links[leg.foot].name; });
    std::ranges::transform(anatomy.wheels, std::back_inserter(names),
                           [&](std::size_t link) { return links[link].name; });
    std::string text =
        names.empty()
            ? ""
            : fmt::format("  {} {}\n", anatomy.legs.empty() ? "Wheels:" : "Feet:  ", io::listed(names, "and"));
    if (!anatomy.legs.empty()) {
        text +=
            "  Legs:   " +
            (legs ? figures_of(*legs)
                  : "no footholds are planned; that takes two legs side by side, or one at each corner, with x ahead") +
            "\n";
    }
    if (anatomy.arms.empty()) {
        return text + "  Arm:    none\n";
    }
    const Chain& arm = anatomy.arms.front();
    text += fmt::format("  Arm:    {} joints, from {} to {}", arm.size(), links[arm.front()].joint.name,
                        links[arm.back()].joint.name);
    for (auto other = anatomy.arms.begin() + 1; other != anatomy.arms.end(); ++other) {
        text += "; for another, give --hand " + links[other->back()].name;
    }
    return text + "\n";
}

std::string still_to_give(const io::XmlElement& robot, const RobotRequest& request, bool has_arm) {
    const std::array<std::array<const char*, 2>, 11> limits{{
        {"mass", "no link has one, so it stands on no block that has a max-load"},
        {"max-step", "it takes no step up or down"},
        {"max-drop", "it is taken to step down as far as up"},
        {"payload", "it lifts nothing"},
        {"carry-height", "a load rides on top of it"},
        {"max-push", "it pushes nothing"},
        {"push-height", "it is taken to push at floor level"},
        {"max-slope-deg", "it is taken to climb 25 degrees"},
        {"roughness", "all but exactly level ground is a step"},
        {"speed", "it is taken to go 1 a second"},
        {"handling-time", "picks, places and pushes take no time"},
    }};
    std::string text;
    for (const auto& [name, meanwhile] : limits) {
        const std::string_view limit = name;
        const bool is_given = limit == "payload"
                                  ? std::ranges::count(request.limits, limit, &io::XmlAttribute::name) > 0
                                  : robot.attribute(limit) != nullptr;
        if (!is_given && (has_arm || (limit != "payload" && limit != "carry-height"))) {
            text += fmt::format("  {:<14} Until then {}.\n", name, meanwhile);
        }
    }
    return text.empty()
               ? ""
               : "A URDF does not tell these. Give them in robot.xml, or with --set robot.NAME=VALUE:\n" + text;
}

} // namespace

ConvertedRobot convert_robot(const RobotRequest& request) {
    Urdf urdf = read_urdf(request.urdf, request.model_path);
    const Links& links = urdf.links;
    std::string pose = take_pose(urdf, request);
    const Anatomy anatomy = anatomy_of(urdf, request.hand);
    expect_mobile(urdf, anatomy, request.drives);
    if (fold_arms(urdf, anatomy)) {
        pose += ". An arm stuck out, so it is folded; it must travel as <urdf> in the pipeline lists it";
        urdf.pose({});
    }

    io::XmlElement robot = robot_element(links, anatomy);
    const std::optional<io::XmlElement> legs = legs_element(links, anatomy);
    const io::XmlElement collision = collision_element(links, anatomy);
    std::string summary = fmt::format("Measured from {}:\n  Pose:   {}\n  Body:   {}; {} for fcl\n  Radius: {}\n{}",
                                      io::counted(links.size(), "link"), pose, figures_of(robot),
                                      io::counted(collision.children.size(), "part"), radius_in_words(links, anatomy),
                                      limbs_in_words(links, anatomy, legs));
    for (const io::XmlAttribute& limit : request.limits) {
        robot.set(limit);
    }
    summary += still_to_give(robot, request, !anatomy.arms.empty());

    const auto pipeline = [&](const std::optional<io::XmlElement>& navigation) {
        io::XmlElement root{"pipeline", {}, {{"version", "1"}}, {{"robot", {}, {{"like", "robot.xml"}}}}};
        if (navigation) {
            root.children.push_back(*navigation);
        }
        if (!anatomy.arms.empty()) {
            root.children.push_back(arm_element(links, anatomy));
        }
        root.children.push_back(urdf_element(urdf, request));
        return io::to_xml(root);
    };
    return {{{"robot.xml", io::to_xml(robot)},
             {"pipeline.xml", pipeline(legs)},
             {"pipeline-fcl.xml", pipeline(io::XmlElement{"navig-reach", {}, {{"plugin", "prm"}}, {collision}})}},
            std::move(summary)};
}

} // namespace bridge3d::robots
