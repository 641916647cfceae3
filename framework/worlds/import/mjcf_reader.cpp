// Walks the body tree of an MJCF file.
#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"
#include "worlds/export/marks.hpp"
#include "worlds/import/includes.hpp"
#include "worlds/import/mjcf_sections.hpp"
#include "worlds/import/readers.hpp"

#include <fmt/format.h>

#include <list>

namespace bridge3d::importers {

using exporters::obstacle_mark;
using io::XmlElement;

namespace {

/// What an element of the body tree inherits.
struct MjcfScope {
    const MjcfDocument* document = nullptr; ///< An attached model has its own.
    Frame pose;
    std::string childclass = "main";
    std::vector<std::string> parents;
    std::optional<std::size_t> body; ///< The one that its geoms belong to; none in the world body.
    std::optional<std::size_t> link; ///< The `<body>` that it is in.
    std::string prefix;              ///< Of names, in an attached model.
    std::string suffix;              ///< Of names, in a replicated part.

    [[nodiscard]] std::string named(const XmlElement& element) const {
        const std::string name = value_or(element, "name");
        return name.empty() ? name : prefix + name + suffix;
    }
};

/// The body's own joints, through frames, which are no bodies.
void gather_joints(const XmlElement& parent, std::vector<const XmlElement*>& found) {
    for (const XmlElement& child : parent.children) {
        if (child.name == "frame" || child.name == "replicate") {
            gather_joints(child, found);
        } else if (child.name == "joint" || child.name == "freejoint") {
            found.push_back(&child);
        }
    }
}

std::size_t joints_within(const XmlElement& element) {
    std::size_t count = 0;
    for (const XmlElement& child : element.children) {
        count += child.name == "joint" || child.name == "freejoint" ? 1 : joints_within(child);
    }
    return count;
}

/// With the class that it inherits.
std::pair<const XmlElement*, std::string> find_member(const XmlElement& parent, const std::string& kind,
                                                      const std::string& name, const std::string& childclass) {
    for (const XmlElement& child : parent.children) {
        if (child.name == kind && value_or(child, "name") == name) {
            return {&child, childclass};
        }
        if (auto found = find_member(child, kind, name, value_or(child, "childclass", childclass));
            found.first != nullptr) {
            return found;
        }
    }
    return {};
}

class MjcfReader {
public:
    MjcfReader(const MjcfDocument& document, const std::filesystem::path& file, io::Faults& faults,
               ImportReport& report)
        : main_(document), guard_(file), faults_(faults), report_(report) {}

    ForeignWorld read() {
        world_.name = value_or(main_.root(), "model");
        world_.lacks_ground = main_.root().name == "mujocoinclude";
        read_world({.document = &main_});
        std::ranges::copy(main_.missing(), std::back_inserter(world_.bodies));
        read_mjcf_sections(main_, owners_, world_, faults_);
        set_masses(main_, links_, world_.bodies, faults_);
        return std::move(world_);
    }

private:
    void read_world(const MjcfScope& scope) {
        for (const XmlElement& section : scope.document->root().children) {
            if (section.name == "worldbody") {
                read_children(section, scope);
            }
        }
        for (const XmlElement* flex : scope.document->in_sections("deformable", "flex")) {
            add_soft_body(*flex, scope);
        }
    }

    void add_soft_body(const XmlElement& element, const MjcfScope& scope) {
        const XmlElement* contact = element.child(element.name == "composite" ? "geom" : "contact");
        if (contact == nullptr || collides(*contact, *scope.document)) {
            const std::string name =
                element.attribute("name") != nullptr ? scope.named(element) : value_or(element, "prefix");
            world_.bodies.push_back(unreadable_body(name, scope.parents, element.origin,
                                                    "soft bodies are not read; put a rigid geom in its place"));
        }
    }

    void read_children(const XmlElement& parent, const MjcfScope& scope) {
        for (const XmlElement& child : parent.children) {
            read_element(child, scope);
        }
    }

