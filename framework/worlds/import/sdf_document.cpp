#include "worlds/import/sdf_document.hpp"

#include "files/io/text.hpp"
#include "worlds/import/includes.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {

using io::Faults;
using io::XmlElement;

namespace {

constexpr std::string_view stock_ground = R"(<model name="ground_plane"><static>true</static><link name="link">
<collision name="collision"><geometry><plane/></geometry></collision></link></model>)";

/// `major.minor` as one number that sorts. 0 if it is no version.
std::int64_t version_rank(std::string_view version) {
    static constexpr std::int64_t most_minor = 1000;
    const std::size_t dot = version.find('.');
    const auto part = [](std::string_view digits) {
        return std::clamp<std::int64_t>(io::parse_integer(digits).value.value_or(0), 0, most_minor);
    };
    return dot == std::string_view::npos ? 0
                                         : (part(version.substr(0, dot)) * most_minor) + part(version.substr(dot + 1));
}

void set_origin(XmlElement& element, const io::Origin& origin) {
    element.origin = origin;
    for (XmlElement& child : element.children) {
        set_origin(child, origin);
    }
}

/// SDFormat 1.0 has attributes where the later versions have elements.
void spell_as_elements(XmlElement& element) {
    for (XmlElement& child : element.children) {
        spell_as_elements(child);
        if (child.name == "origin" || child.name == "parent" || child.name == "child") {
            const bool is_pose = child.name == "origin";
            child = {is_pose ? "pose" : child.name, child.origin, {}, {}, value_or(child, is_pose ? "pose" : "link")};
        }
    }
    for (const io::XmlAttribute& attribute : element.attributes) {
        if (attribute.name != "name" && attribute.name != "type") {
            const bool is_file = attribute.name == "filename";
            element.children.push_back({is_file ? "uri" : attribute.name,
                                        attribute.origin,
                                        {},
                                        {},
                                        std::string(io::trimmed(attribute.value))});
        }
    }
}

XmlElement modernised(XmlElement root, Faults& faults) {
    if (root.name == "robot") {
        return sdf_of_urdf(root, faults);
    }
    if (version_rank(value_or(root, "version")) == version_rank("1.0")) {
        std::ranges::for_each(root.children, spell_as_elements);
    }
    root.name = "sdf";
    return root;
}

/// The file of a model's folder: the newest that its manifest lists.
std::optional<std::filesystem::path> model_file_in(const std::filesystem::path& folder) {
    std::string newest = "model.sdf";
    if (const auto manifest = first_file({folder / "model.config", folder / "manifest.xml"})) {
        std::int64_t newest_rank = -1;
        const XmlElement root = io::read_xml(*manifest);
        for (const XmlElement& entry : root.children) {
            if (const std::int64_t rank = version_rank(value_or(entry, "version"));
                entry.name == "sdf" && rank > newest_rank) {
                newest_rank = rank;
                newest = entry.text;
            }
        }
    }
    return first_file({folder / newest, folder / "model.sdf"});
}

class SdfExpander {
public:
    SdfExpander(const std::filesystem::path& file, ResourcePaths resources, Faults& faults)
        : guard_(file), resources_(std::move(resources)), faults_(faults) {
        const std::filesystem::path folder = file.parent_path();
        for (const char* near : {"", "models", "../models", "..", "../.."}) {
            resources_.models.push_back(folder / near);
        }
    }

    void expand(XmlElement& parent, std::size_t depth) {
        check_depth(depth, parent.origin);
        for (XmlElement& child : parent.children) {
            if (child.name == "include" && (parent.name == "world" || parent.name == "model")) {
                child = included(child, depth + 1).value_or(XmlElement{});
            } else if ((child.name == "uri" || child.name == "filename") &&
                       (parent.name == "mesh" || parent.name == "heightmap")) {
                child.name = "uri";
                child.text = find(child.text, child.origin).value_or(child.text).string();
            } else if (child.name != "visual" && child.name != "plugin") {
                expand(child, depth + 1);
            }
        }
    }

private:
    /// A file, or that of a model's folder.
    std::optional<std::filesystem::path> find(const std::string& uri, const io::Origin& origin) {
        const std::filesystem::path folder = source_folder(origin);
        const auto [entry, is_new] = found_.try_emplace({uri, folder.string()});
        for (const auto search : {places_of, further_places_of}) {
            for (const std::filesystem::path& place :
                 is_new && !entry->second ? search(uri, folder, resources_) : Paths()) {
                entry->second = first_file({place}) ? place : model_file_in(place);
                if (entry->second) {
                    break;
                }
            }
        }
        return entry->second;
    }

    /// Empty for a light.
    std::optional<XmlElement> model_at(const std::string& uri, const io::Origin& origin, std::size_t depth) {
        const auto missing = [&](std::string cause) {
            return XmlElement{std::string(missing_model),
                              origin,
                              {{"name", model_name_in(uri)}, {"source", model_name_in(uri)}, {"uri", uri}},
                              {},
                              std::move(cause)};
        };
        // A path of another machine may still end in the name of a model that is here.
        auto file = find(uri, origin);
        file = file ? file : find("model://" + model_name_in(uri), origin);
        if (file) {
            XmlElement root = guard_.enter(*file, origin);
            if (root.name != "sdf" && root.name != "robot" && root.name != "gazebo") {
                throw InputError(
                    root.origin.says(fmt::format("expected <sdf> or URDF's <robot>, found <{}>", root.name)));
            }
            root = modernised(std::move(root), faults_);
            expand(root, depth);
            guard_.leave();
            if (const XmlElement* model =
                    root.child(root.child("actor") != nullptr && root.child("model") == nullptr ? "actor" : "model")) {
                return *model;
            }
            return root.child("light") != nullptr ? std::nullopt
                                                  : std::optional(missing(file->string() + " holds no <model>"));
        }
        const std::string name = io::lower_case(model_name_in(uri));
        if (name == "ground_plane" || name == "ground plane") {
            XmlElement ground = io::parse_xml(stock_ground, "");
            set_origin(ground, origin);
            return ground;
        }
        return name == "sun" ? std::nullopt : std::optional(missing(not_found(uri)));
    }

    std::optional<XmlElement> included(const XmlElement& include, std::size_t depth) {
        std::optional<XmlElement> model = model_at(sdf_text(include, "uri"), include.origin, depth);
        if (!model) {
            return std::nullopt;
        }
        for (const XmlElement& setting : include.children) {
            if (setting.name == "name" || setting.name == "placement_frame") {
                model->set({setting.name, setting.text, setting.origin});
            } else if (setting.name == "pose" || setting.name == "static") {
                std::erase_if(model->children, [&](const XmlElement& own) { return own.name == setting.name; });
                model->children.push_back(setting);
            } else if (setting.name == "plugin") {
                model->children.push_back(setting);
            } else if (setting.name != "uri") {
                faults_.warn(setting.origin, fmt::format("<{}> in an <include> is not read", setting.name));
            }
        }
        if (const io::XmlAttribute* merge = include.attribute("merge")) {
            model->set(*merge);
        }
        return model;
    }

    IncludeGuard guard_;
    ResourcePaths resources_;
    std::map<std::pair<std::string, std::string>, std::optional<std::filesystem::path>> found_;
    Faults& faults_;
};

} // namespace

XmlElement expanded_sdf(XmlElement root, const std::filesystem::path& file, const ResourcePaths& resources,
                        Faults& faults) {
    root = modernised(std::move(root), faults);
    SdfExpander(file, resources, faults).expand(root, 0);
    return root;
}

} // namespace bridge3d::importers
