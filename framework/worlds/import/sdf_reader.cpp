#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "worlds/export/marks.hpp"
#include "worlds/import/readers.hpp"
#include "worlds/import/sdf_document.hpp"
#include "worlds/import/sdf_frames.hpp"
#include "worlds/import/sdf_geometry.hpp"
#include "worlds/import/vocabulary.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <set>

namespace bridge3d::importers {

using exporters::obstacle_mark;
using exporters::own_prefix;
using io::XmlElement;

namespace {

/// What a model's parts inherit.
struct SdfScope {
    Frame pose;
    std::vector<std::string> parents;
    std::string name;   ///< With those of the models around it.
    std::string prefix; ///< What a joint's ends are looked up under.
    bool is_static = false;
    bool has_plugin = false;
    const XmlElement* state = nullptr; ///< Where the model was when the world was saved.
    Vec3 scale = Vec3::Ones();
};

struct SdfJoint {
    const XmlElement* element;
    std::string prefix;
};

std::size_t children_called(const XmlElement& parent, std::string_view name) {
    return std::ranges::count_if(parent.children, [&](const XmlElement& child) { return child.name == name; });
}

const XmlElement* descendant(const XmlElement* element, std::initializer_list<std::string_view> path) {
    for (const std::string_view name : path) {
        element = element != nullptr ? element->child(name) : nullptr;
    }
    return element;
}

const XmlElement* saved_state(const XmlElement* parent_state, const XmlElement& element) {
    if (parent_state != nullptr) {
        const std::string name = value_or(element, "name");
        for (const XmlElement& state : parent_state->children) {
            if ((state.name == element.name || state.name == element.name + "_state") &&
                state.child("pose") != nullptr && value_or(state, "name") == name) {
                return &state;
            }
        }
    }
    return nullptr;
}

/// Older files fix a link by a hinge that cannot turn.
bool is_rigid(const XmlElement& joint) {
    const auto is_zero = [&](std::string_view end) {
        const XmlElement* limit = descendant(&joint, {"axis", "limit", end});
        return limit != nullptr && io::parse_number(limit->text).value == 0.0;
    };
    const std::string type = value_or(joint, "type");
    return type == "fixed" || ((type == "revolute" || type == "prismatic") && is_zero("lower") && is_zero("upper"));
}

class SdfReader {
public:
    SdfReader(io::Faults& faults, ImportReport& report) : frames_(faults), faults_(faults), report_(report) {}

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
        for (const XmlElement* gravity : {top.child("gravity"), descendant(&top, {"physics", "gravity"})}) {
            if (const auto pull = gravity != nullptr ? io::parse_numbers(gravity->text, 3).value : std::nullopt) {
                world_.note_gravity(Vec3(pull->data()), gravity->origin, faults_);
            }
        }
        const XmlElement* state = top.child("state");
        if (const XmlElement* deletions = descendant(state, {"deletions"})) {
            for (const XmlElement& deleted : deletions->children) {
                deleted_.insert(deleted.text);
            }
        }
        read_members(top, {.state = state});
        if (const XmlElement* insertions = descendant(state, {"insertions"})) {
            read_members(*insertions, {.state = state});
        }
        join_links();
        return std::move(world_);
    }

private:
    void read_members(const XmlElement& parent, const SdfScope& scope) {
        const bool has_one_link = children_called(parent, "link") == 1;
        for (const XmlElement& child : parent.children) {
            const std::string name = value_or(child, "name");
            if (scope.name.empty() && deleted_.contains(name)) {
                continue;
            }
            if (child.name == "model") {
                read_model(child, parent, scope);
            } else if (child.name == "link") {
                read_link(child, parent, scope, has_one_link ? scope.name : scope.name + "::" + name);
            } else if (child.name == "joint" && !scope.is_static) {
                joints_.push_back({&child, scope.prefix});
            } else if (child.name == "frame") {
                attachments_[scope.prefix + name] = scope.prefix + value_or(child, "attached_to", "__model__");
                if (const std::string word = io::lower_case(name); word == "goal" || word == "start") {
                    world_.note_marker(name, (scope.pose * frames_.in_scope(child, parent)).at);
                }
            } else if (child.name == std::string(own_prefix) + "task") {
                world_.task = child.attributes;
            } else if (child.name == fmt::format("{}{}", own_prefix, exporters::left_out_key)) {
                world_.left_out.push_back({value_or(child, "solid"), child.text});
            } else {
                note_unread(child, scope);
            }
        }
    }

    void note_unread(const XmlElement& element, const SdfScope& scope) {
        const std::string name = value_or(element, "name");
        const bool has_collision = std::ranges::any_of(
            element.children, [](const XmlElement& link) { return link.child("collision") != nullptr; });
        if (element.name == missing_model) {
            std::vector<std::string> names = scope.parents;
            names.insert(names.end(), {value_or(element, "source"), value_or(element, "uri")});
            world_.bodies.push_back(
                unreadable_body(name, names, element.origin, element.text, value_or(element, "source")));
        } else if (element.name == "population" || (element.name == "actor" && has_collision)) {
            world_.bodies.push_back(
                unreadable_body(name, scope.parents, element.origin,
                                fmt::format("<{}> is not read; put models in its place", element.name)));
        } else if (element.name == "actor") {
            faults_.warn(element.origin,
                         io::in_quotes(name) + " is an actor, which has no collision shape, and is left out");
            report_.leave_out(name_or_place(name, element.origin), "an actor");
        } else if (element.name == "road") {
            report_.note(Treatment::skipped, "visual-only shapes", name_or_place(name, element.origin));
        }
    }

