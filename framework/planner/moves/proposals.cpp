// A block is laid along each edge nearby, and slid to the ends of every stretch that is free.
#include "planner/moves/proposals.hpp"

#include "planner/moves/sliding.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

namespace bridge3d::planner {
namespace {

class Proposer {
public:
    Proposer(const World& world, const PoseQuery& query, Caps& caps, Random& random)
        : world_(world), query_(query), shape_(query.shape), anchors_(query.purpose.anchors), caps_(caps),
          random_(random), may_overhang_(may_overhang(world, query.block)), passage_(passage_in(world)),
          supports_(query.purpose.supports), old_centre_(block_solid(world, query.block).centre),
          goal_(xy(world.scene().goal.at)) {
        caps.trim(caps.sides, sides_);
        for (const Anchor& anchor : anchors_) {
            zone_ = common_part(zone_, bounds(anchor.area->outline).grown(anchor.range + shape_.outer_radius));
            widest_standoff_ = std::max(widest_standoff_, std::min(anchor.range, 2 * anchor.ideal));
            middles_.push_back(centroid(anchor.area->outline));
        }
        std::erase_if(supports_,
                      [&](SolidId id) { return !world_.contains(id) || !world_.solid(id).bounds.overlaps(zone_); });
        if (supports_.size() > caps.supports.most) {
            sort_by(supports_, [&](SolidId id) { return remoteness(world_.solid(id).centre); });
            caps.trim(caps.supports, supports_);
        }
    }

    std::vector<Proposal> fitted() {
        if (query_.purpose.spot) {
            lay_at(*query_.purpose.spot);
        } else if (query_.purpose.spans) {
            lay_across();
        } else {
            std::ranges::for_each(supports_, [&](SolidId id) { lay_on(world_.solid(id)); });
        }
        return std::move(proposals_);
    }

    std::vector<Proposal> at_random() {
        for (const SolidId id : supports_) {
            sample_on(world_.solid(id), 1 + (32 / supports_.size()));
        }
        return std::move(proposals_);
    }

private:
    [[nodiscard]] double remoteness(const Vec2& point) const {
        double sum = (point - query_.near).norm() / 20;
        for (const Anchor& anchor : anchors_) {
            sum += std::abs(distance(*anchor.area, point) - anchor.ideal);
        }
        return sum;
    }

    void propose(const Vec2& centre, double yaw, double base, double cost) {
        if (!zone_.contains(centre)) {
            return;
        }
        const double travel = (centre - query_.near).norm();
        const double nearness = std::min(travel / 50, query_.margin + (travel / 500));
        // A block that serves nothing is to be out of the way.
        const auto closeness = [&](const Vec2& point) {
            return std::max(0.0, shape_.length + passage_ - (centre - point).norm());
        };
        cost += anchors_.empty() ? (travel / 8) + (2 * closeness(old_centre_)) + (2 * closeness(goal_)) : nearness;
        proposals_.push_back({centre, yaw, base, cost});
    }

