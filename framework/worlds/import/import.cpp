#include "worlds/import/import.hpp"

#include "files/io/encoding.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/text.hpp"
#include "worlds/import/readers.hpp"
#include "worlds/import/scene_builder.hpp"
#include "worlds/import/task.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <cstdlib>
#include <set>
#include <sstream>

namespace bridge3d::importers {
namespace {

ForeignWorld read_foreign(XmlElement root, const std::filesystem::path& file, const ImportRequest& request,
                          Faults& faults, ImportReport& report) {
    if (root.name == "mujoco" || root.name == "mujocoinclude") {
        return read_mjcf(std::move(root), file, faults, report);
    }
    if (root.name == "sdf" || root.name == "gazebo" || root.name == "robot") {
        return read_sdf(std::move(root), file, request.model_path, faults, report);
    }
    throw InputError(root.origin.says(
        root.name == "scene"
            ? "this is a scene already, and needs no import"
            : fmt::format("expected MJCF's <mujoco>, SDFormat's <sdf> or URDF's <robot>, found <{}>", root.name)));
}

bool matches(const std::string& pattern, const std::string& name) {
    return !name.empty() && (name == pattern || fnmatch(pattern.c_str(), name.c_str(), 0) == 0);
}

/// Splits off the shapes that the pattern names, so that each is a body of that name.
void isolate_shapes(std::vector<Body>& bodies, const std::string& pattern) {
    std::vector<Body> parts;
    for (Body& body : bodies) {
        if (matches(pattern, body.name)) {
            continue;
        }
        const auto named = std::stable_partition(body.shapes.begin(), body.shapes.end(),
                                                 [&](const Shape& shape) { return !matches(pattern, shape.name); });
        for (auto shape = named; shape != body.shapes.end(); ++shape) {
            const double share = body.mass / static_cast<double>(body.shapes.size());
            parts.push_back(
                {shape->name, body.parents, shape->origin, body.mobility, body.walkable, share, body.at, {*shape}});
            parts.back().parents.push_back(body.name);
        }
        body.shapes.erase(named, body.shapes.end());
    }
    std::move(parts.begin(), parts.end(), std::back_inserter(bodies));
}

/// Calls `change` for each body that a pattern names. A pattern that names none is a fault.
template <class Change>
void mark(std::vector<Body>& bodies, std::string_view flag, const std::vector<std::string>& patterns, Faults& faults,
          const Change& change) {
    for (const std::string& pattern : patterns) {
        isolate_shapes(bodies, pattern);
        const auto is_named = [&](const std::string& name) { return matches(pattern, name); };
        std::set<std::string> others;
        bool found = false;
        for (Body& body : bodies) {
            if (is_named(body.name) || std::any_of(body.parents.begin(), body.parents.end(), is_named)) {
                change(body);
                found = true;
            }
            others.insert(body.name);
            for (const Shape& shape : body.shapes) {
                others.insert(shape.name);
            }
        }
        others.erase("");
        if (!found) {
            faults.add(Origin(fmt::format("--{} {}", flag, pattern)),
                       "no body or shape has this name; " + suggest_name(pattern, {others.begin(), others.end()}));
        }
    }
}

void apply_marks(std::vector<Body>& bodies, const ImportRequest& request, Faults& faults, ImportReport& report) {
    mark(bodies, "movable", request.movable, faults, [](Body& body) { body.mobility = Mobility::free; });
    mark(bodies, "fixed", request.fixed, faults, [](Body& body) { body.mobility = Mobility::fixed; });
    mark(bodies, "skip", request.skipped, faults, [&](Body& body) {
        report.note(Treatment::skipped, "as asked", name_or_place(body.name, body.origin));
        body.mobility = Mobility::fixed;
        body.shapes.clear();
    });
}

} // namespace

Import import_world(std::string_view bytes, const std::filesystem::path& file, const ImportRequest& request, Log& log) {
    Faults faults(log);
    ImportReport report;
    ForeignWorld foreign = read_foreign(parse_xml(bytes, file.string()), file, request, faults, report);
    apply_marks(foreign.bodies, request, faults, report);
    foreign.task.insert(foreign.task.end(), request.task.begin(), request.task.end());
    const ImportTask task = read_task(foreign.task, faults);
    faults.throw_if_any();

    SceneBuilder builder(faults, report);
    std::vector<Vec3> robots;
    Box visited;
    for (const Body& body : foreign.bodies) {
        builder.add(body);
        if (body.mobility == Mobility::articulated && is_position(body.at)) {
            robots.push_back(body.at);
            visited.include(xy(body.at));
        }
    }
    for (const auto& endpoint : {task.start, task.goal}) {
        if (endpoint) {
            visited.include(endpoint->at);
        }
    }
    Scene scene = std::move(builder).finish(visited, foreign.lacks_ground);
    if (scene.planes.empty() && scene.ramps.empty()) {
        throw InputError(Origin(file.string())
                             .says("nothing here can be stood on: it has no floor, and no shape that "
                                   "collides outside an articulated robot"));
    }
    const std::string stem = file.stem().string();
    scene.name = !foreign.name.empty() ? foreign.name : (is_plain_utf8(stem) ? stem : "imported");
    set_task(scene, task, robots, report);
    std::string summary = report.summary(scene);
    return {check_scene(std::move(scene), log), std::move(summary)};
}

std::vector<std::filesystem::path> gazebo_model_path() {
    std::vector<std::filesystem::path> folders;
    for (const char* variable : {"GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "GAZEBO_MODEL_PATH", "SDF_PATH"}) {
        const char* const value = std::getenv(variable);
        std::istringstream list(value != nullptr ? value : "");
        for (std::string folder; std::getline(list, folder, ':');) {
            if (!folder.empty()) {
                folders.emplace_back(folder);
            }
        }
    }
    if (const char* const home = std::getenv("HOME")) {
        folders.push_back(std::filesystem::path(home) / ".gazebo" / "models");
    }
    return folders;
}

} // namespace bridge3d::importers
