#include "roadmap/sampling.hpp"

#include <cmath>

namespace bridge3d::roadmap {
namespace {

class GraphBuilder {
public:
    GraphBuilder(const MotionChecker& bare, const Solid& surface, Random random, double spacing)
        : bare_(bare), surface_(surface), random_(random), spacing_(spacing) {}

    /// One sample in each cell of a grid of about `count` cells, which leaves fewer voids than independent draws.
    void scatter(const Box& box, double count) {
        const Vec2 size(box.max_x - box.min_x, box.max_y - box.min_y);
        const int columns =
            static_cast<int>(std::clamp(std::round(std::sqrt(count * size.x() / size.y())), 1.0, count));
        const int rows = static_cast<int>(std::ceil(count / columns));
        for (int cell = 0; cell < columns * rows; ++cell) {
            const int row = cell / columns;
            const double x = ((cell % columns) + random_.uniform()) / columns;
            const double y = (row + random_.uniform()) / rows;
            add({box.min_x + (x * size.x()), box.min_y + (y * size.y())});
        }
    }

    /// Chains that follow a polygon's edges: inside it if `offset` is positive, else outside.
    void follow(const Polygon& polygon, double offset) {
        follow(polygon.outline, offset);
        for (const Ring& hole : polygon.holes) {
            follow(hole, offset);
        }
    }

    /// Its middle, and its corners if they are few.
    void mark(const Polygon& foothold) {
        constexpr std::size_t most_corners = 32;
        add(interior_point(foothold));
        if (foothold.outline.size() <= most_corners) {
            follow(foothold.outline, 10 * tolerance);
        }
    }

    [[nodiscard]] Graph finish(std::size_t neighbours) { return {std::move(nodes_), std::move(edges_), neighbours}; }

private:
    bool add(const Vec2& point) {
        bare_.check_deadline(++tries_);
        // A block's top is not in the bare world, so its nodes are left to be judged in each world.
        const bool fit =
            contains(surface_.footprint, point) && (surface_.kind == SolidKind::block || bare_.stands(surface_, point));
        if (fit) {
            nodes_.push_back(point);
        }
        return fit;
    }

    void follow(const Ring& ring, double offset) {
        const auto first = static_cast<Node>(nodes_.size());
        for (const Vec2& point : chain_beside(ring, offset, spacing_, random_)) {
            add(point);
        }
        const auto end = static_cast<Node>(nodes_.size());
        for (Node node = first; node < end && end - first > 1; ++node) {
            edges_.push_back({node, node + 1 == end ? first : node + 1});
        }
    }

    const MotionChecker& bare_;
    const Solid& surface_;
    Random random_;
    double spacing_;
    std::size_t tries_ = 0;
    std::vector<Vec2> nodes_;
    std::vector<Edge> edges_;
};

} // namespace

std::vector<Vec2> chain_beside(const Ring& ring, double offset, double spacing, Random& random) {
    constexpr double most_on_an_edge = 1000;
    std::vector<Vec2> chain;
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const Vec2& corner = ring[i];
        const Vec2 edge = ring[(i + 1) % ring.size()] - corner;
        const Vec2 in = (corner - ring[(i + ring.size() - 1) % ring.size()]).normalized();
        const Vec2 out = edge.normalized();
        const bool goes_round_a_spike = in.dot(out) < -0.1 && cross(in, out) * offset < 0;
        if (goes_round_a_spike) {
            chain.emplace_back(corner + offset * left_of(in) + std::abs(offset) * in);
            chain.emplace_back(corner + offset * left_of(out) - std::abs(offset) * out);
        } else {
            chain.emplace_back(corner + offset * left_of(in + out) / std::max(1 + in.dot(out), 1e-3));
        }
        const int count = static_cast<int>(std::min(edge.norm() / spacing, most_on_an_edge));
        for (int k = 0; k < count; ++k) {
            chain.emplace_back(corner + edge * (k + random.uniform(0.25, 0.75)) / count + offset * left_of(out));
        }
    }
    return chain;
}

Graph sample_graph(const MotionChecker& bare, const Solid& surface, const Sampling& sampling,
                   const std::vector<Polygon>& footholds) {
    const double sole = bare.world.robot().foot_radius;
    const Robot& robot = bare.world.robot();
    const Box& box = surface.bounds;
    const double box_area = (box.max_x - box.min_x) * (box.max_y - box.min_y);
    // A block is small, and is sampled anew at every pose that the search tries.
    const std::size_t share = surface.kind == SolidKind::block ? (sampling.samples + 7) / 8 : sampling.samples;
    const auto count = static_cast<double>(share << sampling.level);
    const double pad = sampling.pad(robot);

    GraphBuilder builder(bare, surface, sampling.random_for(surface.id, surface.id), 1.5 * std::sqrt(box_area / count));
    builder.scatter(box, count * std::min(box_area / std::max(area(surface.footprint), tolerance), 8.0));
    builder.follow(surface.footprint, pad);
    if (sole > 0) {
        builder.follow(surface.footprint, sole + pad);
    }
    for (const Polygon& foothold : footholds) {
        builder.mark(foothold);
    }
    for (const Solid* solid : bare.world.near(box.grown(sampling.body_radius))) {
        if (solid->id == surface.id || solid->top <= surface.lowest_top + tolerance) {
            continue;
        }
        builder.follow(solid->footprint, -(std::max(sampling.body_radius, sole) + pad));
        if (solid->kind == SolidKind::obstacle) {
            // Its true shape may have ways through it that its footprint does not show.
            builder.scatter(solid->bounds.grown(sampling.body_radius + pad), count);
        }
    }
    return builder.finish(6 + sampling.level);
}

} // namespace bridge3d::roadmap