    void lay_on(const Solid& support) {
        const Box around = common_part(zone_, support.bounds).grown(shape_.length);
        std::vector<Segment> edges = walls_near(world_, around, support.top, support.top + shape_.height);
        const std::size_t walls = edges.size();
        const auto add_edges = [&](const std::vector<Polygon>& parts) {
            for (const Polygon& part : parts) {
                for_each_edge(part, [&](const Segment& edge) {
                    if (bounds(edge).overlaps(around)) {
                        edges.push_back(edge);
                    }
                });
            }
        };
        add_edges(support_polygon(world_, support.id));
        // A wall that only borders on the support is no other line than the support's own edge.
        const auto is_wall_on_it = [&](const Segment& line) {
            return support.kind != SolidKind::block && bounds(line).overlaps(support.bounds.grown(-axis_radius)) &&
                   is_in_range(line) && enters(support.footprint, line, axis_radius);
        };
        std::vector<Segment> lines;
        std::ranges::copy_if(std::span(edges).first(walls), std::back_inserter(lines), is_wall_on_it);
        std::ranges::copy_if(std::span(edges).subspan(walls), std::back_inserter(lines),
                             [&](const Segment& line) { return is_in_range(line); });
        if (support.kind != SolidKind::block) {
            // On a floor of slabs, the block lies across their seams.
            if (may_overhang_ && query_.purpose.supports.size() > 1) {
                edges.resize(walls);
            } else if (const FlushPlanes& floor = flush_planes(world_, support.id); floor.planes.size() > 1) {
                edges.resize(walls);
                add_edges(floor.area);
            }
        }
        if (support.kind == SolidKind::block || area(support.footprint) < 4 * shape_.area) {
            centre_on(support);
        }
        if (lines.size() > caps_.lines.most) {
            sort_by(lines,
                    [&](const Segment& line) { return (nearest_point(line, query_.near) - query_.near).norm(); });
            caps_.trim(caps_.lines, lines);
        }
        for (const Segment& line : lines) {
            lay_along(line, support, edges);
        }
        if (anchors_.empty() && support.kind != SolidKind::block) {
            sample_on(support, 1 + (caps_.random_poses.most / query_.purpose.supports.size()));
        }
    }

    /// On the spot or else round it, as the block is turned now or square to an edge nearby.
    void lay_at(const Goal& spot) {
        std::vector<double> yaws{world_.pose(query_.block).yaw};
        const Box around = bounds(xy(spot.at)).grown(spot.radius + shape_.length);
        for (const Solid* solid : world_.near(around)) {
            for_each_edge(solid->footprint, [&](const Segment& edge) {
                if (bounds(edge).overlaps(around)) {
                    for (const Vec2& side : sides_) {
                        yaws.push_back(yaw_between(side, left_of(edge.b - edge.a)));
                    }
                }
            });
        }
        constexpr int directions = 8;
        for (int index = 0; index <= 2 * directions; ++index) {
            const double away = index == 0 ? 0 : spot.radius * (index > directions ? 0.95 : 0.5);
            const Vec2 centre = xy(spot.at) + rotated({away, 0}, 2 * std::numbers::pi * index / directions);
            double cost = away + ((centre - query_.near).norm() / 100);
            for (const double yaw : yaws) {
                proposals_.push_back({centre, yaw, spot.at.z(), cost += tolerance, false});
            }
        }
    }

    /// Whether a block that lies along the line could be in range of the anchors.
    [[nodiscard]] bool is_in_range(const Segment& line) const {
        return bounds(line).grown(shape_.outer_radius + widest_standoff_ + query_.margin).overlaps(zone_) &&
               std::ranges::all_of(anchors_, [&](const Anchor& anchor) {
                   // Mostly one corner settles it.
                   const double range = anchor.range + shape_.length;
                   const Vec2& corner = anchor.area->outline.front();
                   return (nearest_point(line, corner) - corner).norm() <= range ||
                          distance_within(*anchor.area, line, range) < unlimited;
               });
    }

    void centre_on(const Solid& support) {
        const Ring& outline = support.footprint.outline;
        for (const std::size_t corner : {std::size_t{0}, std::size_t{1}}) {
            for (const Vec2& side : sides_) {
                const double yaw = yaw_between(side, left_of(outline[corner + 1] - outline[corner]));
                propose(support.centre, yaw, support.top, -query_.margin);
            }
        }
        propose(support.centre, world_.pose(query_.block).yaw, support.top, query_.margin);
    }

