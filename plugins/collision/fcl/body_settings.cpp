#include "body_settings.hpp"

#include "mesh_edges.hpp"

#include <Eigen/Geometry>

#include <numbers>

namespace bridge3d::fcl_plugin {
namespace {

/// The edges of an upright prism that is centred on z = 0.
std::vector<Edge> prism_edges(const Ring& outline, double height) {
    std::vector<Edge> edges;
    for_each_edge(outline, [&](const Segment& side) {
        edges.push_back({with_z(side.a, -height / 2), with_z(side.a, height / 2)});
        for (const double z : {-height / 2, height / 2}) {
            edges.push_back({with_z(side.a, z), with_z(side.b, z)});
        }
    });
    return edges;
}

Ring polygon_around_circle(double radius) {
    constexpr int sides = 24;
    constexpr double half_side = std::numbers::pi / sides;
    Ring outline;
    for (int side = 0; side < sides; ++side) {
        outline.push_back(rotated({radius / std::cos(half_side), 0}, ((2 * side) + 1) * half_side));
    }
    return outline;
}

double angle_of(const Settings& item, const char* name) { return item.number(name) * std::numbers::pi / 180; }
bool is_upright(const Settings& item) { return item.number("roll-deg") == 0 && item.number("pitch-deg") == 0; }

/// Turns and shifts a shape as its element says, and bounds it.
std::vector<Part> posed_parts(std::vector<Edge> edges, const Settings& item, int layers) {
    const Eigen::Matrix3d turn = (Eigen::AngleAxisd(angle_of(item, "yaw-deg"), Vec3::UnitZ()) *
                                  Eigen::AngleAxisd(angle_of(item, "pitch-deg"), Vec3::UnitY()) *
                                  Eigen::AngleAxisd(angle_of(item, "roll-deg"), Vec3::UnitX()))
                                     .toRotationMatrix();
    const Vec3 at = item.vector("at");
    for (auto& [a, b] : edges) {
        a = turn * a + at;
        b = turn * b + at;
    }
    return layered_parts(edges, layers);
}

Vec3 positive_vector(const Settings& item, const char* element, const char* name) {
    Vec3 vector = item.vector(name);
    if (vector.minCoeff() < 10 * tolerance) {
        throw SettingError(std::string("the ") + name + " of a <" + element + "> must be three numbers above 0");
    }
    return vector;
}

} // namespace

std::vector<ListDeclaration> declare_parts() {
    const auto length = [](const char* name, const char* help) {
        return Parameter{.name = name, .required = true, .min = axis_radius, .help = help};
    };
    const Parameter centre{.name = "at",
                           .type = ParameterType::vector,
                           .required = true,
                           .help = "Its centre, from the point between the feet: x ahead, y to the left, z up."};
    const auto turned = [](std::vector<Parameter> parameters) {
        parameters.push_back({.name = "roll-deg", .default_value = "0", .help = "Turns it about x, first."});
        parameters.push_back({.name = "pitch-deg", .default_value = "0", .help = "Turns it about y, next."});
        parameters.push_back({.name = "yaw-deg", .default_value = "0", .help = "Turns it about z, last."});
        return parameters;
    };
    using enum ParameterType;
    return {
        {"box",
         turned({{.name = "size", .type = vector, .required = true, .help = "Length, width and height."}, centre}),
         "A part of the body. Listed parts replace the scene's cylinder."},
        {"cylinder", turned({length("radius", "Its radius."), length("height", "Its length, along z."), centre}),
         "A part of the body."},
        {"sphere", {length("radius", "Its radius."), centre}, "A part of the body."},
        {"mesh",
         turned({{.name = "file", .type = path, .required = true, .help = "An STL, OBJ, DAE, PLY or glTF file."},
                 {.name = "scale", .type = vector, .default_value = "1 1 1", .help = "Along the file's axes."},
                 {.name = "at", .type = vector, .default_value = "0 0 0", .help = "Where the file's origin goes."}}),
         "A part of the body."},
    };
}

std::vector<Part> listed_parts(const Settings& settings) {
    const auto layers = static_cast<int>(settings.integer("layers"));
    std::vector<Part> parts;
    const auto add = [&](const char* element, const std::vector<Part>& pieces) {
        if (pieces.empty() || pieces.back().top <= tolerance) {
            throw SettingError(std::string("a <") + element + "> lies wholly below the feet, which are at z = 0");
        }
        parts.insert(parts.end(), pieces.begin(), pieces.end());
    };
    const auto round_part = [](Form form, const Settings& item, double height) {
        const Vec3 at = item.vector("at");
        return Part{form, {xy(at)}, item.number("radius"), at.z() - (height / 2), at.z() + (height / 2)};
    };
    for (const Settings& box : settings.list("box")) {
        const Vec3 size = positive_vector(box, "box", "size");
        // The body may touch a solid, and to FCL touching is a collision.
        const Ring outline = rectangle(size.x() - tolerance, size.y() - tolerance);
        add("box", posed_parts(prism_edges(outline, size.z()), box, is_upright(box) ? 1 : layers));
    }
    for (const Settings& cylinder : settings.list("cylinder")) {
        const double height = cylinder.number("height");
        add("cylinder",
            is_upright(cylinder)
                ? std::vector{round_part(Form::cylinder, cylinder, height)}
                : posed_parts(prism_edges(polygon_around_circle(cylinder.number("radius")), height), cylinder, layers));
    }
    for (const Settings& sphere : settings.list("sphere")) {
        add("sphere", {round_part(Form::sphere, sphere, 2 * sphere.number("radius"))});
    }
    for (const Settings& mesh : settings.list("mesh")) {
        add("mesh", posed_parts(mesh_edges(mesh.text("file"), positive_vector(mesh, "mesh", "scale")), mesh, layers));
    }
    if (!parts.empty()) {
        const auto lower = [](const Part& a, const Part& b) { return a.top < b.top; };
        parts.push_back(axis_part(std::ranges::max_element(parts, lower)->top));
    }
    return parts;
}

} // namespace bridge3d::fcl_plugin
