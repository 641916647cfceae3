// A pose in which to travel, for an arm that the user has given none.
#include "worlds/robots/anatomy.hpp"

#include <bridge3d/context.hpp>

namespace bridge3d::robots {
namespace {

/// The box around a link, along the link's own axes.
struct LinkBox {
    Vec3 centre;
    Eigen::Matrix3d half_edges;
};

/// By the separating axis theorem.
bool overlap(const LinkBox& a, const LinkBox& b) {
    const auto separates = [&](const Vec3& axis) {
        return std::abs(axis.dot(a.centre - b.centre)) >
               (axis.transpose() * a.half_edges).lpNorm<1>() + (axis.transpose() * b.half_edges).lpNorm<1>();
    };
    bool is_apart = separates(a.centre - b.centre);
    for (int i = 0; i < 9 && !is_apart; ++i) {
        is_apart = separates(a.half_edges.col(i / 3)) || separates(b.half_edges.col(i % 3)) ||
                   separates(a.half_edges.col(i / 3).cross(b.half_edges.col(i % 3)));
    }
    return !is_apart;
}

/// Random descents on how far one arm sticks out of a cylinder.
class ArmFolding {
public:
    ArmFolding(Links& links, const Transform& base, const Chain& joints, double radius, double height)
        : links_(links), base_(base), joints_(joints), radius_(radius), height_(height), start_(values()) {
        for (const Link& link : links) {
            own_boxes_.push_back(box_around(link.hull));
        }
        const std::vector<LinkBox> posed = boxes();
        for (std::size_t link = joints.front(); link < links[joints.front()].end; ++link) {
            for (std::size_t other = 0; other < links.size() && !links[link].hull.empty(); ++other) {
                // Boxes are larger than their links, so some overlap from the start.
                if (!links[other].hull.empty() && (other < joints.back() || other >= links[joints.back()].end) &&
                    !overlap(posed[link], posed[other])) {
                    pairs_.emplace_back(link, other);
                }
            }
        }
    }

    /// False if the arm is within the cylinder already.
    bool run() {
        constexpr int starts = 12;
        const double first = cost(boxes());
        if (first < 0.05 * radius_) {
            return false;
        }
        Random random(1);
        std::pair best(first, start_);
        for (int i = 0; i < starts; ++i) {
            // All but the first take any pose that is clear to begin with.
            best = std::min(best, descend({i == 0 ? first : unlimited, start_}, random));
        }
        set(best.second);
        return best.first < first;
    }

private:
    using Candidate = std::pair<double, std::vector<double>>; ///< A cost, and the joints' values.

    Candidate descend(Candidate best, Random& random) {
        constexpr int rounds = 3000;
        for (int round = 0; round < rounds; ++round) {
            const double spread = best.first == unlimited ? 0.5 : 0.3 * std::pow(0.02, random.uniform());
            std::vector<double> tried = best.second;
            for (std::size_t i = 0; i < joints_.size(); ++i) {
                const Joint& joint = links_[joints_[i]].joint;
                const double change = random.chance(0.5) ? spread * (joint.upper - joint.lower) * random.normal() : 0;
                tried[i] = std::clamp(tried[i] + change, joint.lower, joint.upper);
            }
            set(tried);
            const std::vector<LinkBox> posed = boxes();
            const auto collides = [&](const auto& pair) { return overlap(posed[pair.first], posed[pair.second]); };
            if (const double now = cost(posed); now < best.first && std::ranges::none_of(pairs_, collides)) {
                best = {now, std::move(tried)};
            }
        }
        return best;
    }

    void set(const std::vector<double>& wanted) {
        for (std::size_t i = 0; i < joints_.size(); ++i) {
            links_[joints_[i]].joint.value = wanted[i];
        }
    }

    [[nodiscard]] std::vector<double> values() const {
        std::vector<double> now;
        std::ranges::transform(joints_, std::back_inserter(now),
                               [&](std::size_t link) { return links_[link].joint.value; });
        return now;
    }

    [[nodiscard]] std::vector<LinkBox> boxes() const {
        const std::vector<Transform> frames = frames_of(links_, base_);
        std::vector<LinkBox> posed(links_.size(), {Vec3(0, 0, height_ / 2), Eigen::Matrix3d::Zero()});
        for (std::size_t link = 0; link < links_.size(); ++link) {
            if (const Eigen::AlignedBox3d& own = own_boxes_[link]; !own.isEmpty()) {
                posed[link] = {frames[link] * own.center(), frames[link].linear() * (own.sizes() / 2).asDiagonal()};
            }
        }
        return posed;
    }

    /// How far it sticks out, with a little for each joint's way from where it began. It stays well off the ground.
    [[nodiscard]] double cost(const std::vector<LinkBox>& posed) const {
        double furthest = 0;
        for (std::size_t link = joints_.front(); link < links_[joints_.front()].end; ++link) {
            const LinkBox& box = posed[link];
            const double out = xy(box.centre).norm() +
                               (xy(box.centre).normalized().transpose() * box.half_edges.topRows<2>()).lpNorm<1>();
            const double tall = box.half_edges.row(2).lpNorm<1>();
            furthest = std::max({furthest, out - radius_, (box.centre.z() + tall - height_) / 2,
                                 (height_ / 5) - (box.centre.z() - tall)});
        }
        double way = 0;
        for (std::size_t i = 0; i < joints_.size(); ++i) {
            way += std::abs(links_[joints_[i]].joint.value - start_[i]);
        }
        return furthest + (0.02 * radius_ * way);
    }

    Links& links_;
    const Transform& base_;
    const Chain& joints_;
    double radius_;
    double height_;
    std::vector<double> start_;
    std::vector<Eigen::AlignedBox3d> own_boxes_;
    std::vector<std::pair<std::size_t, std::size_t>> pairs_;
};

} // namespace

bool fold_arms(Urdf& urdf, const Anatomy& anatomy) {
    Links& links = urdf.links;
    std::vector<Chain> arms = anatomy.arms;
    std::vector<bool> is_arm(links.size());
    for (Chain& arm : arms) {
        arm.erase(arm.begin(), std::ranges::find(arm, shoulder_of(links, arm)));
        for (std::size_t link = arm.front(); link < links[arm.front()].end; ++link) {
            is_arm[link] = true;
        }
    }
    const std::vector<Transform> frames = frames_of(links, anatomy.base);
    double radius = 0;
    double height = 0;
    for (std::size_t link = 0; link < links.size(); ++link) {
        for (const Vec3& corner : corners_of(links, frames, link, link + 1)) {
            radius = std::max(radius, is_arm[link] ? 0 : xy(corner).norm());
            height = std::max(height, corner.z());
        }
    }
    bool has_folded = false;
    for (const Chain& arm : arms) {
        if (std::ranges::none_of(arm, [&](std::size_t link) { return urdf.posed.contains(links[link].joint.name); })) {
            has_folded = ArmFolding(links, anatomy.base, arm, 1.3 * radius, height).run() || has_folded;
        }
    }
    return has_folded;
}

} // namespace bridge3d::robots
