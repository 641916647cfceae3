#include "gait.hpp"

#include <bridge3d/cutoff.hpp>

#include <array>
#include <numbers>
#include <queue>
#include <utility>

namespace bridge3d::legs {
namespace {

constexpr int headings = 24;

/// A padding that a stance is tried with, as a share of the leg's reach. Costs are in frames of the guide.
struct Padding {
    double share;
    int cost;
};
constexpr std::array<Padding, 5> paddings{{{0.2, 0}, {0.1, 3}, {0.05, 8}, {0.025, 14}, {0, 28}}};

/// A frame of the guide, turned by some of the `headings`, with one of the `paddings`.
struct Node {
    int frame = 0;
    int turn = 0;
    int tightness = 0;
    auto operator<=>(const Node&) const = default;
};

struct Footstep {
    Swing swing;
    Trunk trunk;
};

std::optional<Footstep> footstep(const Ground& ground, double yaw, const Feet& feet, const Swing& swing) {
    const std::optional<Trunk> trunk = balanced_trunk(ground.legs(), yaw, feet, swing);
    return trunk && !ground.check_swing(feet[swing.foot], swing) ? std::optional(Footstep{swing, *trunk})
                                                                 : std::nullopt;
}

/// Moves the feet to `to` one at a time, while the trunk turns from `yaw` by `turn`. It tries the crawl's order first:
/// rear left, front left, rear right, front right. A biped begins with `lead`. Afterwards `feet` is as it was.
bool shift_feet(const Ground& ground, Feet& feet, const Feet& to, double yaw, double turn, std::size_t lead,
                std::vector<Footstep>& steps) {
    if (feet == to) {
        return true;
    }
    const double share = (static_cast<double>(steps.size()) + 0.5) / static_cast<double>(feet.size());
    for (const std::size_t foot : std::array<std::size_t, 4>{2, lead, 3, 1 - lead}) {
        const auto step = foot < feet.size() && feet[foot] != to[foot]
                              ? footstep(ground, yaw + (share * turn), feet, {foot, to[foot]})
                              : std::nullopt;
        if (step) {
            const Vec3 from = std::exchange(feet[foot], to[foot]);
            steps.push_back(*step);
            const bool arrives = shift_feet(ground, feet, to, yaw, turn, lead, steps);
            feet[foot] = from;
            if (arrives) {
                return true;
            }
            steps.pop_back();
        }
    }
    return false;
}

/// A greedy best-first search over stances. Each node has one stance, the nearest to under the hips, and an edge is
/// one cycle of the gait, which is worked out only when it is the best offer.
class GaitSearch {
public:
    struct Visit {
        std::optional<Feet> feet;
        bool is_reached = false;
        std::optional<Node> before;
        std::vector<Footstep> steps; ///< From `before`.
    };

    /// With a `path` it rests at both ends, may turn aside on the way, and pads its footholds.
    GaitSearch(const Ground& ground, const std::vector<GuideFrame>& guide, const Path* path)
        : ground_(ground), guide_(guide), path_(path), last_(static_cast<int>(guide.size()) - 1) {
        while (padded_.empty() || padded_.back().legs().padding > ground.legs().padding) {
            const double share = path != nullptr ? paddings.at(padded_.size()).share : 0;
            padded_.push_back(ground.padded(share * ground.legs().max_reach));
        }
    }

    /// The nodes from the first frame to the last. Empty if it gets stuck.
    std::vector<Node> run() {
        // What stops the robot is not mended by another footstep far behind it.
        constexpr int most_backtrack = 4 * frames_per_stride;
        std::optional<Node> end;
        offer(std::nullopt, 0, 0, 0);
        while (!offers_.empty() && (!end || end->turn != 0)) {
            Offer offer = offers_.top();
            offers_.pop();
            Cutoff::count(64);
            if (offer.to.frame < furthest_ - most_backtrack || !is_new_stance(offer.to)) {
                continue;
            }
            if (path_ != nullptr && offer.from && !std::exchange(offer.has_strain, true)) {
                offer.cost += strain(*offer.from, offer.to);
                offers_.push(offer);
            } else if (take(offer.from, offer.to)) {
                expand(offer.to);
                if (offer.to.frame == last_ && (!end || std::abs(offer.to.turn) < std::abs(end->turn))) {
                    end = offer.to;
                }
            }
        }
        std::vector<Node> nodes;
        for (; end; end = visit(*end).before) {
            nodes.push_back(*end);
        }
        std::ranges::reverse(nodes);
        return nodes;
    }

