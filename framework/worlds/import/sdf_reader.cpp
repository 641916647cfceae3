#include "worlds/import/readers.hpp"
#include "worlds/import/sdf_document.hpp"
#include "worlds/import/sdf_frames.hpp"
#include "worlds/import/sdf_geometry.hpp"
#include "worlds/import/shapes.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

/// What a model's parts inherit.
struct SdfScope {
    Frame pose;
    std::vector<std::string> parents;
    std::string name; ///< With those of the models around it.
    bool is_static = false;
    std::optional<std::size_t> body;   ///< The one that all its links belong to, if joints hold them together.
    const XmlElement* state = nullptr; ///< Where the model was when the world was saved.
    Vec3 scale = Vec3::Ones();
};

struct Joints {
    bool any = false;
    bool moving = false;
    bool to_world = false;
};

void gather_joints(const XmlElement& model, bool in_nested_models, Joints& joints) {
    for (const XmlElement& child : model.children) {
        if (child.name == "joint") {
            joints.any = true;
            joints.moving = joints.moving || value_or(child, "type") != "fixed";
            joints.to_world = joints.to_world || sdf_text(child, "parent") == "world";
        } else if (child.name == "model" && in_nested_models) {
            gather_joints(child, true, joints);
        }
    }
}

std::size_t children_called(const XmlElement& parent, std::string_view name) {
    return std::count_if(parent.children.begin(), parent.children.end(),
                         [&](const XmlElement& child) { return child.name == name; });
}

const XmlElement* saved_state(const XmlElement* parent_state, const XmlElement& element) {
    if (parent_state != nullptr) {
        const std::string name = value_or(element, "name");
        for (const XmlElement& state : parent_state->children) {
            if (state.name == element.name && state.child("pose") != nullptr && value_or(state, "name") == name) {
                return &state;
            }
        }
    }
    return nullptr;
}

class SdfReader {
public:
    SdfReader(Faults& faults, ImportReport& report) : frames_(faults), faults_(faults), report_(report) {}

    ForeignWorld read(const XmlElement& root) {
        const XmlElement* world = root.child("world");
        const XmlElement& top = world != nullptr ? *world : root;
        if (children_called(root, "world") > 1) {
            faults_.warn(root.origin, "the file holds several worlds, and only the first is read");
        }
        // Most worlds are called "default", which says less than the name of their file.
        const std::string name = value_or(top, "name");
        world_.name = name == "default" ? "" : name;
        world_.lacks_ground = world == nullptr;
        for (const XmlElement& child : top.children) {
            if (child.name == "model") {
                read_model(child, top, {.state = top.child("state")});
            } else if (child.name == std::string(own_prefix) + "task") {
                world_.task = child.attributes;
            } else if (child.name == "actor" || child.name == "population" || child.name == "road" ||
                       child.name == "joint") {
                faults_.warn(child.origin, fmt::format("a world's <{}> is not read, and is left out", child.name));
                report_.note(Treatment::skipped, child.name + "s",
                             name_or_place(value_or(child, "name"), child.origin));
            }
        }
        return std::move(world_);
    }

private:
    std::size_t add_body(std::string name, const XmlElement& element, const SdfScope& scope, Mobility mobility) {
        world_.bodies.push_back({.name = std::move(name),
                                 .parents = scope.parents,
                                 .origin = element.origin,
                                 .mobility = mobility,
                                 .at = scope.pose.at});
        return world_.bodies.size() - 1;
    }

    void read_model(const XmlElement& model, const XmlElement& parent, SdfScope scope) {
        const std::string name = value_or(model, "name");
        scope.name += (scope.name.empty() ? "" : "::") + name;
        scope.parents.push_back(name);
        scope.is_static = scope.is_static || sdf_flag(model, "static", faults_);
        scope.state = saved_state(scope.state, model);
        if (scope.state != nullptr) {
            scope.pose = sdf_pose(*scope.state, faults_);
            scope.scale = sdf_vector(*scope.state, "scale", Vec3::Ones(), faults_);
        } else {
            scope.pose = scope.pose * frames_.in_scope(model, parent);
        }
        Joints joints;
        gather_joints(model, false, joints);
        if (joints.any && !scope.is_static && !scope.body) {
            gather_joints(model, true, joints);
            const Mobility rigid = joints.to_world ? Mobility::fixed : Mobility::free;
            scope.body = add_body(scope.name, model, scope, joints.moving ? Mobility::articulated : rigid);
        }
        const bool has_one_link = children_called(model, "link") == 1;
        for (const XmlElement& child : model.children) {
            if (child.name == "model") {
                read_model(child, model, scope);
            } else if (child.name == "link") {
                read_link(child, model, scope, has_one_link ? scope.name : scope.name + "::" + value_or(child, "name"));
            }
        }
    }

    void read_link(const XmlElement& link, const XmlElement& model, const SdfScope& scope, const std::string& name) {
        const bool stays = scope.is_static || sdf_flag(link, "kinematic", faults_);
        const std::size_t index =
            scope.body ? *scope.body : add_body(name, link, scope, stays ? Mobility::fixed : Mobility::free);
        Body& body = world_.bodies[index];
        body.parents.push_back(value_or(link, "name"));
        body.walkable = link.child(obstacle_mark) == nullptr;
        const XmlElement* state = saved_state(scope.state, link);
        const Frame pose = state != nullptr ? sdf_pose(*state, faults_) : scope.pose * frames_.in_scope(link, model);

        const std::size_t collisions = children_called(link, "collision");
        double volume = 0;
        for (const XmlElement& collision : link.children) {
            const XmlElement* geometry = collision.child("geometry");
            if (collision.name != "collision" || geometry == nullptr) {
                continue;
            }
            Frame offset = frames_.in_link(collision, link, model);
            offset.at = offset.at.cwiseProduct(scope.scale);
            for (Shape& shape : shapes_of_geometry(*geometry, scope.scale, faults_)) {
                shape.name = collisions == 1 ? name : name + "::" + value_or(collision, "name");
                shape.origin = collision.origin;
                shape.pose = pose * offset * shape.pose;
                volume += volume_of(shape);
                body.shapes.push_back(std::move(shape));
            }
        }
        body.mass += mass_of(link, volume);
        if (collisions == 0 && link.child("visual") != nullptr && body.mobility != Mobility::articulated) {
            report_.note(Treatment::skipped, "visual-only shapes", name);
        }
    }

    double mass_of(const XmlElement& link, double volume) {
        constexpr double default_density = 1000;
        const XmlElement* inertial = link.child("inertial");
        if (inertial == nullptr) {
            return 1;
        }
        double density = sdf_number(*inertial, "density", default_density, faults_);
        if (const XmlElement* collision = link.child("collision")) {
            density = sdf_number(*collision, "density", density, faults_);
        }
        return sdf_number(*inertial, "mass", value_or(*inertial, "auto") == "true" ? density * volume : 1, faults_);
    }

    SdfFrames frames_;
    Faults& faults_;
    ImportReport& report_;
    ForeignWorld world_;
};

} // namespace

ForeignWorld read_sdf(XmlElement root, const std::filesystem::path& file,
                      const std::vector<std::filesystem::path>& model_path, Faults& faults, ImportReport& report) {
    const XmlElement expanded = expanded_sdf(std::move(root), file, model_path, faults, report);
    return SdfReader(faults, report).read(expanded);
}

} // namespace bridge3d::importers
