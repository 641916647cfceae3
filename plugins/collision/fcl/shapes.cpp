#include "shapes.hpp"

#include <bridge3d/toolkit.hpp>

#include <fcl/geometry/bvh/BVH_model.h>
#include <fcl/narrowphase/collision.h>

namespace bridge3d::fcl_plugin {
namespace {

fcl::Transform3d frame(const Vec3& at, double yaw = 0) {
    return Eigen::Translation3d(at) * Eigen::AngleAxisd(yaw, Vec3::UnitZ());
}

/// The convex hull of the points. FCL needs no faces to answer whether it collides.
std::shared_ptr<const fcl::CollisionGeometryd> hull_of(std::vector<Vec3> points) {
    return std::make_shared<fcl::Convexd>(std::make_shared<const std::vector<Vec3>>(std::move(points)), 0,
                                          std::make_shared<const std::vector<int>>());
}

Shape swept_prism(const Part& part, const Pose& from, const Pose& to, double bulge, double bottom, double top) {
    std::vector<Vec2> corners;
    for (const Pose& pose : {from, to}) {
        for (const Vec2& corner : part.outline) {
            const Vec2 turned = rotated(corner, pose.yaw);
            corners.emplace_back(xy(pose.at - from.at) + turned);
            if (bulge > 0) {
                corners.emplace_back(corners.back() + bulge * turned);
            }
        }
    }
    std::vector<Vec3> points;
    for (const Vec2& corner : convex_hull(std::move(corners))) {
        points.push_back(with_z(corner, bottom));
        points.push_back(with_z(corner, top));
    }
    return {hull_of(std::move(points))};
}

std::shared_ptr<const fcl::CollisionGeometryd> bvh_of(const Mesh& mesh, const Vec3& origin) {
    std::vector<Vec3> vertices;
    vertices.reserve(mesh.vertices.size());
    for (const Vec3& vertex : mesh.vertices) {
        vertices.emplace_back(vertex - origin);
    }
    std::vector<fcl::Triangle> triangles;
    triangles.reserve(mesh.triangles.size());
    for (const auto& [a, b, c] : mesh.triangles) {
        triangles.emplace_back(a, b, c);
    }
    auto model = std::make_shared<fcl::BVHModel<fcl::OBBRSSd>>();
    model->beginModel();
    model->addSubModel(vertices, triangles);
    model->endModel();
    return model;
}

} // namespace

std::vector<Shape> swept_shapes(const Part& part, const Pose& from, const Pose& to) {
    // A point that turns strays from its chord by at most this share of its distance from the axis.
    const double bulge = (to.yaw - from.yaw) * (to.yaw - from.yaw) / 8;
    // The body may touch a solid, and to FCL touching is a collision.
    const double bottom = std::min(0.0, to.at.z() - from.at.z()) + part.bottom + tolerance;
    const double top = std::max(0.0, to.at.z() - from.at.z()) + part.top - tolerance;
    if (part.form == Form::prism) {
        return {swept_prism(part, from, to, bulge, bottom, top)};
    }
    const double radius = part.radius + (bulge * part.outline.front().norm()) - (tolerance / 2);
    const Vec2 first = rotated(part.outline.front(), from.yaw);
    const Vec2 last = xy(to.at - from.at) + rotated(part.outline.front(), to.yaw);
    const Vec3 middle = with_z((first + last) / 2, (bottom + top) / 2);
    if (part.form == Form::sphere) {
        const Vec3 along = with_z(last - first, to.at.z() - from.at.z());
        fcl::Transform3d pose = frame(middle);
        if (along.norm() > 0) {
            const Vec3 side = along.unitOrthogonal();
            pose.linear() << side, along.normalized().cross(side), along.normalized();
        }
        return {{std::make_shared<fcl::Capsuled>(radius, along.norm()), pose}};
    }
    const auto cylinder = std::make_shared<fcl::Cylinderd>(radius, top - bottom);
    std::vector<Shape> shapes{{cylinder, frame(with_z(last, middle.z()))}};
    if (const Vec2 along = last - first; along.norm() > 0) {
        shapes.push_back({std::make_shared<fcl::Boxd>(along.norm(), 2 * radius, top - bottom),
                          frame(middle, std::atan2(along.y(), along.x()))});
        shapes.push_back({cylinder, frame(with_z(first, middle.z()))});
    }
    return shapes;
}

SolidShape::SolidShape(const World& world, const Solid& solid, double floor)
    : block_(world.block_of(solid.id)), origin_(with_z(solid.centre, solid.top)), height_(solid.top - solid.bottom) {
    if (const Obstacle* obstacle = world.obstacle(solid.id)) {
        mesh_ = obstacle->mesh;
    }
    if (mesh_) {
        pieces_.push_back({bvh_of(*mesh_, origin_), solid.bounds});
        return;
    }
    // A block is kept in its own frame, so that it serves at every pose.
    const Solid own = block_ ? world.posed(*block_, {.up = world.pose(*block_).up}) : solid;
    const Vec3 origin = block_ ? Vec3::Zero() : origin_;
    for (const Ring& piece : convex_pieces(own.footprint)) {
        std::vector<Vec3> points;
        for (const Vec2& corner : piece) {
            points.emplace_back(with_z(corner, block_ ? 0 : std::max(own.bottom, floor)) - origin);
            points.emplace_back(stance_at(own, corner).at - origin);
        }
        pieces_.push_back(
            {hull_of(std::move(points)), block_ ? Box{-unlimited, -unlimited, unlimited, unlimited} : bounds(piece)});
    }
}

bool SolidShape::touches(const World& world, const std::vector<Shape>& shapes, const Vec3& origin,
                         const Box& box) const {
    const Pose own = block_ ? world.pose(*block_) : Pose{origin_};
    const fcl::Transform3d pose = frame(own.at - origin, own.yaw);
    fcl::CollisionRequestd request;
    request.gjk_tolerance = tolerance / 1000;
    return std::ranges::any_of(pieces_, [&](const Piece& piece) {
        return piece.bounds.overlaps(box) && std::ranges::any_of(shapes, [&](const Shape& shape) {
                   fcl::CollisionResultd result;
                   return fcl::collide(piece.geometry.get(), pose, shape.geometry.get(), shape.pose, request, result) >
                          0;
               });
    });
}

bool SolidShape::encloses(const Vec3& point) const {
    if (!mesh_) {
        return false;
    }
    // FCL finds the triangles near the vertical line through the point. The mesh must wind round it both above and
    // below, so that a roof alone encloses nothing.
    const fcl::Boxd line(axis_radius, axis_radius, 2 * height_);
    fcl::CollisionResultd near;
    fcl::collide<double>(pieces_.front().geometry.get(), frame(origin_ - point), &line, frame(Vec3::Zero()),
                         fcl::CollisionRequestd(mesh_->triangles.size()), near);
    int above = 0;
    int below = 0;
    for (std::size_t contact = 0; contact < near.numContacts(); ++contact) {
        const auto& [i, j, k] = mesh_->triangles[near.getContact(contact).b1];
        const Vec3 a = mesh_->vertices[i] - point;
        const Vec3 b = mesh_->vertices[j] - point;
        const Vec3 c = mesh_->vertices[k] - point;
        if (contains(Ring{xy(a), xy(b), xy(c)}, Vec2::Zero())) {
            const Vec3 normal = (b - a).cross(c - a);
            (normal.dot(a) * normal.z() > 0 ? above : below) += normal.z() > 0 ? 1 : -1;
        }
    }
    return above != 0 && below != 0;
}

} // namespace bridge3d::fcl_plugin