    [[nodiscard]] double yaw_of(Node node) const {
        return guide_[node.frame].frame.yaw + (2 * std::numbers::pi * node.turn / headings);
    }

    Visit& visit(Node node) {
        const auto [known, is_new] = visits_.try_emplace(node);
        const Ground& ground = padded_[node.tightness];
        if (is_new && path_ != nullptr && ((node.frame == 0 && node.turn == 0) || node.frame == last_)) {
            known->second.feet = ground.rest((node.frame == 0 ? path_->front() : path_->back()).stance, yaw_of(node));
        } else if (is_new) {
            known->second.feet = ground.stand({guide_[node.frame].frame.at, yaw_of(node)});
        }
        return known->second;
    }

private:
    struct Offer {
        int cost;
        Node to;
        std::optional<Node> from;
        bool has_strain = false; ///< Whether the cost includes it yet.
        bool operator<(const Offer& other) const {
            return std::tie(cost, to, from) > std::tie(other.cost, other.to, other.from);
        }
    };

    /// Offers a stance with each padding. A cycle pays for the paddings of both its stances.
    void offer(const std::optional<Node>& from, int frame, int turn, int extra) {
        extra += from ? paddings.at(from->tightness).cost : 0;
        for (Node to{std::min(frame, last_), turn}; to.tightness < std::ssize(padded_); ++to.tightness) {
            offers_.push({last_ - to.frame + paddings.at(to.tightness).cost + extra, to, from});
        }
    }

    void expand(Node node) {
        // A turn aside, or a long stride over a gap, is tried only after shorter strides from further back.
        constexpr int penalty = 16 * frames_per_stride;
        visit(node).is_reached = true;
        furthest_ = std::max(furthest_, node.frame);
        for (int frames = 1; frames <= 2 * frames_per_stride; ++frames) {
            const int stretch = frames > frames_per_stride ? penalty + frames : 0;
            offer(node, node.frame + frames, node.turn, (penalty * std::abs(node.turn)) + stretch);
        }
        for (int side = -1; path_ != nullptr && side <= 1; side += 2) {
            const int turn = ((node.turn + side + headings + (headings / 2)) % headings) - (headings / 2);
            for (int frames = 0; frames <= frames_per_stride / 2; ++frames) {
                offer(node, node.frame + frames, turn, penalty * std::abs(turn));
            }
        }
    }

    /// Whether the robot can stand there, and has not got to the same footholds with as much padding.
    bool is_new_stance(Node node) {
        const std::optional<Feet>& feet = visit(node).feet;
        for (; feet && node.tightness >= 0; --node.tightness) {
            if (visit(node).is_reached && visit(node).feet == feet) {
                return false;
            }
        }
        return feet.has_value();
    }

    /// What a cycle costs for its longest swing beyond a stride, and for the foot that ends furthest from its hip.
    /// Those are what make a real robot fall at a step.
    int strain(Node from, Node to) {
        const Legs& legs = ground_.legs();
        double swing = legs.stride;
        double offset = 0;
        for (std::size_t foot = 0; foot < legs.count; ++foot) {
            const Vec2 at = xy(visit(to).feet->at(foot));
            swing = std::max(swing, (at - xy(visit(from).feet->at(foot))).norm());
            offset =
                std::max(offset, (at - xy(guide_[to.frame].frame.at) - rotated(legs.hip_of(foot), yaw_of(to))).norm());
        }
        return static_cast<int>((24 * std::pow((swing / legs.stride) - 1, 2)) +
                                (48 * std::pow(offset / legs.stride, 2)));
    }

    bool take(const std::optional<Node>& from, Node to) {
        Visit& next = visit(to);
        next.before = from;
        if (!from) {
            return true;
        }
        Visit& last = visit(*from);
        const std::size_t lead = ground_.legs().count == 2 && !last.steps.empty() ? last.steps.back().swing.foot : 0;
        const double turn = std::remainder(yaw_of(to) - yaw_of(*from), 2 * std::numbers::pi);
        return std::abs(turn) <= std::max(ground_.legs().max_turn, 2 * std::numbers::pi / headings) + tolerance &&
               shift_feet(padded_[std::max(from->tightness, to.tightness)], *last.feet, *next.feet, yaw_of(*from), turn,
                          lead, next.steps);
    }

