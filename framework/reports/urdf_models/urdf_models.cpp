// Writes the `Urdf` of reports/views/page/animation.d.ts.
#include "reports/urdf_models/urdf_models.hpp"

#include "files/io/text.hpp"
#include "planner/validation/team_state.hpp"
#include "worlds/robots/anatomy.hpp"

#include <boost/algorithm/string/split.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace bridge3d::urdf_models {
namespace {

using robots::Link;

std::vector<std::string> items_of(const Settings& settings, const char* name, char separator) {
    std::vector<std::string> items;
    boost::split(items, settings.has(name) ? settings.text(name) : "",
                 [&](char letter) { return letter == separator; });
    std::erase_if(items, [](const std::string& item) { return io::trimmed(item).empty(); });
    return items;
}

/// Vertex clustering: the vertices in each cube of a grid become one.
Mesh coarsened(const Mesh& mesh, double cell) {
    std::map<std::array<long, 3>, std::uint32_t> clusters;
    std::vector<std::uint32_t> cluster_of;
    std::vector<double> counts;
    Mesh coarse;
    for (const Vec3& vertex : mesh.vertices) {
        const std::array cube{std::lround(vertex.x() / cell), std::lround(vertex.y() / cell),
                              std::lround(vertex.z() / cell)};
        const auto [cluster, is_new] = clusters.try_emplace(cube, coarse.vertices.size());
        if (is_new) {
            coarse.vertices.push_back(vertex);
            counts.push_back(0);
        }
        const std::uint32_t index = cluster_of.emplace_back(cluster->second);
        coarse.vertices[index] += (vertex - coarse.vertices[index]) / ++counts[index];
    }
    // The page draws both sides of a triangle, so the order of its corners is free.
    std::set<std::array<std::uint32_t, 3>> triangles;
    for (const auto& [a, b, c] : mesh.triangles) {
        std::array triangle{cluster_of[a], cluster_of[b], cluster_of[c]};
        std::ranges::sort(triangle);
        if (std::ranges::adjacent_find(triangle) == triangle.end()) {
            triangles.insert(triangle);
        }
    }
    coarse.triangles.assign(triangles.begin(), triangles.end());
    return coarse;
}

Mesh look_of(const robots::Urdf& urdf, const Link& link, double height) {
    Mesh mesh;
    try {
        mesh = urdf.mesh_of(link, link.visuals);
    } catch (const InputError&) {
        mesh = urdf.mesh_of(link, link.collisions);
    }
    constexpr std::size_t few = 300;
    return mesh.triangles.size() > few ? coarsened(mesh, height / 100) : mesh;
}

template <class Numbers> std::string json_numbers(const Numbers& numbers) {
    return fmt::format("[{:.5f}]", fmt::join(numbers.begin(), numbers.end(), ","));
}

std::string link_json(const Link& link, const robots::Transform& origin, const Mesh& mesh) {
    const robots::Joint& joint = link.joint;
    std::vector<long> corners;
    std::vector<std::uint32_t> triangles;
    for (const Vec3& vertex : mesh.vertices) {
        std::ranges::transform(vertex, std::back_inserter(corners),
                               [](double metres) { return std::lround(1e4 * metres); });
    }
    for (const auto& triangle : mesh.triangles) {
        triangles.insert(triangles.end(), triangle.begin(), triangle.end());
    }
    return fmt::format(R"({{"parent":{},"at":{},"turn":{},"axis":{},"slides":{},"value":{},"lower":{},"upper":{},)"
                       R"("corners":[{}],"triangles":[{}]}})",
                       link.parent, json_numbers(Vec3(origin.translation())),
                       json_numbers(Eigen::Quaterniond(origin.linear()).coeffs()),
                       json_numbers(joint.moves() ? joint.axis : Vec3::UnitX()),
                       joint.kind == robots::Joint::Kind::prismatic, joint.value, joint.lower, joint.upper,
                       fmt::join(corners, ","), fmt::join(triangles, ","));
}

std::string model_json(const Settings& settings) {
    robots::Urdf urdf = robots::read_urdf(settings.text("file"), items_of(settings, "model-path", ':'));
    std::vector<io::XmlAttribute> pose;
    for (const std::string& item : items_of(settings, "pose", ',')) {
        const std::size_t equals = std::min(item.rfind('='), item.size() - 1);
        pose.push_back(
            {std::string(io::trimmed(item.substr(0, equals))), item.substr(equals + 1), io::Origin("its pose")});
    }
    urdf.pose(pose);
    const robots::Anatomy anatomy =
        robots::anatomy_of(urdf, settings.has("hand") ? std::optional(settings.text("hand")) : std::nullopt);
    const std::vector<robots::Transform> frames = robots::frames_of(urdf.links, anatomy.base);
    const double size = robots::box_around(robots::corners_of(urdf.links, frames, 0, frames.size())).sizes().maxCoeff();

    std::vector<std::string> links;
    for (const Link& link : urdf.links) {
        links.push_back(link_json(link, links.empty() ? anatomy.base : link.joint.origin, look_of(urdf, link, size)));
    }
    std::vector<std::string> legs;
    double hips = 0;
    for (const robots::Leg& leg : anatomy.legs) {
        legs.push_back(fmt::format(R"({{"chain":[{}],"foot":{},"rest":{}}})", fmt::join(leg.chain, ","), leg.foot,
                                   json_numbers(leg.contact)));
        hips = frames[leg.chain.front()].translation().z();
    }
    return fmt::format(R"({{"links":[{}],"legs":[{}],"hips":{},"arm":[{}]}})", fmt::join(links, ","),
                       fmt::join(legs, ","), hips,
                       fmt::join(anatomy.arms.empty() ? robots::Chain() : anatomy.arms.front(), ","));
}

} // namespace

std::string to_json(const pipeline::Pipeline& pipeline, const Scene& scene, Log& log) {
    std::vector<std::string> models;
    for (const Member& member : members_of(scene)) {
        const Settings& settings = pipeline.of(member.name).urdf;
        models.emplace_back("null");
        try {
            models.back() = settings.has("file") ? model_json(settings) : "null";
        } catch (const std::runtime_error& error) {
            log.warn(fmt::format("the replay draws a cylinder in place of the <urdf>: {}", error.what()));
        }
    }
    return fmt::format("[{}]", fmt::join(models, ","));
}

} // namespace bridge3d::urdf_models