    void read_model(const XmlElement& model, const XmlElement& parent, SdfScope scope) {
        const std::string name = value_or(model, "name");
        const std::string outer = scope.prefix;
        scope.name += (scope.name.empty() ? "" : "::") + name;
        scope.prefix += value_or(model, "merge") == "true" ? "" : name + "::";
        scope.parents.push_back(name);
        scope.is_static = scope.is_static || sdf_flag(model, "static", faults_);
        scope.has_plugin = scope.has_plugin || model.child("plugin") != nullptr;
        scope.state = saved_state(scope.state, model);
        if (scope.state != nullptr) {
            scope.pose = sdf_pose(*scope.state, faults_);
            scope.scale = sdf_vector(*scope.state, "scale", Vec3::Ones(), faults_);
        } else {
            scope.pose = scope.pose * frames_.in_scope(model, parent);
            scope.scale = sdf_vector(model, "scale", scope.scale, faults_);
        }
        world_.note_marker(name, scope.pose.at);
        const XmlElement* first = model.child("link") != nullptr ? model.child("link") : model.child("model");
        const std::string canonical =
            value_or(model, "canonical_link", first != nullptr ? value_or(*first, "name") : "");
        attachments_.try_emplace(outer + name, scope.prefix + canonical);
        attachments_.try_emplace(scope.prefix + "__model__", scope.prefix + canonical);
        read_members(model, scope);
    }

    [[nodiscard]] bool collides(const XmlElement& collision) {
        const XmlElement* contact = descendant(&collision, {"surface", "contact"});
        if (contact == nullptr) {
            return true;
        }
        // Whatever has the default mask meets any but 0.
        const std::string mask = io::lower_case(sdf_text(*contact, "collide_bitmask"));
        const bool is_masked = !mask.empty() && mask.find_first_not_of("0x") == std::string::npos;
        return !is_masked && !sdf_flag(*contact, "collide_without_contact", faults_);
    }

    void read_link(const XmlElement& link, const XmlElement& model, const SdfScope& scope, const std::string& name) {
        const std::string own_name = value_or(link, "name");
        const XmlElement* state = saved_state(scope.state, link);
        const Frame pose = state != nullptr ? sdf_pose(*state, faults_) : scope.pose * frames_.in_scope(link, model);
        const bool stays = scope.is_static || sdf_flag(link, "kinematic", faults_) ||
                           sdf_flag(link, "static", faults_) || own_name == "world";
        Body body{.name = name,
                  .parents = scope.parents,
                  .origin = link.origin,
                  .mobility = stays ? Mobility::fixed : Mobility::free,
                  .walkable = link.child(obstacle_mark) == nullptr,
                  .at = pose.at,
                  .is_actuated = scope.has_plugin};
        body.parents.push_back(own_name);
        if (const XmlElement* ratings = link.child(std::string(own_prefix) + "block")) {
            body.ratings = ratings->attributes;
        }
        world_.note_marker(own_name, pose.at);
        const XmlElement* inertial = link.child("inertial");
        const bool weighs_shapes =
            inertial != nullptr && value_or(*inertial, "auto") == "true" && inertial->child("mass") == nullptr;
        body.mass = inertial != nullptr ? sdf_number(*inertial, "mass", weighs_shapes ? 0 : 1, faults_) : 1;
        const std::size_t collisions = children_called(link, "collision");
        for (const XmlElement& collision : link.children) {
            const XmlElement* geometry = collision.child("geometry");
            if (collision.name != "collision") {
                continue;
            }
            const std::string part = value_or(collision, "name");
            Frame offset = frames_.in_link(collision, link, model);
            offset.at = offset.at.cwiseProduct(scope.scale);
            for (Shape& shape : geometry != nullptr
                                    ? shapes_of_geometry(*geometry, scope.scale, meshes_, faults_)
                                    : std::vector{unreadable_shape("its <collision> has no <geometry>")}) {
                shape.name = collisions == 1 || part.starts_with(own_prefix) ? name : fmt::format("{}::{}", name, part);
                shape.origin = collision.origin;
                shape.pose = pose * offset * shape.pose;
                body.mass += weighs_shapes ? weight_of(shape, collision, *inertial) : 0;
                if (collides(collision)) {
                    body.shapes.push_back(std::move(shape));
                } else {
                    report_.note(Treatment::skipped, "shapes that do not collide", shape.name);
                }
            }
        }
        if (collisions == 0 && link.child("visual") != nullptr) {
            report_.note(Treatment::skipped, "visual-only shapes", name);
        }
        if (!body.shapes.empty() && !sdf_text(link, "gravity").empty() && !sdf_flag(link, "gravity", faults_)) {
            body.why_no_block = "gravity is off for it";
        }
        index_[scope.prefix + own_name] = links_.size();
        body.model = scope.name;
        links_.push_back(std::move(body));
    }