    const Ground& ground_;
    std::vector<Ground> padded_; ///< By tightness.
    const std::vector<GuideFrame>& guide_;
    const Path* path_;
    int last_;
    int furthest_ = 0;
    std::map<Node, Visit> visits_;
    std::priority_queue<Offer> offers_;
};

/// Writes footsteps as waypoints that stay on the path, and pass through each of its own.
class Footprints {
public:
    Footprints(const Ground& ground, const Path& path, Feet feet)
        : ground_(ground), path_(path), feet_(std::move(feet)) {}

    void stand(const GuideFrame& frame, double yaw) {
        add(frame, balanced_trunk(ground_.legs(), yaw, feet_, std::nullopt).value());
    }

    void step(const GuideFrame& frame, const Footstep& step) {
        pass(frame.passed);
        feet_[step.swing.foot] = step.swing.to;
        add(frame, step.trunk);
    }

    [[nodiscard]] Path path() && { return std::move(made_); }

private:
    void pass(std::size_t waypoint) {
        for (; passed_ < waypoint; ++passed_) {
            Waypoint corner = made_.back();
            corner.stance = {path_[passed_ + 1].stance.at, path_[passed_ + 1].stance.on, corner.stance.yaw};
            corner.via = path_[passed_ + 1].via;
            made_.push_back(std::move(corner));
        }
    }

    void add(const GuideFrame& frame, const Trunk& trunk) {
        pass(frame.passed);
        const Stance& last = path_[passed_].stance;
        made_.push_back({.stance = {frame.is_in_step ? last.at : frame.frame.at, last.on,
                                    std::remainder(trunk.yaw, 2 * std::numbers::pi)},
                         .control = {trunk.at.x(), trunk.at.y(), trunk.at.z(), trunk.pitch},
                         .feet = feet_});
    }

    const Ground& ground_;
    const Path& path_;
    Feet feet_;
    std::size_t passed_ = 0;
    Path made_;
};

/// A biped that has brought one foot beside the other, and next moves it again, swings it straight past instead.
void stride_past(const Ground& ground, Feet feet, std::vector<std::pair<int, Footstep>>& steps) {
    std::vector<std::pair<int, Footstep>> kept;
    for (std::size_t i = 0; i < steps.size(); ++i) {
        if (i + 1 < steps.size() && steps[i].second.swing.foot == steps[i + 1].second.swing.foot) {
            if (const auto longer = footstep(ground, steps[i].second.trunk.yaw, feet, steps[i + 1].second.swing)) {
                steps[++i].second = *longer;
            }
        }
        kept.push_back(steps[i]);
        feet[steps[i].second.swing.foot] = steps[i].second.swing.to;
    }
    steps = std::move(kept);
}

} // namespace

Path with_footholds(const Ground& ground, const Path& path, const std::vector<GuideFrame>& guide) {
    GaitSearch search(ground, guide, &path);
    const std::vector<Node> nodes = search.run();
    if (nodes.empty()) {
        return {};
    }
    std::vector<std::pair<int, Footstep>> steps; // Each with its frame.
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        const std::vector<Footstep>& cycle = search.visit(nodes[i]).steps;
        const int count = static_cast<int>(cycle.size());
        for (int k = 0; k < count; ++k) {
            steps.emplace_back(nodes[i - 1].frame + ((nodes[i].frame - nodes[i - 1].frame) * (k + 1) / count),
                               cycle[k]);
        }
    }
    const Feet& first = *search.visit(nodes.front()).feet;
    if (ground.legs().count == 2) {
        stride_past(ground, first, steps);
    }
    Footprints prints(ground, path, first);
    prints.stand(guide.front(), guide.front().frame.yaw);
    for (const auto& [frame, step] : steps) {
        prints.step(guide[frame], step);
    }
    prints.stand(guide.back(), search.yaw_of(nodes.back()));
    return std::move(prints).path();
}

bool can_follow(const Ground& ground, const std::vector<GuideFrame>& guide) {
    return !GaitSearch(ground, guide, nullptr).run().empty();
}

} // namespace bridge3d::legs
