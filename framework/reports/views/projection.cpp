#include "reports/views/projection.hpp"

#include <bridge3d/booleans.hpp>

#include <cmath>

namespace bridge3d {
namespace {

/// Eigen's own is in a header that nothing else here needs.
Vec3 cross_product(const Vec3& a, const Vec3& b) {
    return {(a.y() * b.z()) - (a.z() * b.y()), (a.z() * b.x()) - (a.x() * b.z()), cross(xy(a), xy(b))};
}

Vec3 top_normal(const Solid& solid) { return with_z(-solid.gradient, 1).normalized(); }

/// The part of `other` that is nearer than the plane of `face`.
Polygon part_in_front(const Face& other, const Face& face, bool wins_ties) {
    constexpr double same_depth = 1e-3;
    const Vec2 slope = other.depth_slope - face.depth_slope;
    const double offset = other.depth_offset - face.depth_offset;
    if (slope.norm() < 1e-9) {
        return offset > (wins_ties ? -same_depth : same_depth) ? other.shape : Polygon{};
    }
    const Vec2 crossing = -offset * slope / slope.squaredNorm();
    Polygon part{clipped(other.shape.outline, crossing, slope)};
    for (const Ring& hole : other.shape.holes) {
        if (Ring kept = clipped(hole, crossing, slope); kept.size() >= 3) {
            part.holes.push_back(std::move(kept));
        }
    }
    return part;
}

} // namespace

Projection::Projection(const Vec3& eye, const std::vector<Vec3>& frame, const Box& picture)
    : eye_(eye), right_(with_z(left_of(xy(eye)).normalized(), 0)), down_(cross_product(right_, eye)),
      origin_(frame.front()) {
    Box seen;
    for (const Vec3& point : frame) {
        seen.include((*this)(point));
    }
    scale_ = std::min((picture.max_x - picture.min_x) / std::max(seen.max_x - seen.min_x, tolerance),
                      (picture.max_y - picture.min_y) / std::max(seen.max_y - seen.min_y, tolerance));
    const auto middle = [](const Box& box) { return Vec2((box.min_x + box.max_x) / 2, (box.min_y + box.max_y) / 2); };
    shift_ = middle(picture) - (scale_ * middle(seen));
}

Vec2 Projection::operator()(const Vec3& point) const { return shift_ + (scale_ * xy(turned(point - origin_))); }

Vec3 Projection::turned(const Vec3& direction) const {
    return {right_.dot(direction), down_.dot(direction), eye_.dot(direction)};
}

void Faces::add(Face face, const Vec3& point, const Vec3& normal) {
    const Vec3 facing = project_.turned(normal);
    face.bounds = bounds(face.shape.outline);
    if (facing.z() < 1e-4 || !face.bounds.overlaps(picture_)) {
        return;
    }
    face.shape = normalized(std::move(face.shape));
    if (face.shape.outline.size() < 3) {
        return;
    }
    face.depth_slope = -xy(facing) / facing.z();
    face.depth_offset = project_.depth(point) - face.depth_slope.dot(project_(point));
    // Light falls from above and from the left.
    const double shade = (1 - std::abs(normal.z())) * (0.24 + (0.13 * facing.x()));
    face.colour = mixed(face.colour, palette::ink, shade);
    faces_.push_back(std::move(face));
}

Polygon Faces::top_shape(const Solid& solid, const Polygon& area) const {
    Polygon shape = area;
    const auto project = [&](Ring& ring) {
        for (Vec2& point : ring) {
            point = project_(with_z(point, solid.height_at(point)));
        }
    };
    project(shape.outline);
    std::for_each(shape.holes.begin(), shape.holes.end(), project);
    return shape;
}

void Faces::add_prism(const Solid& solid, double floor, Colour sides, Colour top) {
    const double bottom = std::max(solid.bottom, floor);
    const bool is_round = solid.footprint.outline.size() >= 16;
    for_each_edge(solid.footprint, [&](const Segment& edge) {
        const Ring corners{project_(with_z(edge.a, bottom)), project_(with_z(edge.b, bottom)),
                           project_(with_z(edge.b, solid.height_at(edge.b))),
                           project_(with_z(edge.a, solid.height_at(edge.a)))};
        add({.shape = {corners}, .colour = sides, .outlined = !is_round}, with_z(edge.a, bottom),
            with_z(left_of(edge.a - edge.b).normalized(), 0));
    });
    add({.shape = top_shape(solid, solid.footprint), .colour = top, .top_of = solid.id}, top_of(solid),
        top_normal(solid));
}

void Faces::add_paint(const Solid& solid, const Polygon& area, Colour colour) {
    add({.shape = top_shape(solid, area), .colour = colour, .top_of = solid.id}, top_of(solid), top_normal(solid));
}

void Faces::add_mesh(const Mesh& mesh, Colour colour) {
    for (const auto& triangle : mesh.triangles) {
        const Vec3& a = mesh.vertices[triangle[0]];
        const Vec3& b = mesh.vertices[triangle[1]];
        const Vec3& c = mesh.vertices[triangle[2]];
        const Vec3 normal = cross_product(b - a, c - a).normalized();
        add({.shape = {{project_(a), project_(b), project_(c)}}, .colour = colour, .outlined = false}, a,
            project_.turned(normal).z() < 0 ? Vec3(-normal) : normal);
    }
}

std::vector<Polygon> Faces::visible_part(std::size_t index) const {
    const Face& face = faces_[index];
    std::vector<Polygon> cuts;
    for (std::size_t i = 0; i < faces_.size(); ++i) {
        if (i != index && faces_[i].bounds.overlaps(face.bounds)) {
            if (Polygon cut = part_in_front(faces_[i], face, i > index); cut.outline.size() >= 3) {
                cuts.push_back(std::move(cut));
            }
        }
    }
    std::vector<Polygon> visible = intersect({rectangle(picture_)}, subtract(face.shape, cuts));
    constexpr double speck = 0.05;
    std::erase_if(visible, [](const Polygon& part) { return area(part) < speck; });
    return visible;
}

} // namespace bridge3d
