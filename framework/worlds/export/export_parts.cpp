#include "worlds/export/export_parts.hpp"

#include "files/io/robot_fields.hpp"
#include "files/io/text.hpp"

#include <array>
#include <cmath>
#include <map>
#include <set>

namespace bridge3d::importers {
namespace {

/// `world`, names between double underscores, and `::` are reserved. A changed name is made unique.
std::string allowed_name(std::string name, const World& world, std::set<std::string>& taken) {
    const std::string original = name;
    name = trimmed(name);
    for (std::size_t colons = 0; (colons = name.find("::", colons)) != std::string::npos;) {
        name.replace(colons, 2, ".");
    }
    name = name == "world" || name.starts_with("__") ? "solid-" + name : name;
    while ((name != original && world.find(name)) || !taken.insert(name).second) {
        name += '+';
    }
    return name;
}

bool is_rectangle(const Polygon& polygon) {
    const Ring& ring = polygon.outline;
    return ring.size() == 4 && polygon.holes.empty() &&
           ((ring[0] + ring[2]) - (ring[1] + ring[3])).norm() < tolerance / 10 &&
           std::abs((ring[0] - ring[2]).norm() - (ring[1] - ring[3]).norm()) < tolerance / 10;
}

Part prism_part(const Solid& solid, double bottom, double yaw) {
    Part part{.at = with_z(solid.centre, (solid.top + bottom) / 2), .height = solid.top - bottom};
    const Ring& outline = solid.footprint.outline;
    if (is_rectangle(solid.footprint)) {
        // Of its four edges, the one that runs most nearly along `yaw`.
        Vec2 along = Vec2::Zero();
        for_each_edge(outline, [&, heading = rotated(Vec2::UnitX(), yaw)](const Segment& edge) {
            along =
                (edge.b - edge.a).normalized().dot(heading) > along.normalized().dot(heading) ? edge.b - edge.a : along;
        });
        yaw = std::atan2(along.y(), along.x());
        part.box = Vec3(along.norm(), area(solid.footprint) / along.norm(), part.height);
    }
    const auto own = [&](const Ring& ring) {
        return transformed(transformed(ring, -solid.centre, 0), Vec2::Zero(), -yaw);
    };
    part.roll_pitch_yaw.z() = yaw;
    part.section.outline = own(outline);
    for (const Ring& hole : solid.footprint.holes) {
        part.section.holes.push_back(own(hole));
    }
    return part;
}

Part slab_part(const Ramp& ramp) {
    constexpr double thickness_share = 0.02;
    const Vec3 along = ramp.to - ramp.from;
    const double run = xy(along).norm();
    const Vec3 turn(0, -std::atan2(along.z(), run), std::atan2(along.y(), along.x()));
    const double thickness = thickness_share * run;
    return {.at = (ramp.from + ramp.to) / 2 - turn_by(turn).col(2) * thickness / 2,
            .roll_pitch_yaw = turn,
            .section = {rectangle(along.norm(), ramp.width)},
            .height = thickness,
            .box = Vec3(along.norm(), ramp.width, thickness)};
}

/// The x of each corner, with those that are all but equal made equal, so that no piece is a sliver.
std::vector<double> cuts_of(const Polygon& polygon) {
    std::vector<double> cuts;
    for_each_edge(polygon, [&](const Segment& edge) { cuts.push_back(edge.a.x()); });
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end(), [](double a, double b) { return b - a < tolerance / 4; }),
               cuts.end());
    return cuts;
}

} // namespace

std::vector<Part> parts_of(const Scene& scene) {
    const World world(scene);
    double lowest = unlimited;
    for (std::size_t id = 0; id < world.solid_count(); ++id) {
        const Solid& solid = world.solid(SolidId(id));
        lowest = std::min({lowest, solid.lowest_top, solid.bottom == -unlimited ? unlimited : solid.bottom});
    }
    const double underground = lowest - (scene.robot.height / 4);
    std::vector<Part> parts;
    std::set<std::string> taken;
    for (std::size_t id = 0; id < world.solid_count(); ++id) {
        const Solid& solid = world.solid(SolidId(id));
        const auto block = world.block_of(solid.id);
        Part& part =
            parts.emplace_back(solid.kind == SolidKind::ramp ? slab_part(scene.ramps[id - scene.planes.size()])
                                                             : prism_part(solid, std::max(solid.bottom, underground),
                                                                          block ? world.pose(*block).yaw : 0));
        part.name = allowed_name(world.name(solid.id), world, taken);
        part.kind = solid.kind;
        if (block) {
            const double mass = scene.blocks[block->index()].mass;
            part.mass = mass > tolerance ? mass : std::clamp(scene.robot.payload, tolerance, 1.0);
        } else if (solid.kind == SolidKind::obstacle) {
            part.mesh = scene.obstacles[id - scene.planes.size() - scene.ramps.size()].source;
        }
    }
    return parts;
}

