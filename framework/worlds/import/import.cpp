#include "worlds/import/import.hpp"

#include "files/io/encoding.hpp"
#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/mesh/read_mesh.hpp"
#include "worlds/import/mending.hpp"
#include "worlds/import/readers.hpp"
#include "worlds/import/scans.hpp"
#include "worlds/import/scene_builder.hpp"
#include "worlds/import/task.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <set>

namespace bridge3d::importers {

using io::Faults;
using io::Origin;

namespace {

/// MuJoCo reads no further than the end of the root, and real files have stray text after it.
std::string_view without_trailing_text(std::string_view bytes, const std::filesystem::path& file,
                                       const Faults& faults) {
    constexpr std::string_view closing = "</mujoco>";
    for (std::size_t end = 0; (end = bytes.find(closing, end)) != std::string_view::npos;) {
        end += closing.size();
        const std::string_view rest = io::trimmed(bytes.substr(end));
        if (const std::size_t comment = bytes.rfind("<!--", end);
            rest.empty() || (comment != std::string_view::npos && bytes.find("-->", comment) > end)) {
            continue;
        }
        if (!rest.starts_with("<!--") || !rest.ends_with("-->")) {
            faults.warn(Origin(file.string()), "what follows </mujoco> is ignored, as MuJoCo ignores it");
        }
        return bytes.substr(0, end);
    }
    return bytes;
}

ForeignWorld read_foreign(std::string_view bytes, const std::filesystem::path& file, const ImportRequest& request,
                          Faults& faults, ImportReport& report) {
    if (bytes.size() > io::limits::file_bytes) {
        throw InputError(Origin(file.string())
                             .says(fmt::format("it is larger than {} MiB, which is the limit for XML",
                                               io::limits::file_bytes >> 20U)));
    }
    io::XmlElement root = io::parse_xml(without_trailing_text(bytes, file, faults), file.string());
    if (root.name == "mujoco" || root.name == "mujocoinclude") {
        return read_mjcf(std::move(root), file, faults, report);
    }
    if (root.name == "sdf" || root.name == "gazebo" || root.name == "robot") {
        return read_sdf(std::move(root), file, request.resources, faults, report);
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
        if (matches(pattern, body.name) || matches(pattern, body.model)) {
            continue;
        }
        const auto named = std::stable_partition(body.shapes.begin(), body.shapes.end(), [&](const Shape& shape) {
            return !matches(pattern, shape.name) && shape.handle() != pattern;
        });
        for (auto shape = named; shape != body.shapes.end(); ++shape) {
            const double share = body.mass / static_cast<double>(body.shapes.size());
            parts.push_back({shape->name.empty() ? pattern : shape->name,
                             body.parents,
                             shape->origin,
                             body.mobility,
                             body.walkable,
                             share,
                             body.at,
                             {*shape}});
            parts.back().why_no_block = body.why_no_block;
            parts.back().parents.insert(parts.back().parents.end(), {body.name, pattern});
        }
        body.shapes.erase(named, body.shapes.end());
    }
    std::ranges::move(parts, std::back_inserter(bodies));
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
            if (is_named(body.name) || is_named(body.model) || std::ranges::any_of(body.parents, is_named)) {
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
                       "no body or shape has this name; " + io::suggest_name(pattern, {others.begin(), others.end()}));
        }
    }
}

/// The links of a static model move as one.
void gather_links(std::vector<Body>& bodies, const std::vector<std::string>& patterns) {
    std::vector<Body> gathered;
    for (Body& body : bodies) {
        const auto names_model = [&](const std::string& pattern) {
            return matches(pattern, body.model) ||
                   std::any_of(body.parents.begin(), body.parents.end() - 1,
                               [&](const std::string& name) { return matches(pattern, name); });
        };
        Body* whole = gathered.empty() ? nullptr : &gathered.back();
        if (whole == nullptr || body.model.empty() || whole->model != body.model ||
            whole->mobility != Mobility::fixed || body.mobility != Mobility::fixed ||
            std::ranges::none_of(patterns, names_model)) {
            gathered.push_back(std::move(body));
            continue;
        }
        whole->name = body.model;
        whole->mass += body.mass;
        std::ranges::move(body.shapes, std::back_inserter(whole->shapes));
    }
    bodies = std::move(gathered);
}

void apply_marks(std::vector<Body>& bodies, const ImportRequest& request, Faults& faults, ImportReport& report) {
    gather_links(bodies, request.movable);
    mark(bodies, "movable", request.movable, faults, [](Body& body) {
        body.mobility = Mobility::free;
        body.must_move = true;
    });
    mark(bodies, "fixed", request.fixed, faults, [](Body& body) { body.mobility = Mobility::fixed; });
    mark(bodies, "skip", request.skipped, faults, [&](Body& body) {
        if (!body.shapes.empty()) {
            report.leave_out(name_or_place(body.name, body.origin), "skipped on request");
        }
        body.mobility = Mobility::fixed;
        body.shapes.clear();
    });
}

/// One import, from the request to the checked scene.
class Importer {
public:
    Importer(const ImportRequest& request, std::filesystem::path file, Log& log)
        : request_(request), file_(std::move(file)), log_(log), faults_(log_) {
        const std::string stem = file_.stem().string();
        name_ = io::is_plain_utf8(stem) && !io::trimmed(stem).empty() ? stem : "imported";
    }