    double weight_of(const Shape& shape, const XmlElement& collision, const XmlElement& inertial) {
        constexpr double water = 1000;
        const double density =
            sdf_number(collision, "density", sdf_number(inertial, "density", water, faults_), faults_);
        try {
            return density * volume_of(shape);
        } catch (const InputError&) { // The scene builder reports the shape.
            return 0;
        }
    }

    /// The number after the last link's is the world's.
    [[nodiscard]] std::optional<std::size_t> end_of(const SdfJoint& joint, std::string_view end) const {
        const std::string given = sdf_text(*joint.element, end);
        // Old files name a link with its model.
        for (std::string name : {joint.prefix + given, given}) {
            for (std::size_t hops = 0;
                 hops < io::limits::nesting && !index_.contains(name) && attachments_.contains(name); ++hops) {
                name = attachments_.at(name);
            }
            if (const auto link = index_.find(name); link != index_.end()) {
                return link->second;
            }
        }
        return given == "world" || joint.prefix.empty() ? std::optional(links_.size()) : std::nullopt;
    }

    /// What is welded to the world stays. Each other set of links that joints hold together is one body.
    void join_links() {
        const std::size_t world = links_.size();
        boost::disjoint_sets_with_storage<> welded(world + 1);
        boost::disjoint_sets_with_storage<> joined(world + 1);
        for (std::size_t link = 0; link < world; ++link) {
            welded.union_set(link, links_[link].mobility == Mobility::fixed ? world : link);
        }
        std::vector<std::pair<std::size_t, std::size_t>> ends;
        for (const SdfJoint& joint : joints_) {
            const auto known_parent = end_of(joint, "parent");
            const auto child = end_of(joint, "child");
            if (!known_parent || !child) {
                faults_.warn(joint.element->origin,
                             child ? "this joint's parent is missing, so its child is tied to the world"
                                   : "this joint's child is missing, so the joint is ignored");
            }
            if (!child) {
                continue;
            }
            const std::size_t parent = known_parent.value_or(world);
            ends.emplace_back(parent, *child);
            welded.union_set(parent, is_rigid(*joint.element) ? *child : parent);
        }
        const auto stays = [&](std::size_t link) { return welded.find_set(link) == welded.find_set(world); };
        for (const auto& [parent, child] : ends) {
            joined.union_set(parent, stays(parent) || stays(child) ? parent : child);
        }
        std::map<std::size_t, bool> is_mobile; // Of each set that has a joint that moves.
        for (const auto& [parent, child] : ends) {
            if (welded.find_set(parent) != welded.find_set(child)) {
                bool& own = is_mobile.try_emplace(joined.find_set(stays(child) ? parent : child), true).first->second;
                own = own && !stays(parent) && !stays(child);
            }
        }
        std::map<std::size_t, std::size_t> bodies;
        for (std::size_t link = 0; link < world; ++link) {
            Body& body = links_[link];
            const auto [entry, is_new] = bodies.try_emplace(joined.find_set(link), world_.bodies.size());
            if (is_new) {
                const bool is_jointed = is_mobile.contains(entry->first);
                body.mobility = stays(link) ? Mobility::fixed : (is_jointed ? Mobility::jointed : Mobility::free);
                body.has_mobile_base = is_jointed && is_mobile[entry->first];
                world_.bodies.push_back(std::move(body));
                continue;
            }
            Body& whole = world_.bodies[entry->second];
            if ((whole.mobility != Mobility::jointed || whole.has_mobile_base) &&
                whole.name.starts_with(body.model + "::")) {
                whole.name = body.model;
            }
            whole.mass += body.mass;
            whole.why_no_block = std::max(whole.why_no_block, body.why_no_block);
            whole.is_actuated = whole.is_actuated || body.is_actuated;
            whole.parents.push_back(body.parents.back());
            std::ranges::move(body.shapes, std::back_inserter(whole.shapes));
        }
    }

    SdfFrames frames_;
    io::Faults& faults_;
    ImportReport& report_;
    MeshCache meshes_;
    ForeignWorld world_;
    std::set<std::string> deleted_;
    std::vector<Body> links_;
    std::vector<SdfJoint> joints_;
    // By names within the world.
    std::map<std::string, std::size_t> index_;
    std::map<std::string, std::string> attachments_; ///< What each frame and model moves with.
};

} // namespace

ForeignWorld read_sdf(XmlElement root, const std::filesystem::path& file, const ResourcePaths& resources,
                      io::Faults& faults, ImportReport& report) {
    const XmlElement expanded = expanded_sdf(std::move(root), file, resources, faults);
    warn_of_unknown_sdf(expanded, faults);
    return SdfReader(faults, report).read(expanded);
}

} // namespace bridge3d::importers
