#include "files/io/limits.hpp"
#include "files/io/xml_fields.hpp"
#include "worlds/import/mjcf_geom.hpp"
#include "worlds/import/readers.hpp"
#include "worlds/import/shapes.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

constexpr double water_density = 1000;

/// What an element of the body tree inherits.
struct MjcfScope {
    Frame pose;
    std::string childclass = "main";
    std::vector<std::string> parents;
    std::optional<std::size_t> body; ///< The one that its geoms belong to; none in the world body.
    bool weighs_geoms = true;        ///< False in a body that has an `<inertial>`.
    std::string suffix;              ///< Of names, in a replicated part.
};

bool is_joint(const XmlElement& element) { return element.name == "joint" || element.name == "freejoint"; }

std::size_t joints_within(const XmlElement& element) {
    std::size_t count = 0;
    for (const XmlElement& child : element.children) {
        count += is_joint(child) ? 1 : joints_within(child);
    }
    return count;
}

class MjcfReader {
public:
    MjcfReader(const MjcfDocument& document, Faults& faults, ImportReport& report)
        : document_(document), faults_(faults), report_(report) {}

    ForeignWorld read() {
        world_.name = value_or(document_.root(), "model");
        for (const XmlElement& section : document_.root().children) {
            if (section.name == "worldbody") {
                read_children(section, {});
            }
        }
        for (const XmlElement* numeric : document_.in_sections("custom", "numeric")) {
            if (const std::string name = value_or(*numeric, "name"); name.starts_with(own_prefix)) {
                world_.task.push_back({name.substr(own_prefix.size()), value_or(*numeric, "data"), numeric->origin});
            }
        }
        return std::move(world_);
    }

private:
    void read_children(const XmlElement& parent, const MjcfScope& scope) {
        for (const XmlElement& child : parent.children) {
            count_element(child);
            if (child.name == "geom") {
                read_geom(document_.with_defaults(child, scope.childclass), scope);
            } else if (child.name == "body") {
                read_body(child, within(child, scope));
            } else if (child.name == "frame") {
                read_children(child, within(child, scope));
            } else if (child.name == "replicate") {
                replicate(child, scope);
            } else if (child.name == "attach" || child.name == "composite" || child.name == "flexcomp") {
                faults_.warn(child.origin, fmt::format("<{}> is not read, and is left out", child.name));
                report_.note(Treatment::skipped, "attached models and soft bodies", name_or_place("", child.origin));
            }
        }
    }

    /// `<replicate>` multiplies them.
    void count_element(const XmlElement& element) {
        if (++elements_ > limits::elements) {
            throw InputError(
                element.origin.says(fmt::format("more than {} elements, which is the limit", limits::elements)));
        }
    }

    [[nodiscard]] Frame in_world(const Frame& pose, const MjcfScope& scope) const {
        return document_.has_global_poses() ? pose : scope.pose * pose;
    }

    [[nodiscard]] MjcfScope within(const XmlElement& element, const MjcfScope& outer) const {
        MjcfScope scope = outer;
        scope.pose = in_world(document_.pose_of(element), outer);
        scope.childclass = value_or(element, "childclass", outer.childclass);
        return scope;
    }

    void replicate(const XmlElement& element, const MjcfScope& outer) {
        const XmlAttribute* given = required_attribute(element, "count", faults_);
        const auto count = given != nullptr ? integer_in(*given, faults_, {0, limits::solids}).value_or(0) : 0;
        const Frame stride{document_.pose_of(element).axes, mjcf_vector(element, "offset", Vec3::Zero(), faults_)};
        MjcfScope scope = outer;
        scope.childclass = value_or(element, "childclass", outer.childclass);
        const std::size_t digits = std::to_string(count).size();
        for (std::int64_t copy = 0; copy < count; ++copy) {
            count_element(element);
            scope.suffix = fmt::format("{}{:0{}}{}", value_or(element, "sep"), copy, digits, outer.suffix);
            read_children(element, scope);
            scope.pose = scope.pose * stride;
        }
    }

