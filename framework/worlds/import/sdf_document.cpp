#include "worlds/import/sdf_document.hpp"

#include "files/io/install_paths.hpp"
#include "files/io/text.hpp"
#include "worlds/import/includes.hpp"
#include "worlds/import/sdformat/convert.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {
namespace {

using Paths = std::vector<std::filesystem::path>;

constexpr std::string_view stock_ground = R"(<model name="ground_plane"><static>true</static><link name="link">
<collision name="collision"><geometry><plane/></geometry></collision></link></model>)";

/// `major.minor` as one number that sorts. 0 if it is no version.
std::int64_t version_rank(std::string_view version) {
    static constexpr std::int64_t most_minor = 1000;
    const std::size_t dot = version.find('.');
    const auto part = [](std::string_view digits) {
        return std::clamp<std::int64_t>(parse_integer(digits).value.value_or(0), 0, most_minor);
    };
    return dot == std::string_view::npos ? 0
                                         : (part(version.substr(0, dot)) * most_minor) + part(version.substr(dot + 1));
}

void set_origin(XmlElement& element, const Origin& origin) {
    element.origin = origin;
    for (XmlElement& child : element.children) {
        set_origin(child, origin);
    }
}

/// libsdformat converts URDF, and the versions that were laid out otherwise. The later ones we read ourselves: it
/// knows none newer than itself, and gives up on a whole world if one include is missing.
XmlElement modernised(XmlElement root) {
    const std::int64_t version = version_rank(value_or(root, "version"));
    if (root.name == "sdf" && (version == 0 || version >= version_rank("1.3"))) {
        return root;
    }
    const auto convert = reinterpret_cast<decltype(&bridge3d_convert_to_sdf)>(module_symbol(
        "sdformat", "bridge3d_convert_to_sdf",
        "to read URDF or SDFormat before 1.3, install libsdformat-dev and build with -DBRIDGE3D_WITH_SDFORMAT=ON"));
    const std::string document = to_xml(root);
    std::string converted;
    std::string error;
    convert(&document, &converted, &error);
    if (converted.empty()) {
        std::replace(error.begin(), error.end(), '\n', ' ');
        throw InputError(root.origin.says("libsdformat cannot convert this file: " + error));
    }
    XmlElement modern = parse_xml(converted, root.origin.source());
    set_origin(modern, root.origin.at_line(0));
    return modern;
}

/// The file of a model's folder: the newest that its manifest lists.
std::optional<std::filesystem::path> model_file_in(const std::filesystem::path& folder) {
    std::string newest = "model.sdf";
    if (const auto manifest = first_file({folder / "model.config", folder / "manifest.xml"})) {
        std::int64_t newest_rank = -1;
        const XmlElement root = read_xml(*manifest);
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

/// `Ground Plane` of `https://host/1.0/owner/models/Ground%20Plane/5`, or `table` of `model://table/`.
std::string model_name_in(std::string uri) {
    for (std::size_t space = 0; (space = uri.find("%20", space)) != std::string::npos;) {
        uri.replace(space, 3, " ");
    }
    constexpr std::string_view models = "/models/";
    if (const std::size_t at = uri.find(models); uri.starts_with("http") && at != std::string::npos) {
        uri.erase(0, at + models.size());
        return uri.substr(0, uri.find('/'));
    }
    uri.erase(uri.find_last_not_of('/') + 1);
    return uri.substr(uri.find_last_of('/') + 1);
}

class SdfExpander {
public:
    SdfExpander(const std::filesystem::path& file, Paths model_path, Faults& faults, ImportReport& report)
        : guard_(file), model_path_(std::move(model_path)), faults_(faults), report_(report) {
        const std::filesystem::path folder = file.parent_path();
        for (const char* near : {"", "models", "../models", "..", "../.."}) {
            model_path_.push_back(folder / near);
        }
    }

    void expand(XmlElement& parent, std::size_t depth) {
        check_depth(depth, parent.origin);
        for (XmlElement& child : parent.children) {
            if (child.name == "include" && (parent.name == "world" || parent.name == "model")) {
                child = included(child, depth + 1).value_or(XmlElement{});
            } else if (child.name == "uri" && parent.name == "mesh") {
                child.text = first_file(places_of(child.text, child.origin)).value_or(child.text).string();
            } else {
                expand(child, depth + 1);
            }
        }
    }

private:
    [[nodiscard]] Paths places_of(const std::string& uri, const Origin& origin) const {
        const std::size_t scheme = uri.find("://");
        const std::string rest = uri.starts_with("http") && scheme != std::string::npos
                                     ? model_name_in(uri)
                                     : uri.substr(scheme == std::string::npos ? 0 : scheme + 3);
        if (rest.empty()) {
            return {};
        }
        Paths places;
        if (scheme == std::string::npos || uri.starts_with("file:")) {
            places.push_back(source_folder(origin) / rest);
        }
        for (const std::filesystem::path& folder : model_path_) {
            places.push_back(folder / rest);
        }
        places.push_back(source_folder(origin) / ".." / rest);
        return places;
    }

    [[nodiscard]] std::optional<std::filesystem::path> find_model(const std::string& uri, const Origin& origin) const {
        // A path of another machine may still end in the name of a model that is here.
        for (const std::string& spelling : {uri, "model://" + model_name_in(uri)}) {
            for (const std::filesystem::path& place : places_of(spelling, origin)) {
                if (auto file = first_file({place}) ? place : model_file_in(place)) {
                    return file;
                }
            }
        }
        return std::nullopt;
    }

    std::optional<XmlElement> model_at(const std::string& uri, const Origin& origin, std::size_t depth) {
        if (const auto file = find_model(uri, origin)) {
            XmlElement root = guard_.enter(*file, origin);
            if (root.name != "sdf" && root.name != "robot" && root.name != "gazebo") {
                throw InputError(
                    root.origin.says(fmt::format("expected <sdf> or URDF's <robot>, found <{}>", root.name)));
            }
            root = modernised(std::move(root));
            expand(root, depth);
            guard_.leave();
            const XmlElement* model = root.child("model");
            return model != nullptr ? std::optional(*model) : std::nullopt;
        }
        const std::string name = lower_case(model_name_in(uri));
        if (name == "ground_plane" || name == "ground plane") {
            XmlElement ground = parse_xml(stock_ground, "");
            set_origin(ground, origin);
            return ground;
        }
        if (name != "sun") {
            faults_.warn(origin, fmt::format("the included model \"{}\" is not on this machine, and is left out; name "
                                             "the folder that holds it with --model-path",
                                             uri));
            report_.note(Treatment::skipped, "missing includes", uri);
        }
        return std::nullopt;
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
            }
        }
        if (const XmlAttribute* merge = include.attribute("merge")) {
            model->set(*merge);
        }
        return model;
    }

    IncludeGuard guard_;
    Paths model_path_;
    Faults& faults_;
    ImportReport& report_;
};

} // namespace

XmlElement expanded_sdf(XmlElement root, const std::filesystem::path& file,
                        const std::vector<std::filesystem::path>& model_path, Faults& faults, ImportReport& report) {
    root = modernised(std::move(root));
    SdfExpander(file, model_path, faults, report).expand(root, 0);
    return root;
}

} // namespace bridge3d::importers