    void read_element(const XmlElement& element, const MjcfScope& scope) {
        count_element(element);
        if (element.name == "geom") {
            read_geom(scope.document->with_defaults(element, scope.childclass), scope);
        } else if ((element.name == "joint" || element.name == "freejoint") && scope.body) {
            read_joint(scope.document->with_defaults(element, scope.childclass), scope);
        } else if (element.name == "body") {
            read_body(element, within(element, scope));
        } else if (element.name == "frame") {
            read_children(element, within(element, scope));
        } else if (element.name == "replicate") {
            replicate(element, scope);
        } else if (element.name == "attach") {
            attach(element, scope);
        } else if (element.name == "inertial" && scope.link) {
            links_[*scope.link].stated = mjcf_number(element, "mass", 0, faults_);
        } else if (element.name == "site") {
            world_.note_marker(scope.named(element), within(element, scope).pose.at);
            if (scope.body && element.attribute("name") != nullptr) {
                owners_.emplace("site " + scope.named(element), *scope.body);
            }
        } else if (element.name == "composite" || element.name == "flexcomp") {
            add_soft_body(element, scope);
        }
    }

    /// `<replicate>` and `<attach>` multiply them.
    void count_element(const XmlElement& element) {
        if (++elements_ > io::limits::elements) {
            throw InputError(
                element.origin.says(fmt::format("more than {} elements, which is the limit", io::limits::elements)));
        }
    }

    [[nodiscard]] static Frame in_world(const Frame& pose, const MjcfScope& scope) {
        return scope.document->has_global_poses() ? pose : scope.pose * pose;
    }

    [[nodiscard]] static MjcfScope within(const XmlElement& element, const MjcfScope& outer) {
        MjcfScope scope = outer;
        scope.pose = in_world(outer.document->pose_of(element), outer);
        scope.childclass = value_or(element, "childclass", outer.childclass);
        return scope;
    }

    /// Each copy is turned by a multiple of the angles, and steps on along its own axes.
    void replicate(const XmlElement& element, const MjcfScope& outer) {
        const io::XmlAttribute* given = io::required_attribute(element, "count", faults_);
        const auto count = given != nullptr ? io::integer_in(*given, faults_, {0, io::limits::solids}).value_or(0) : 0;
        const Vec3 offset = mjcf_vector(element, "offset", Vec3::Zero(), faults_);
        const Vec3 angles = mjcf_vector(element, "euler", Vec3::Zero(), faults_);
        MjcfScope scope = outer;
        scope.childclass = value_or(element, "childclass", outer.childclass);
        const std::size_t digits = std::to_string(count).size();
        Frame place;
        for (std::int64_t copy = 0; copy < count; ++copy) {
            count_element(element);
            if (const Vec3 turn = angles * static_cast<double>(copy); !turn.isZero(0)) {
                const std::string euler = fmt::format("{} {} {}", turn.x(), turn.y(), turn.z());
                place.axes = outer.document->pose_of({.attributes = {{"euler", euler, element.origin}}}).axes;
            }
            scope.pose = outer.pose * place;
            scope.suffix = fmt::format("{}{:0{}}{}", value_or(element, "sep"), copy, digits, outer.suffix);
            read_children(element, scope);
            place.at = place * offset;
        }
    }

    /// Null if its file is missing.
    const MjcfDocument* model_called(const std::string& name, const MjcfDocument& document) {
        for (const XmlElement* asset : document.in_sections("asset", "model")) {
            const auto [entry, is_new] = models_.try_emplace(asset);
            if (const auto file = first_file({source_folder(asset->origin) / value_or(*asset, "file")});
                file && is_new) {
                entry->second = &attached_.emplace_back(guard_.enter(*file, asset->origin), *file, faults_);
                guard_.leave();
                std::ranges::copy(entry->second->missing(), std::back_inserter(world_.bodies));
            }
            if (entry->second != nullptr &&
                value_or(*asset, "name", value_or(entry->second->root(), "model")) == name) {
                return entry->second;
            }
        }
        return name.empty() ? &document : nullptr;
    }