    [[nodiscard]] bool is_free(const XmlElement& body, const std::string& childclass) const {
        return std::any_of(body.children.begin(), body.children.end(), [&](const XmlElement& child) {
            return child.name == "freejoint" ||
                   (child.name == "joint" && value_or(document_.with_defaults(child, childclass), "type") == "free");
        });
    }

    [[nodiscard]] Mobility mobility_of(const XmlElement& body, const std::string& childclass) const {
        const std::size_t joints = joints_within(body);
        if (joints == 0) {
            return Mobility::fixed;
        }
        if (std::any_of(body.children.begin(), body.children.end(), is_joint)) {
            return joints == 1 && is_free(body, childclass) ? Mobility::free : Mobility::articulated;
        }
        // The base of an arm is a link with one other on it. A room with a door in it has more.
        std::size_t shapes = 0;
        std::vector<const XmlElement*> links;
        for (const XmlElement& child : body.children) {
            if (child.name == "body" || child.name == "frame") {
                links.push_back(&child);
            } else if (child.name == "geom" && collides(document_.with_defaults(child, childclass))) {
                ++shapes;
            }
        }
        const bool is_base =
            shapes <= 1 && links.size() == 1 &&
            mobility_of(*links[0], value_or(*links[0], "childclass", childclass)) == Mobility::articulated;
        return is_base ? Mobility::articulated : Mobility::fixed;
    }

    void read_body(const XmlElement& element, MjcfScope scope) {
        const std::string name = named(element, scope);
        if (!scope.body || world_.bodies[*scope.body].mobility == Mobility::fixed) {
            scope.body = world_.bodies.size();
            world_.bodies.push_back({.name = name,
                                     .parents = scope.parents,
                                     .origin = element.origin,
                                     .mobility = mobility_of(element, scope.childclass),
                                     .at = scope.pose.at});
        }
        scope.parents.push_back(name);
        const XmlElement* inertial = element.child("inertial");
        scope.weighs_geoms = inertial == nullptr;
        world_.bodies[*scope.body].mass += inertial != nullptr ? mjcf_number(*inertial, "mass", 0, faults_) : 0;
        read_children(element, scope);
    }

    static std::string named(const XmlElement& element, const MjcfScope& scope) {
        const std::string name = value_or(element, "name");
        return name.empty() ? name : name + scope.suffix;
    }

    [[nodiscard]] bool collides(const XmlElement& geom) const {
        return mjcf_number(geom, "contype", 1, faults_) != 0 || mjcf_number(geom, "conaffinity", 1, faults_) != 0 ||
               document_.is_paired(value_or(geom, "name"));
    }

    void read_geom(const XmlElement& geom, const MjcfScope& scope) {
        std::optional<Shape> shape = shape_of_geom(geom, document_, faults_);
        if (!shape) {
            report_.note(Treatment::skipped, "shapes that could not be read",
                         name_or_place(named(geom, scope), geom.origin));
            return;
        }
        shape->name = named(geom, scope);
        shape->pose = in_world(shape->pose, scope);
        Body& body = scope.body ? world_.bodies[*scope.body] : world_.bodies.emplace_back(Body{.origin = geom.origin});
        if (scope.weighs_geoms) {
            const double by_density = mjcf_number(geom, "density", water_density, faults_) * volume_of(*shape);
            body.mass += mjcf_number(geom, "mass", by_density, faults_);
        }
        body.walkable = body.walkable && value_or(geom, "class") != obstacle_mark;
        if (collides(geom)) {
            body.shapes.push_back(std::move(*shape));
        } else if (body.mobility != Mobility::articulated) {
            report_.note(Treatment::skipped, "visual-only shapes", name_or_place(shape->name, geom.origin));
        }
    }

    const MjcfDocument& document_;
    Faults& faults_;
    ImportReport& report_;
    ForeignWorld world_;
    std::size_t elements_ = 0;
};

} // namespace

ForeignWorld read_mjcf(XmlElement root, const std::filesystem::path& file, Faults& faults, ImportReport& report) {
    const MjcfDocument document(std::move(root), file, faults, report);
    return MjcfReader(document, faults, report).read();
}

} // namespace bridge3d::importers
