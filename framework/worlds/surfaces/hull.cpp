#include "worlds/surfaces/hull.hpp"

#include <Eigen/Geometry>

#include <set>

namespace bridge3d::surfaces {
namespace {

struct HullFace {
    std::array<std::uint32_t, 3> corners;
    Vec3 normal;
    std::vector<std::uint32_t> outside; ///< The points that are over it, the farthest last.
    double farthest = 0;
};

/// Quickhull, which adds the farthest point of all each time.
class HullBuilder {
public:
    explicit HullBuilder(const std::vector<Vec3>& points) : points_(points) {}

    Mesh build() {
        constexpr int most_corners = 1'000;
        if (!start()) {
            return {};
        }
        for (int corners = 0; corners < most_corners; ++corners) {
            const auto face = std::max_element(faces_.begin(), faces_.end(),
                                               [](const auto& a, const auto& b) { return a.farthest < b.farthest; });
            if (face == faces_.end() || face->outside.empty()) {
                break;
            }
            add_corner(face->outside.back());
        }
        Mesh hull;
        for (const HullFace& face : faces_) {
            const auto first = static_cast<std::uint32_t>(hull.vertices.size());
            for (const std::uint32_t corner : face.corners) {
                hull.vertices.push_back(points_[corner]);
            }
            hull.triangles.push_back({first, first + 1, first + 2});
        }
        return hull;
    }

private:
    template <class Measure> [[nodiscard]] std::uint32_t farthest_by(const Measure& measure) const {
        const auto found = std::max_element(points_.begin(), points_.end(),
                                            [&](const Vec3& a, const Vec3& b) { return measure(a) < measure(b); });
        return static_cast<std::uint32_t>(found - points_.begin());
    }

    [[nodiscard]] double height_over(const HullFace& face, std::uint32_t point) const {
        return face.normal.dot(points_[point] - points_[face.corners[0]]);
    }

    void add_face(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        faces_.push_back({{a, b, c}, (points_[b] - points_[a]).cross(points_[c] - points_[a]).normalized()});
    }

    void assign(std::uint32_t point, std::size_t first_face) {
        for (std::size_t i = first_face; i < faces_.size(); ++i) {
            HullFace& face = faces_[i];
            if (const double height = height_over(face, point); height > flat_) {
                face.outside.push_back(point);
                if (height <= face.farthest) {
                    std::swap(face.outside.back(), face.outside[face.outside.size() - 2]);
                }
                face.farthest = std::max(face.farthest, height);
                return;
            }
        }
    }

    bool start() {
        if (points_.size() < 4) {
            return false;
        }
        const std::uint32_t a = farthest_by([&](const Vec3& at) { return (at - points_[0]).squaredNorm(); });
        const Vec3& first = points_[a];
        std::uint32_t b = farthest_by([&](const Vec3& at) { return (at - first).squaredNorm(); });
        const Vec3 along = points_[b] - first;
        std::uint32_t c = farthest_by([&](const Vec3& at) { return along.cross(at - first).squaredNorm(); });
        const Vec3 normal = along.cross(points_[c] - first).normalized();
        const std::uint32_t d = farthest_by([&](const Vec3& at) { return std::abs(normal.dot(at - first)); });
        flat_ = 1e-7 * along.norm();
        const double height = normal.dot(points_[d] - first);
        if (!(std::abs(height) > 10 * flat_)) {
            return false;
        }
        if (height > 0) {
            std::swap(b, c);
        }
        add_face(a, b, c);
        add_face(b, a, d);
        add_face(c, b, d);
        add_face(a, c, d);
        for (std::uint32_t point = 0; point < points_.size(); ++point) {
            assign(point, 0);
        }
        return true;
    }

    void add_corner(std::uint32_t point) {
        std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
        std::vector<std::uint32_t> orphans;
        std::erase_if(faces_, [&](const HullFace& face) {
            const bool is_seen = height_over(face, point) > flat_ / 100;
            for (std::size_t i = 0; i < 3 && is_seen; ++i) {
                edges.emplace(face.corners[i], face.corners[(i + 1) % 3]);
            }
            if (is_seen) {
                orphans.insert(orphans.end(), face.outside.begin(), face.outside.end());
            }
            return is_seen;
        });
        const std::size_t first_new = faces_.size();
        for (const auto& [from, to] : edges) {
            if (!edges.contains({to, from})) {
                add_face(from, to, point);
            }
        }
        for (const std::uint32_t orphan : orphans) {
            assign(orphan, first_new);
        }
    }

    const std::vector<Vec3>& points_;
    std::vector<HullFace> faces_;
    double flat_ = 0;
};

} // namespace

Mesh hull_of(const std::vector<Vec3>& points) { return HullBuilder(points).build(); }

Vec3 normal_of(const Mesh& mesh, const std::array<std::uint32_t, 3>& triangle) {
    const Vec3& first = mesh.vertices[triangle[0]];
    return (mesh.vertices[triangle[1]] - first).cross(mesh.vertices[triangle[2]] - first);
}

double enclosed_volume(const Mesh& mesh) {
    double volume = 0;
    for (const auto& triangle : mesh.triangles) {
        volume += normal_of(mesh, triangle).dot(mesh.vertices[triangle[0]] - mesh.vertices.front()) / 6;
    }
    return volume;
}

} // namespace bridge3d::surfaces