// Cut along x at every corner. Between two cuts the edges pair up from below into trapezoids, and a trapezoid goes on
// for as long as its two edges do.
std::vector<Ring> convex_pieces(const Polygon& polygon) {
    if (Ring hull = convex_hull(polygon.outline); polygon.holes.empty() && hull.size() == polygon.outline.size()) {
        return {std::move(hull)};
    }
    const std::vector<double> cuts = cuts_of(polygon);
    const auto on_cut = [&](const Vec2& point) {
        return Vec2(*(std::upper_bound(cuts.begin(), cuts.end(), point.x()) - 1), point.y());
    };
    std::vector<Segment> edges;
    for_each_edge(polygon, [&](const Segment& edge) { edges.push_back({on_cut(edge.a), on_cut(edge.b)}); });
    const auto at = [](const Segment* edge, double x) {
        return Vec2(x, std::lerp(edge->a.y(), edge->b.y(), (x - edge->a.x()) / (edge->b.x() - edge->a.x())));
    };
    std::vector<Ring> pieces;
    std::map<std::pair<const Segment*, const Segment*>, std::size_t> piece_between;
    for (std::size_t cut = 1; cut < cuts.size(); ++cut) {
        const double left = cuts[cut - 1];
        const double right = cuts[cut];
        std::vector<const Segment*> crossing;
        for (const Segment& edge : edges) {
            if (bounds(edge).min_x <= left && right <= bounds(edge).max_x) {
                crossing.push_back(&edge);
            }
        }
        std::sort(crossing.begin(), crossing.end(),
                  [&, middle = (left + right) / 2](const Segment* a, const Segment* b) {
                      return at(a, middle).y() < at(b, middle).y();
                  });
        for (std::size_t i = 0; i + 1 < crossing.size(); i += 2) {
            const auto [entry, is_new] = piece_between.try_emplace({crossing[i], crossing[i + 1]}, pieces.size());
            if (is_new || pieces[entry->second].back().x() != left) {
                entry->second = pieces.size();
                pieces.push_back({at(crossing[i + 1], left), at(crossing[i], left)});
            }
            Ring& piece = pieces[entry->second];
            piece.resize(2);
            piece.insert(piece.end(), {at(crossing[i], right), at(crossing[i + 1], right)});
        }
    }
    for (Ring& piece : pieces) {
        piece = convex_hull(std::move(piece));
    }
    std::erase_if(pieces, [](const Ring& piece) { return piece.size() < 3; });
    return pieces;
}

std::vector<XmlAttribute> task_of(const Scene& scene) {
    std::vector<XmlAttribute> task = attributes_of(scene.robot);
    task.push_back({"start", spaced(scene.start)});
    if (scene.start_yaw) {
        task.push_back({"start-yaw-deg", spaced({*scene.start_yaw / radians_per_degree})});
    }
    task.push_back({"goal", spaced(scene.goal.at)});
    task.push_back({"goal-radius", spaced({scene.goal.radius})});
    return task;
}

std::string colour_of(SolidKind kind) {
    constexpr std::array colours{"0.72 0.75 0.78 1", "0.6 0.68 0.76 1", "0.45 0.45 0.5 1", "0.9 0.55 0.2 1"};
    return colours.at(static_cast<std::size_t>(kind));
}

std::string spaced(std::initializer_list<double> numbers) {
    constexpr int decimals = 10;
    std::string text;
    for (const double number : numbers) {
        text += (text.empty() ? "" : " ") + rounded(number, decimals);
    }
    return text;
}

std::string spaced(const Vec3& numbers) { return spaced({numbers.x(), numbers.y(), numbers.z()}); }

} // namespace bridge3d::importers