    void attach(const XmlElement& element, const MjcfScope& outer) {
        MjcfScope scope = outer;
        scope.document = model_called(value_or(element, "model"), *outer.document);
        scope.prefix += value_or(element, "prefix");
        const std::string kind = element.attribute("frame") != nullptr ? "frame" : "body";
        const std::string name = value_or(element, kind, "world");
        const XmlElement* root = nullptr;
        if (scope.document != nullptr) {
            std::tie(root, scope.childclass) = find_member(scope.document->root(), kind, name, "main");
        }
        if (scope.document == nullptr || (root == nullptr && name != "world")) {
            world_.bodies.push_back(unreadable_body(value_or(element, "model"), outer.parents, element.origin,
                                                    "the attached model, or the part of it that is named, is missing; "
                                                    "check the file of its <model> asset"));
            return;
        }
        constexpr std::size_t levels_of_a_model = 4;
        check_depth(levels_of_a_model * ++attach_depth_, element.origin);
        if (outer.body && joints_within(root != nullptr ? *root : scope.document->root()) > 0) {
            Mobility& carrier = world_.bodies[*outer.body].mobility;
            carrier = carrier == Mobility::fixed ? carrier : Mobility::jointed;
        }
        if (root != nullptr) {
            read_element(*root, scope);
        } else {
            scope.childclass = "main";
            read_world(scope);
        }
        --attach_depth_;
    }

    /// Whether an actuator drives the joint, itself or through a tendon.
    [[nodiscard]] static bool is_driven(const std::string& joint, const MjcfDocument& document) {
        const auto names_joint = [&](const XmlElement& user) { return value_or(user, "joint") == joint; };
        const auto drives = [&](const XmlElement& actuator) {
            return names_joint(actuator) ||
                   std::ranges::any_of(document.in_sections("tendon", "fixed"), [&](const XmlElement* tendon) {
                       return value_or(*tendon, "name") == value_or(actuator, "tendon", "/") &&
                              std::ranges::any_of(tendon->children, names_joint);
                   });
        };
        return !joint.empty() && std::ranges::any_of(document.root().children, [&](const XmlElement& section) {
            return section.name == "actuator" && std::ranges::any_of(section.children, drives);
        });
    }

    /// A base is mobile if it is free, or if two of its first three joints slide, as those of a planar base do.
    void read_joint(const XmlElement& joint, const MjcfScope& scope) {
        Body& body = world_.bodies[*scope.body];
        auto& [joints, slides] = joint_counts_[*scope.body];
        const std::string type = joint.name == "freejoint" ? "free" : value_or(joint, "type");
        slides += ++joints <= 3 && type == "slide" ? 1 : 0;
        body.has_mobile_base = body.has_mobile_base || type == "free" || slides > 1;
        const double upward =
            std::abs((scope.pose.axes * mjcf_vector(joint, "axis", Vec3::UnitZ(), faults_)).normalized().z());
        const bool is_planar =
            type == "slide" ? upward < tolerance : (type.empty() || type == "hinge") && upward > 1 - tolerance;
        const bool is_limited = joint.attribute("range") != nullptr && value_or(joint, "limited") != "false";
        body.only_slides =
            (joints == 1 || body.only_slides) && is_planar && !is_limited && scope.parents == body.parents;
        body.is_actuated = body.is_actuated || is_driven(value_or(joint, "name"), *scope.document);
    }

    [[nodiscard]] static Mobility mobility_of(const XmlElement& body, const MjcfScope& scope) {
        std::vector<const XmlElement*> own;
        gather_joints(body, own);
        if (own.empty()) {
            return Mobility::fixed;
        }
        const bool is_free = own[0]->name == "freejoint" ||
                             value_or(scope.document->with_defaults(*own[0], scope.childclass), "type") == "free";
        return is_free && joints_within(body) == 1 ? Mobility::free : Mobility::jointed;
    }

    void read_body(const XmlElement& element, MjcfScope scope) {
        const std::string name = scope.named(element);
        scope.parents.push_back(name);
        if (!scope.body || world_.bodies[*scope.body].mobility == Mobility::fixed) {
            scope.body = world_.bodies.size();
            world_.bodies.push_back({.name = name,
                                     .parents = scope.parents,
                                     .origin = element.origin,
                                     .mobility = mobility_of(element, scope),
                                     .at = scope.pose.at});
        }
        if (!name.empty()) {
            owners_.emplace(name, *scope.body);
        }
        world_.note_marker(name, scope.pose.at);
        if (mjcf_number(element, "gravcomp", 0, faults_) >= 1) {
            world_.bodies[*scope.body].why_no_block = "gravcomp holds it up";
        }
        if (value_or(element, "mocap") == "true") {
            report_.note(Treatment::approximated, "bodies that a program moves, kept where they stand",
                         name_or_place(name, element.origin));
        }
        scope.link = links_.size();
        links_.push_back({*scope.body, scope.document});
        read_children(element, scope);
    }

