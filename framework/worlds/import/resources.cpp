#include "worlds/import/resources.hpp"

#include "files/io/text.hpp"
#include "files/io/xml.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <sstream>

namespace bridge3d::importers {
namespace {

namespace fs = std::filesystem;

Paths listed_in(std::initializer_list<const char*> variables) {
    Paths folders;
    for (const char* variable : variables) {
        const char* const value = std::getenv(variable);
        std::istringstream list(value != nullptr ? value : "");
        for (std::string folder; std::getline(list, folder, ':');) {
            if (!folder.empty()) {
                folders.emplace_back(folder);
            }
        }
    }
    return folders;
}

std::string percent_decoded(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned byte = 0;
        const bool is_coded = text[at] == '%' && at + 2 < text.size() &&
                              std::from_chars(&text[at + 1], &text[at + 2] + 1, byte, 16).ptr == &text[at + 2] + 1 &&
                              byte >= ' ' && byte < 0x7F;
        plain += is_coded ? static_cast<char>(byte) : text[at];
        at += is_coded ? 2 : 0;
    }
    return plain;
}

/// An address as the name of a model or a package, and a path within that.
struct Address {
    std::string owner; ///< On Fuel, like `version`.
    std::string name;
    std::string version;
    fs::path within;
    bool is_path = false; ///< It may be relative to its file, or absolute.
    std::string whole;    ///< Without its scheme.

    explicit Address(std::string uri) {
        std::ranges::replace(uri, '\\', '/');
        constexpr std::string_view find = "$(find ";
        if (const std::size_t at = uri.find(find), end = uri.find(')'); at < end && end != std::string::npos) {
            uri = "package://" + uri.substr(at + find.size(), end - at - find.size()) + uri.substr(end + 1);
        }
        const std::size_t scheme = uri.find("://");
        is_path = scheme == std::string::npos || uri.starts_with("file:");
        whole = uri.substr(scheme == std::string::npos ? 0 : scheme + 3);
        std::vector<std::string> steps;
        std::istringstream path(whole);
        for (std::string step; std::getline(path, step, '/');) {
            if (!step.empty()) {
                steps.push_back(percent_decoded(step));
            }
        }
        auto next = steps.begin();
        const auto take = [&] { return next != steps.end() ? *next++ : ""; };
        if (const auto models = std::find(next, steps.end(), "models");
            !is_path && uri.starts_with("http") && models != steps.end() && models != next) {
            owner = *(models - 1);
            next = models + 1;
            name = take();
            version = next != steps.end() && *next != "files" ? take() : "";
            take();
        } else {
            name = take();
        }
        while (next != steps.end()) {
            within /= take();
        }
    }

    [[nodiscard]] fs::path under(const fs::path& root) const { return within.empty() ? root : root / within; }
};

/// In order of name; those of one name, in any case, if it is given.
Paths folders_in(const Paths& parents, const std::string& name = "") {
    Paths found;
    for (const fs::path& parent : parents) {
        const auto before = static_cast<std::ptrdiff_t>(found.size());
        std::error_code error;
        for (fs::directory_iterator entry(parent, error); !error && entry != fs::directory_iterator();
             entry.increment(error)) {
            const std::string own = io::lower_case(percent_decoded(entry->path().filename().string()));
            if (std::error_code ignored;
                entry->is_directory(ignored) && (name.empty() || own == io::lower_case(name))) {
                found.push_back(entry->path());
            }
        }
        std::sort(found.begin() + before, found.end());
    }
    return found;
}

/// The version that is asked for, and then the newest. Fuel has moved between hosts, so the host is ignored.
Paths cached_versions(const Address& address, const ResourcePaths& paths) {
    Paths versions = folders_in(
        folders_in(folders_in(folders_in(folders_in(paths.fuel_caches), address.owner), "models"), address.name));
    const auto rank = [&](const fs::path& version) {
        return std::pair(version.filename() == address.version,
                         io::parse_integer(version.filename().string()).value.value_or(0));
    };
    std::ranges::stable_sort(versions, [&](const auto& a, const auto& b) { return rank(a) > rank(b); });
    return versions;
}

/// The name that a folder's manifest gives it, if it has one.
std::optional<std::string> declared_name(const fs::path& folder, const char* manifest) {
    if (std::error_code error; !fs::is_regular_file(folder / manifest, error)) {
        return std::nullopt;
    }
    try {
        const io::XmlElement root = io::read_xml(folder / manifest);
        return root.child("name") != nullptr ? root.child("name")->text : "";
    } catch (const InputError&) {
        return "";
    }
}

/// As rospack does: by the name in each manifest, and not within a package.
Paths packages_called(const std::string& name, Paths level) {
    constexpr int deepest = 6;
    constexpr std::size_t most_folders = 20'000;
    Paths found;
    for (int depth = 0; depth <= deepest && found.empty() && level.size() <= most_folders; ++depth) {
        std::erase_if(level, [&](const fs::path& folder) {
            const auto declared = declared_name(folder, "package.xml");
            if (declared == name) {
                found.push_back(folder);
            }
            return declared || (depth > 0 && folder.filename().string().starts_with('.'));
        });
        level = folders_in(level);
    }
    return found;
}

/// The folder itself, and those that it is in, the nearest first.
Paths folders_around(const fs::path& folder) {
    std::error_code error;
    Paths around{fs::weakly_canonical(fs::absolute(folder.empty() ? "." : folder, error), error)};
    while (around.back().has_relative_path()) {
        around.push_back(around.back().parent_path());
    }
    return around;
}

} // namespace

