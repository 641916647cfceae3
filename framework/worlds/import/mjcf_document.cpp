#include "worlds/import/mjcf_document.hpp"

#include "files/io/robot_fields.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"
#include "worlds/import/includes.hpp"
#include "worlds/import/vocabulary.hpp"

#include <fmt/format.h>

#include <array>

namespace bridge3d::importers {

using io::XmlAttribute;
using io::XmlElement;

namespace {

/// Each way to give an orientation, and how many numbers it takes.
constexpr std::array<std::pair<std::string_view, std::size_t>, 5> orientation_spellings{
    {{"quat", 4}, {"axisangle", 4}, {"euler", 3}, {"xyaxes", 6}, {"zaxis", 3}}};

std::size_t numbers_in_orientation(std::string_view attribute) {
    const auto* const found =
        std::ranges::find_if(orientation_spellings, [&](const auto& spelling) { return spelling.first == attribute; });
    return found != orientation_spellings.end() ? found->second : 0;
}

/// Any orientation replaces any other, and a short `size` keeps the rest of the default's.
void lay_over(XmlElement& base, const XmlElement& element) {
    for (XmlAttribute attribute : element.attributes) {
        if (numbers_in_orientation(attribute.name) > 0) {
            std::erase_if(base.attributes,
                          [](const XmlAttribute& old) { return numbers_in_orientation(old.name) > 0; });
        }
        if (attribute.name == "size") {
            const auto inherited = io::parse_numbers(value_or(base, "size")).value;
            const auto given = io::parse_numbers(attribute.value).value;
            for (std::size_t i = given ? given->size() : 0; given && inherited && i < inherited->size(); ++i) {
                attribute.value += fmt::format(" {}", (*inherited)[i]);
            }
        }
        base.set(std::move(attribute));
    }
}

struct MjcfIncludes {
    std::filesystem::path main_folder;
    IncludeGuard guard;
    std::vector<Body>& missing;