    [[nodiscard]] bool collides(const XmlElement& geom, const MjcfDocument& document) const {
        return mjcf_number(geom, "contype", 1, faults_) != 0 || mjcf_number(geom, "conaffinity", 1, faults_) != 0 ||
               document.is_paired(value_or(geom, "name"));
    }

    [[nodiscard]] bool is_weighed(const XmlElement& geom, const MjcfDocument& document) const {
        const auto range =
            io::parse_numbers(document.option("inertiagrouprange", "0 5"), 2).value.value_or(std::vector{0.0, 5.0});
        const double group = mjcf_number(geom, "group", 0, faults_);
        return range[0] <= group && group <= range[1];
    }

    void warn_of_odd_contact(const XmlElement& geom) const {
        const auto has_first_bit = [&](std::string_view mask) {
            return std::fmod(mjcf_number(geom, mask, 1, faults_), 2) != 0;
        };
        if (!has_first_bit("contype") && !has_first_bit("conaffinity")) {
            faults_.warn(geom.origin, "by its contype and conaffinity this geom lets most others through, and it is "
                                      "kept as solid to all; --skip NAME takes it out");
        }
    }

    void read_geom(const XmlElement& geom, const MjcfScope& scope) {
        std::optional<MjcfGeom> read = read_mjcf_geom(geom, *scope.document, meshes_, faults_);
        if (!read) {
            return;
        }
        Shape& shape = read->shape;
        if (const std::string own = value_or(geom, "class", scope.childclass);
            !scope.document->has_class(own) && geom.attribute("type") == nullptr) {
            shape = unreadable_shape(fmt::format("its type comes from the class {}, which is not defined; import the "
                                                 "file that defines it",
                                                 io::in_quotes(own)),
                                     "class:" + own);
            shape.origin = geom.origin;
        }
        shape.name = scope.named(geom);
        shape.pose = in_world(shape.pose, scope);
        world_.note_marker(shape.name, shape.pose.at + Vec3(0, 0, shape.kind == ShapeKind::box ? shape.half.z() : 0));
        Body& body = scope.body ? world_.bodies[*scope.body] : world_.bodies.emplace_back(Body{.origin = geom.origin});
        const bool is_solid = collides(geom, *scope.document);
        if (!scope.link) {
            links_.push_back({world_.bodies.size() - 1, scope.document, std::nullopt, {std::move(read->mass)}});
        } else if (is_weighed(geom, *scope.document)) {
            links_[*scope.link].geoms.push_back(std::move(read->mass));
        }
        body.walkable = body.walkable && value_or(geom, "class") != obstacle_mark;
        if (body.mobility != Mobility::jointed && is_solid) {
            warn_of_odd_contact(geom);
        } else if (body.mobility != Mobility::jointed) {
            report_.note(Treatment::skipped, "visual-only shapes", name_or_place(shape.name, geom.origin));
        }
        if (is_solid) {
            body.shapes.push_back(std::move(shape));
        }
    }

    const MjcfDocument& main_;
    IncludeGuard guard_;
    io::Faults& faults_;
    ImportReport& report_;
    MeshCache meshes_;
    ForeignWorld world_;
    std::vector<MjcfLink> links_;
    BodyIndex owners_;
    std::map<std::size_t, std::pair<int, int>> joint_counts_; ///< Of each body so far: all its joints, and its slides.
    std::list<MjcfDocument> attached_;
    std::map<const XmlElement*, const MjcfDocument*> models_; ///< By their assets.
    std::size_t attach_depth_ = 0;
    std::size_t elements_ = 0;
};

} // namespace

ForeignWorld read_mjcf(XmlElement root, const std::filesystem::path& file, io::Faults& faults, ImportReport& report) {
    const MjcfDocument document(std::move(root), file, faults);
    return MjcfReader(document, file, faults, report).read();
}

} // namespace bridge3d::importers