    void lay_along(const Segment& line, const Solid& support, const std::vector<Segment>& edges) {
        const Vec2 along = (line.b - line.a).normalized();
        const Box beside = bounds(line).grown((1.4 * shape_.length) + widest_standoff_ + query_.margin);
        const auto seen_from_line = [&](const Vec2& point) {
            return Vec2(along.dot(point - line.a), cross(along, point - line.a));
        };
        std::vector<Segment> beside_line;
        for (const Segment& edge : edges) {
            if (!bounds(edge).overlaps(beside)) {
                continue;
            }
            const Segment seen{seen_from_line(edge.a), seen_from_line(edge.b)};
            if (std::max(seen.a.y(), seen.b.y()) >= tolerance) {
                beside_line.push_back(seen);
            }
        }
        std::vector<double> standoffs;
        for (const Anchor& anchor : anchors_) {
            if (anchor.ideal > query_.margin && distance_within(*anchor.area, line, anchor.ideal / 2) < unlimited) {
                const double most = std::min(anchor.range, 2 * anchor.ideal);
                standoffs = {anchor.ideal, anchor.ideal / 2, (anchor.ideal + most) / 2, 0.98 * most};
            }
        }
        for (const Vec2& side : sides_) {
            const double yaw = yaw_between(side, -left_of(along));
            for (const double standoff : standoffs) {
                slide(line, support, beside_line, yaw, standoff);
            }
            // A tight place gets less of a margin, and an exact fit none. Between slanting walls it takes more.
            for (const double standoff : {query_.margin, query_.margin / 4, 0.0, shape_.width / 6, shape_.width / 3}) {
                if (slide(line, support, beside_line, yaw, standoff)) {
                    break;
                }
            }
        }
    }

    [[nodiscard]] bool is_over(const Solid& support, const Vec2& point) const {
        return support.kind == SolidKind::block
                   ? contains(support.footprint, point)
                   : std::ranges::any_of(flush_planes(world_, support.id).area,
                                         [&](const Polygon& part) { return contains(part, point); });
    }

    /// False if the block has no room along the line, which is the x axis of `edges`.
    bool slide(const Segment& line, const Solid& support, const std::vector<Segment>& edges, double yaw,
               double standoff) {
        const double length = (line.b - line.a).norm();
        const Vec2 along = (line.b - line.a) / length;
        const Vec2 inwards = left_of(along);
        Ring hull = transformed(shape_.hull, Vec2::Zero(), yaw);
        const double depth = standoff + extent_of(hull, -inwards);
        const Stretch breadth{-extent_of(hull, -along), extent_of(hull, along)};
        const Vec2 origin = line.a + depth * inwards;
        for (Vec2& corner : hull) {
            corner = Vec2(along.dot(corner), inwards.dot(corner) + depth);
        }
        bool has_room = false;
        for (Stretch free :
             free_stretches({breadth.first - query_.margin, length + breadth.last + query_.margin}, hull, edges)) {
            const double inset = std::min(query_.margin, (free.last - free.first) / 2);
            free = {free.first + inset, std::max(free.first + inset, free.last - inset)};
            if (!may_overhang_ && !is_over(support, origin + along * ((free.first + free.last) / 2))) {
                continue;
            }
            has_room = true;
            const double tightness = 2 * (query_.margin - std::min({inset, standoff, query_.margin}));
            double previous = -unlimited;
            for (const double station : stations(origin, along, length, free)) {
                if (station > previous + (shape_.width / 8)) {
                    previous = station;
                    // The robot lands best where the block lies beside the edge with its whole side.
                    const double jut = std::max({0.0, -breadth.first - station, station + breadth.last - length});
                    propose(origin + station * along, yaw, support.top, tightness + (jut / 4));
                }
            }
        }
        return has_room;
    }

    /// Where along a free stretch the block is tried, in order.
    [[nodiscard]] std::vector<double> stations(const Vec2& origin, const Vec2& along, double length,
                                               Stretch free) const {
        if (free.last - free.first <= shape_.width / 8) {
            return {free.first};
        }
        const double inset = std::min(length / 2, shape_.outer_radius + passage_);
        std::vector<double> found{free.first, free.last, length / 2,
                                  std::clamp(along.dot(query_.near - origin), inset, length - inset)};
        const Vec2 middle = origin + along * ((free.first + free.last) / 2);
        for (std::size_t index = 0; index < anchors_.size() && free.last - free.first > shape_.width / 4; ++index) {
            found.push_back(along.dot(nearest_boundary_point(*anchors_[index].area, middle) - origin));
            found.push_back(along.dot(middles_[index] - origin));
        }
        const int parts = std::min(5, static_cast<int>(std::round((free.last - free.first) / shape_.length)));
        for (int part = 1; part < parts; ++part) {
            found.push_back(std::lerp(free.first, free.last, static_cast<double>(part) / parts));
        }
        for (double& station : found) {
            station = std::clamp(station, free.first, free.last);
        }
        std::sort(found.begin(), found.end());
        return found;
    }