    Import from_bytes(std::string_view bytes) {
        std::optional<Scan> scan = parse_scan(bytes, file_, request_, log_);
        return scan ? from_scan(std::move(*scan)) : from_world(bytes);
    }

    Import from_scan(Scan scan) {
        warn_of_unused_flags(scan.kind, request_, faults_);
        std::vector<Body> none;
        apply_marks(none, request_, faults_, report_);
        ImportTask task = read_task({}, request_.task, faults_, report_);
        task.is_in_cloud = scan.kind == SourceKind::cloud;
        faults_.throw_if_any();
        SceneBuilder builder(options_for(task), faults_, report_);
        try {
            if (task.is_in_cloud) {
                mend_cloud(scan.points, request_, task.robot.max_step, faults_, report_);
            }
            builder.add(name_, task.is_in_cloud ? surfaces_of_cloud(std::move(scan.points), options_for(task))
                                                : scan.surfaces(options_for(task)));
        } catch (const InputError& error) {
            throw InputError(Origin(file_.string()).says(error.what()));
        }
        return finish(std::move(builder), task,
                      scan.kind == SourceKind::mesh ? AddFloor::if_mostly_walls : AddFloor::never);
    }

private:
    [[nodiscard]] surfaces::SurfaceOptions options_for(const ImportTask& task) const {
        surfaces::SurfaceOptions options{.robot = task.robot,
                                         .resolution = request_.resolution,
                                         .tolerance = request_.tolerance,
                                         .progress = request_.progress};
        if (task.start && task.start->z) {
            options.indoors = with_z(task.start->at, *task.start->z + std::max(task.robot.height, task.robot.max_step));
        }
        for (const auto& end : {task.start, task.goal}) {
            if (end && end->z) {
                options.ends.push_back(with_z(end->at, *end->z));
            }
        }
        return options;
    }

    Import from_world(std::string_view bytes) {
        ForeignWorld foreign = read_foreign(bytes, file_, request_, faults_, report_);
        warn_of_unused_flags(SourceKind::world, request_, faults_);
        for (Body& body : foreign.bodies) {
            body.why_no_block = foreign.is_weightless ? "gravity is off" : body.why_no_block;
        }
        apply_marks(foreign.bodies, request_, faults_, report_);
        const bool is_ours = !foreign.task.empty();
        for (const auto& [name, cause, edge_error] : foreign.left_out) {
            report_.leave_out(name, cause);
        }
        ImportTask task = read_task(foreign.task, request_.task, faults_, report_);
        faults_.throw_if_any();
        task.start_marker = foreign.start_marker;
        task.goal_marker = foreign.goal_marker;
        task.robot_at = remove_robot(foreign.bodies, task, report_);
        for (Body& body : foreign.bodies) {
            if (body.mobility == Mobility::jointed && body.only_slides && body.has_mobile_base && !body.is_actuated) {
                body.mobility = Mobility::free;
            }
        }
        name_ = foreign.name.empty() ? name_ : foreign.name;
        SceneBuilder builder(options_for(task), faults_, report_);
        builder.add(foreign.bodies);
        faults_.throw_if_any();
        if (!is_ours) {
            builder.merge_flush_planes();
        }
        return finish(std::move(builder), task, foreign.lacks_ground ? AddFloor::always : AddFloor::if_no_surface);
    }

    Import finish(SceneBuilder builder, const ImportTask& task, AddFloor add_floor) {
        request_.progress("Checking the scene");
        Scene scene = std::move(builder).finish(task, add_floor);
        if (scene.planes.empty()) {
            const char* const cause = add_floor == AddFloor::never
                                          ? "no ground in it is a few cells wide; check --up, --scale and --resolution"
                                          : "it has no floor, and no shape that collides outside the robot";
            throw InputError(Origin(file_.string()).says(std::string("nothing here can be stood on: ") + cause));
        }
        scene.name = name_;
        set_task(scene, task, report_);
        report_.add_remarks_to(scene);
        std::string summary = report_.summary(scene);
        return {io::check_scene(std::move(scene), log_), std::move(summary)};
    }

    const ImportRequest& request_;
    std::filesystem::path file_;
    std::string name_;
    CountingLog log_;
    Faults faults_;
    ImportReport report_;
};

} // namespace

Import import_file(const std::filesystem::path& file, const ImportRequest& request, Log& log) {
    request.progress("Reading");
    return import_world(mesh::read_bulk_file(file), file, request, log);
}

Import import_world(std::string_view bytes, const std::filesystem::path& file, const ImportRequest& request, Log& log) {
    return Importer(request, file, log).from_bytes(bytes);
}

Import import_cloud(std::vector<Vec3> points, const ImportRequest& request, Log& log) {
    return Importer(request, "cloud", log).from_scan(scan_of_cloud(std::move(points), request));
}

Import import_heights(const surfaces::HeightMap& map, const ImportRequest& request, Log& log) {
    return Importer(request, "heights", log).from_scan({SourceKind::elevation_map, [&](const auto& options) {
                                                            return surfaces_of_heights(map, options);
                                                        }});
}

Import import_occupancy(const scan::OccupancyMap& map, const ImportRequest& request, Log& log) {
    const auto floor_and_walls = [&](const auto& options) { return surfaces_of_occupancy(map, options); };
    return Importer(request, "map", log).from_scan({SourceKind::occupancy_map, floor_and_walls});
}

} // namespace bridge3d::importers