ResourcePaths installed_resources(const std::vector<std::string>& first) {
    ResourcePaths paths{.models = listed_in({"GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "GAZEBO_MODEL_PATH",
                                             "SDF_PATH", "GZ_FILE_PATH", "IGN_FILE_PATH", "GAZEBO_RESOURCE_PATH"}),
                        .fuel_caches = listed_in({"GZ_FUEL_CACHE_PATH", "IGN_FUEL_CACHE_PATH"}),
                        .package_trees = listed_in({"ROS_PACKAGE_PATH"})};
    for (const fs::path& prefix : listed_in({"AMENT_PREFIX_PATH"})) {
        paths.models.push_back(prefix / "share");
    }
    for (const fs::path& home : listed_in({"HOME"})) {
        paths.models.push_back(home / ".gazebo/models");
        paths.fuel_caches.insert(paths.fuel_caches.end(), {home / ".gz/fuel", home / ".ignition/fuel"});
    }
    for (const std::string& folder : first) {
        if (std::error_code error; !fs::is_directory(folder, error)) {
            throw InputError("--model-path " + folder + ": there is no such folder");
        }
    }
    for (Paths* searched : {&paths.models, &paths.package_trees, &paths.fuel_caches}) {
        searched->insert(searched->begin(), first.begin(), first.end());
    }
    return paths;
}

std::string model_name_in(const std::string& uri) {
    const Address address(uri);
    return !address.owner.empty() || address.within.empty() ? address.name : address.within.filename().string();
}

std::string not_found(const std::string& uri) {
    return uri + " is not on this machine; name the folder that holds its model or package with --model-path";
}

Paths places_of(const std::string& uri, const fs::path& folder, const ResourcePaths& paths) {
    const Address address(uri);
    if (address.name.empty()) {
        return {};
    }
    Paths places;
    if (address.is_path) {
        places.push_back(folder / address.whole);
    }
    for (const fs::path& version : address.owner.empty() ? Paths() : cached_versions(address, paths)) {
        places.push_back(address.under(version));
    }
    for (const fs::path& models : paths.models) {
        places.push_back(address.under(models / address.name));
    }
    places.push_back(address.under(folder / ".." / address.name));
    return places;
}

Paths further_places_of(const std::string& uri, const fs::path& folder, const ResourcePaths& paths) {
    const Address address(uri);
    if (address.name.empty()) {
        return {};
    }
    Paths roots = packages_called(address.name, paths.package_trees);
    for (const fs::path& around : folders_around(folder)) {
        // A model in Fuel's cache, or one that was unpacked, lies in a folder of another name.
        const bool is_own =
            declared_name(around, "package.xml") == address.name ||
            io::lower_case(declared_name(around, "model.config").value_or("")) == io::lower_case(address.name) ||
            io::lower_case(around.parent_path().filename().string()) == io::lower_case(address.name);
        roots.push_back(is_own && !address.within.empty() ? around : around / address.name);
    }
    const Paths cached = cached_versions(address, paths);
    roots.insert(roots.end(), cached.begin(), cached.end());
    for (fs::path& root : roots) {
        root = address.under(root);
    }
    return roots;
}

} // namespace bridge3d::importers