    void sample_on(const Solid& support, std::size_t count) {
        Box box = common_part(zone_, support.bounds);
        if (anchors_.empty()) {
            const double away = distance(box, bounds(query_.near));
            box = common_part(box, bounds(query_.near).grown(away + (4 * (shape_.length + passage_))));
        }
        for (std::size_t draw = 0; draw < count; ++draw) {
            const Vec2 centre = any_point(box, random_);
            const double yaw = anchors_.empty() ? world_.pose(query_.block).yaw : any_yaw(random_);
            if (contains(support.footprint, centre)) {
                propose(centre, yaw, support.top, 0);
            }
        }
    }

    /// Lengthwise along the short lines between the two anchors. The more of it that rests on them, the better.
    void lay_across() {
        const double base = std::max(anchors_[0].height, anchors_[1].height);
        for_each_edge(*anchors_[0].area, [&](const Segment& one) {
            for_each_edge(*anchors_[1].area, [&](const Segment& other) {
                if (distance(bounds(one), bounds(other)) >= shape_.length) {
                    return;
                }
                const Segment facing{nearest_point(one, other.a), nearest_point(one, other.b)};
                const double breadth = (facing.b - facing.a).norm();
                std::vector<Vec2> starts{shortest_link(one, other).a};
                if (breadth > tolerance) {
                    const double inset = std::min(0.5, (shape_.width + passage_) / breadth);
                    const double nearest = (nearest_point(facing, query_.near) - facing.a).norm() / breadth;
                    for (const double share : {0.5, 0.25, 0.75, std::clamp(nearest, inset, 1 - inset)}) {
                        starts.emplace_back(facing.a + share * (facing.b - facing.a));
                    }
                }
                for (const Vec2& start : starts) {
                    lay_over({start, nearest_point(other, start)}, base);
                }
            });
        });
    }

    void lay_over(const Segment& link, double base) {
        const double span = (link.b - link.a).norm();
        if (span <= tolerance || span >= shape_.length ||
            distance(*anchors_[0].area, Vec2((link.a + link.b) / 2)) <= tolerance) {
            return;
        }
        const Vec2 along = (link.b - link.a) / span;
        const double yaw = yaw_between(left_of(shape_.sides.front()), along);
        const double bearing = (shape_.extent(yaw, along) + shape_.extent(yaw, -along) - span) / 2;
        for (const double shift : {0.0, -0.7, 0.7}) {
            const Vec2 centre = ((link.a + link.b) / 2) + shift * bearing * along;
            const Solid plank = world_.posed(query_.block, shape_.pose_at(centre, base, yaw, query_.up));
            const double supported = signed_area(base_of(world_, plank)) / shape_.area;
            propose(centre, yaw, base, ((1 - supported) * shape_.length) + span + (std::abs(shift) * bearing));
        }
    }

    const World& world_;
    const PoseQuery& query_;
    const BlockShape& shape_;
    const std::vector<Anchor>& anchors_;
    Caps& caps_;
    Random& random_;
    bool may_overhang_;
    double passage_;
    std::vector<SolidId> supports_;
    Vec2 old_centre_;
    Vec2 goal_;
    std::vector<Vec2> sides_ = shape_.sides;
    Box zone_{-unlimited, -unlimited, unlimited, unlimited};
    double widest_standoff_ = 0;
    std::vector<Vec2> middles_; ///< By anchor.
    std::vector<Proposal> proposals_;
};

} // namespace

std::vector<Proposal> fitted_proposals(const World& world, const PoseQuery& query, Caps& caps, Random& random) {
    return Proposer(world, query, caps, random).fitted();
}

std::vector<Proposal> random_proposals(const World& world, const PoseQuery& query, Caps& caps, Random& random) {
    return Proposer(world, query, caps, random).at_random();
}

} // namespace bridge3d::planner
