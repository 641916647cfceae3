#include "files/io/scene_draft.hpp"

#include "files/io/encoding.hpp"
#include "files/io/limits.hpp"
#include "files/io/outline_check.hpp"
#include "files/io/text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bridge3d {
namespace {

using ShapeProblem = std::optional<std::string>;

std::string beyond_limit(std::string_view what) {
    return fmt::format("{} is not within {:g} of zero, which is the limit", what, limits::length);
}

template <class Prism> ShapeProblem prism_problem(const Prism& prism) {
    if (!is_coordinate(prism.top) || (prism.bottom != -unlimited && !is_coordinate(prism.bottom))) {
        return beyond_limit("its top or its bottom");
    }
    if (prism.bottom > prism.top - tolerance) {
        return fmt::format("its bottom, {}, must be below its top, {}", prism.bottom, prism.top);
    }
    return outline_problem(prism.footprint);
}

ShapeProblem ramp_problem(const Ramp& ramp) {
    if (!is_position(ramp.from) || !is_position(ramp.to) || !is_coordinate(ramp.width)) {
        return beyond_limit("an end or its width");
    }
    if (ramp.width <= 2 * tolerance) {
        return "its width must be above 0";
    }
    if (xy(ramp.to - ramp.from).norm() <= 2 * tolerance) {
        return "it has no length; its two ends must differ in x or y";
    }
    return std::nullopt;
}

ShapeProblem block_problem(const Block& block) {
    if (!is_position(block.pose.at) || !is_coordinate(block.pose.yaw) || !is_coordinate(block.height)) {
        return beyond_limit("its position, its yaw or its height");
    }
    if (block.height <= tolerance) {
        return "its height must be above 0";
    }
    if (!std::isfinite(block.mass) || block.mass < 0) {
        return "its mass must be finite, and at least 0";
    }
    return outline_problem({.outline = block.outline});
}

ShapeProblem mesh_problem(const Mesh& mesh) {
    for (const auto& triangle : mesh.triangles) {
        for (const std::uint32_t corner : triangle) {
            if (corner >= mesh.vertices.size() || !is_position(mesh.vertices[corner])) {
                return "a triangle of its mesh has a corner that is missing or out of range";
            }
        }
    }
    return std::nullopt;
}

std::size_t vertices_of(const Polygon& polygon) {
    std::size_t count = 0;
    for_each_edge(polygon, [&count](const Segment& /*edge*/) { ++count; });
    return count;
}

/// Takes the name, and reports what is wrong. True if nothing is.
bool enrol(SceneDraft& draft, std::string_view kind, const std::string& name, std::size_t vertices,
           const ShapeProblem& problem, const Origin& origin, Faults& faults) {
    const std::size_t before = faults.count();
    const auto [first, is_new] = draft.names.emplace(name, origin);
    if (trimmed(name).empty() || !is_plain_utf8(name)) {
        faults.add(origin, fmt::format("a {} needs a name, in UTF-8 and without control characters", kind));
    } else if (!is_new) {
        const int line = first->second.line();
        faults.add(origin, fmt::format("duplicate name {}: it is already used{}; names must be unique", in_quotes(name),
                                       line > 0 ? fmt::format(" on line {}", line) : ""));
    }
    if (problem) {
        faults.add(origin, fmt::format("{} {}: {}", kind, in_quotes(name), *problem));
    }
    draft.vertices += vertices;
    if (draft.names.size() > limits::solids || draft.vertices > limits::vertices) {
        faults.add(origin, fmt::format("the scene has more than {} solids or {} vertices, which are the limits",
                                       limits::solids, limits::vertices));
        faults.throw_if_any();
    }
    return faults.count() == before;
}

} // namespace

void admit(SceneDraft& draft, Plane plane, const Origin& origin, Faults& faults) {
    if (enrol(draft, "plane", plane.name, vertices_of(plane.footprint), prism_problem(plane), origin, faults)) {
        draft.scene.planes.push_back(std::move(plane));
    } else {
        const Box box = bounds(plane.footprint.outline);
        const bool has_extent = box.min_x < box.max_x && box.min_y < box.max_y;
        draft.lost.push_back({plane.top, has_extent ? std::optional(box) : std::nullopt});
    }
}

void admit(SceneDraft& draft, Ramp ramp, const Origin& origin, Faults& faults) {
    if (enrol(draft, "ramp", ramp.name, 4, ramp_problem(ramp), origin, faults)) {
        draft.scene.ramps.push_back(std::move(ramp));
    } else {
        draft.lost.push_back({.bounds = bounds(Segment{xy(ramp.from), xy(ramp.to)}).grown(std::abs(ramp.width)),
                              .kind = SolidKind::ramp});
    }
}

void admit(SceneDraft& draft, Obstacle obstacle, const Origin& origin, Faults& faults) {
    ShapeProblem problem = prism_problem(obstacle);
    if (!problem && obstacle.mesh) {
        problem = mesh_problem(*obstacle.mesh);
    }
    if (enrol(draft, "obstacle", obstacle.name, vertices_of(obstacle.footprint), problem, origin, faults)) {
        draft.scene.obstacles.push_back(std::move(obstacle));
    }
}

void admit(SceneDraft& draft, Block block, GivenPosition spot, Faults& faults) {
    if (enrol(draft, "block", block.name, block.outline.size(), block_problem(block), spot.origin, faults)) {
        draft.scene.blocks.push_back(std::move(block));
        draft.blocks.push_back(std::move(spot));
    } else {
        draft.lost.push_back({.kind = SolidKind::block});
    }
}

} // namespace bridge3d