    void expand(XmlElement& parent, std::size_t depth) {
        check_depth(depth, parent.origin);
        std::vector<XmlElement> children;
        for (XmlElement& child : parent.children) {
            if (child.name != "include") {
                expand(child, depth + 1);
                children.push_back(std::move(child));
                continue;
            }
            std::string name = value_or(child, "file");
            std::ranges::replace(name, '\\', '/');
            // Older versions of MuJoCo look beside the main file alone.
            const auto file = first_file({main_folder / name, source_folder(child.origin) / name});
            if (!file) {
                missing.push_back(unreadable_body(
                    name, {}, child.origin,
                    fmt::format("the included file is missing; put it at {}", (main_folder / name).string())));
                continue;
            }
            XmlElement included = guard.enter(*file, child.origin);
            expand(included, depth);
            guard.leave();
            std::ranges::move(included.children, std::back_inserter(children));
        }
        parent.children = std::move(children);
    }
};

} // namespace

MjcfDocument::MjcfDocument(XmlElement root, const std::filesystem::path& file, io::Faults& faults)
    : root_(std::move(root)), folder_(file.parent_path()), faults_(&faults) {
    MjcfIncludes{folder_, IncludeGuard(file), missing_}.expand(root_, 0);
    warn_of_unknown_mjcf(root_, faults);
    if (root_.name == "mujocoinclude") {
        faults.warn(root_.origin, "this file is a part of another, whose default classes are not "
                                  "known here; import the file that includes it");
    }
    for (const XmlElement& section : root_.children) {
        if (section.name == "compiler") {
            lay_over(compiler_, section);
        } else if (section.name == "default") {
            read_class(section, "main");
            classes_[value_or(section, "class", "main")] = classes_["main"];
        }
    }
    if (const XmlAttribute* angle = compiler_.attribute("angle")) {
        std::ignore = io::choice_in(*angle, {"degree", "radian"}, faults);
    }
    if (const std::string order = option("eulerseq", "xyz");
        order.size() != 3 || order.find_first_not_of("xyzXYZ") != std::string::npos) {
        io::reject(*compiler_.attribute("eulerseq"), "expected three of the letters xyzXYZ", faults);
        faults.throw_if_any();
    }
    for (const std::string kind : {"mesh", "hfield"}) {
        for (const XmlElement* asset : in_sections("asset", kind)) {
            const std::string stem = std::filesystem::path(value_or(*asset, "file")).stem().string();
            assets_.emplace(std::pair(kind, value_or(*asset, "name", stem)), asset);
        }
    }
    for (const XmlElement* pair : in_sections("contact", "pair")) {
        paired_.insert({value_or(*pair, "geom1"), value_or(*pair, "geom2")});
    }
    paired_.erase("");
}

std::vector<const XmlElement*> MjcfDocument::in_sections(std::string_view section, std::string_view name) const {
    std::vector<const XmlElement*> found;
    for (const XmlElement& each : root_.children) {
        for (const XmlElement& child : each.children) {
            if (each.name == section && child.name == name) {
                found.push_back(&child);
            }
        }
    }
    return found;
}

void MjcfDocument::read_class(const XmlElement& element, const std::string& name) {
    DefaultClass& own = classes_[name];
    for (const XmlElement& child : element.children) {
        if (child.name == "geom" || child.name == "joint" || child.name == "mesh" || child.name == "equality") {
            lay_over(own[child.name], child);
        }
    }
    for (const XmlElement& child : element.children) {
        if (child.name == "default") {
            const std::string inner = value_or(child, "class");
            classes_[inner] = own;
            read_class(child, inner);
        }
    }
}

XmlElement MjcfDocument::with_defaults(const XmlElement& element, const std::string& childclass) const {
    const std::string name = value_or(element, "class", childclass);
    XmlElement merged;
    if (const auto known = classes_.find(name); known != classes_.end()) {
        const auto defaults = known->second.find(element.name);
        merged = defaults != known->second.end() ? defaults->second : XmlElement{};
    } else if (name != "main") {
        faults_->warn(element.origin, fmt::format("the default class {} is not defined, so this <{}> gets no defaults",
                                                  io::in_quotes(name), element.name));
    }
    merged.name = element.name;
    merged.origin = element.origin;
    lay_over(merged, element);
    return merged;
}

std::string MjcfDocument::option(std::string_view name, std::string_view absent) const {
    return value_or(compiler_, name, absent);
}

bool MjcfDocument::has_global_poses() const { return option("coordinate", "local") == "global"; }

std::optional<Eigen::Matrix3d> MjcfDocument::orientation(const XmlAttribute& spelling) const {
    const std::size_t count = numbers_in_orientation(spelling.name);
    const auto numbers = foreign_numbers(spelling, count, count, *faults_);
    if (!numbers) {
        return std::nullopt;
    }
    if (root_.name == "mujocoinclude" && compiler_.attribute("angle") == nullptr &&
        (spelling.name == "euler" || spelling.name == "axisangle") &&
        std::ranges::any_of(*numbers, [](double number) { return number != 0; })) {
        throw InputError(spelling.origin.says(
            "this file is a part of another, which says whether its angles are degrees or "
            "radians; import that file, or add <compiler angle=\"radian\"/> or \"degree\" to this one"));
    }
    const double unit = option("angle", "degree") == "degree" ? io::radians_per_degree : 1;
    const Vec3 first(numbers->data());
    Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();
    double size = first.norm();
    if (spelling.name == "quat") {
        const Eigen::Quaterniond turn((*numbers)[0], (*numbers)[1], (*numbers)[2], (*numbers)[3]);
        size = turn.norm();
        axes = turn.normalized().toRotationMatrix();
    } else if (spelling.name == "axisangle") {
        axes = turn_about(first, (*numbers)[3] * unit);
    } else if (spelling.name == "zaxis") {
        axes = turn_z_to(first);
    } else if (spelling.name == "xyaxes") {
        const Vec3 z = first.cross(Vec3(&(*numbers)[3]));
        size = z.norm();
        axes << first.normalized(), z.cross(first).normalized(), z.normalized();
    } else {
        size = 1;
        const std::string order = option("eulerseq", "xyz");
        for (int i = 0; i < 3; ++i) {
            // A small letter's axis turns with the frame, and a capital's stays put.
            const bool turns_along = order[i] >= 'x';
            const Eigen::Matrix3d turn = turn_about(Vec3::Unit(order[i] - (turns_along ? 'x' : 'X')), first[i] * unit);
            axes = turns_along ? (axes * turn).eval() : (turn * axes).eval();
        }
    }
    if (size < tolerance * tolerance) {
        io::reject(spelling, "it gives no direction", *faults_);
        return std::nullopt;
    }
    return axes;
}

Frame MjcfDocument::pose_of(const XmlElement& element) const {
    Frame pose;
    for (const XmlAttribute& attribute : element.attributes) {
        if (numbers_in_orientation(attribute.name) > 0) {
            pose.axes = orientation(attribute).value_or(pose.axes);
        } else if (attribute.name == "pos") {
            const auto numbers = foreign_numbers(attribute, 3, 3, *faults_);
            pose.at = numbers ? Vec3(numbers->data()) : pose.at;
        }
    }
    return pose;
}

std::optional<XmlElement> MjcfDocument::asset(const std::string& kind, const std::string& name) const {
    const auto found = assets_.find({kind, name});
    return found != assets_.end() ? std::optional(with_defaults(*found->second, "main")) : std::nullopt;
}

std::filesystem::path MjcfDocument::mesh_path(const XmlAttribute& file) const {
    std::string spelled = file.value;
    std::ranges::replace(spelled, '\\', '/');
    std::filesystem::path name = spelled;
    name = option("strippath", "false") == "true" ? name.filename() : name;
    const std::filesystem::path within = std::filesystem::path(option("meshdir", option("assetdir", ""))) / name;
    const std::filesystem::path beside = source_folder(file.origin);
    return first_file({folder_ / within, beside / within, beside / name}).value_or(folder_ / within);
}

} // namespace bridge3d::importers
