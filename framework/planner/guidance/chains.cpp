#include "planner/guidance/chains.hpp"

#include <cmath>

namespace bridge3d {
namespace {

class ChainFinder {
public:
    ChainFinder(const Crossing& crossing, const std::vector<Tier>& tiers, const Robot& robot, const ChainLimits& limits)
        : crossing_(crossing), tiers_(tiers), robot_(robot), limits_(limits), visits_left_(200 * limits.count) {}

    /// Shortest first.
    std::vector<Chain> run() {
        for (length_ = 2; length_ <= limits_.length && (length_ == 2 || went_deep_); ++length_) {
            went_deep_ = false;
            extend();
        }
        return std::move(found_);
    }

private:
    [[nodiscard]] double level(std::size_t position) const {
        return position == 0 ? crossing_.from_height : tiers_[path_[position - 1]].height;
    }
    [[nodiscard]] bool meets_floor(double height) const {
        return within_a_step(robot_, 0, height) && within_a_step(robot_, height, 0);
    }

    /// Whether the path would surely cover the span with one block fewer.
    [[nodiscard]] bool spans_without(std::size_t position) const {
        double covered = robot_.max_gap;
        for (std::size_t i = 0; i < path_.size(); ++i) {
            covered += i + 1 == position ? 0 : tiers_[path_[i]].sure_stride;
        }
        return covered >= crossing_.span;
    }

    /// Whether the block at a position could be left out, given the height that follows it.
    [[nodiscard]] bool is_spare(std::size_t position, double next) const {
        return within_a_step(robot_, level(position - 1), next) && spans_without(position);
    }

    /// Two blocks that both meet the floor are two bridges, with a walk between them.
    [[nodiscard]] bool is_better_walked(double next) const {
        if (crossing_.ends_on_floor() || !meets_floor(next)) {
            return false;
        }
        return limits_.floor_is_near || std::any_of(path_.begin(), path_.end(),
                                                    [&](std::size_t tier) { return meets_floor(tiers_[tier].height); });
    }

    void extend() {
        if (path_.size() == length_) {
            went_deep_ = true;
            finish();
            return;
        }
        // Level stones are tried first.
        const auto first = static_cast<std::size_t>(
            std::partition_point(tiers_.begin(), tiers_.end(),
                                 [&](const Tier& tier) { return tier.height < level(path_.size()) - tolerance; }) -
            tiers_.begin());
        for (std::size_t i = 0; i < tiers_.size() && visits_left_ > 0 && found_.size() < limits_.count; ++i) {
            const std::size_t tier = (first + i) % tiers_.size();
            const double next = tiers_[tier].height;
            if (within_a_step(robot_, level(path_.size()), next) && !is_better_walked(next) &&
                (path_.empty() || !is_spare(path_.size(), next))) {
                --visits_left_;
                path_.push_back(tier);
                extend();
                path_.pop_back();
            }
        }
    }

    void finish() {
        double covered = robot_.max_gap;
        for (const std::size_t tier : path_) {
            covered += tiers_[tier].longest + robot_.max_gap;
        }
        if (covered < crossing_.span || !within_a_step(robot_, level(length_), crossing_.to_height)) {
            return;
        }
        for (std::size_t position = 1; position <= length_; ++position) {
            if (is_spare(position, position == length_ ? crossing_.to_height : level(position + 1))) {
                return;
            }
        }
        if (std::none_of(found_.begin(), found_.end(), [&](const Chain& chain) { return holds_path(chain); })) {
            found_.push_back(widened());
        }
    }

    [[nodiscard]] bool holds_path(const Chain& chain) const {
        return chain.size() == path_.size() && std::equal(chain.begin(), chain.end(), path_.begin(),
                                                          [](const std::vector<std::size_t>& tiers, std::size_t tier) {
                                                              return is_among(tiers, tier);
                                                          });
    }

    /// The path, with every other tier that can stand in at a site and allow the same steps.
    [[nodiscard]] Chain widened() const {
        Chain chain;
        for (const std::size_t tier : path_) {
            chain.push_back({tier});
        }
        for (std::size_t site = 0; site < chain.size(); ++site) {
            std::vector<double> neighbours{0};
            const auto add_neighbours = [&](std::size_t other, bool is_end, double end) {
                for (std::size_t i = 0; i < (is_end ? 1 : chain[other].size()); ++i) {
                    neighbours.push_back(is_end ? end : tiers_[chain[other][i]].height);
                }
            };
            add_neighbours(site - 1, site == 0, crossing_.from_height);
            add_neighbours(site + 1, site + 1 == chain.size(), crossing_.to_height);
            const double model = tiers_[path_[site]].height;
            for (std::size_t tier = 0; tier < tiers_.size(); ++tier) {
                const double height = tiers_[tier].height;
                // Stones are set from one another, so they must be alike in that too.
                const double range = tiers_[path_[site]].range;
                const bool alike =
                    crossing_.span <= robot_.max_gap || std::abs(tiers_[tier].range - range) <= range / 5;
                if (tier != path_[site] && alike &&
                    std::all_of(neighbours.begin(), neighbours.end(), [&](double other) {
                        return within_a_step(robot_, other, height) == within_a_step(robot_, other, model) &&
                               within_a_step(robot_, height, other) == within_a_step(robot_, model, other);
                    })) {
                    chain[site].push_back(tier);
                }
            }
        }
        return chain;
    }

    const Crossing& crossing_;
    const std::vector<Tier>& tiers_;
    const Robot& robot_;
    ChainLimits limits_;
    std::size_t visits_left_;
    std::size_t length_ = 0;
    bool went_deep_ = false;
    std::vector<std::size_t> path_;
    std::vector<Chain> found_;
};

} // namespace

std::vector<Chain> chains_over(const Crossing& crossing, const std::vector<Tier>& tiers, const Robot& robot,
                               const ChainLimits& limits) {
    return ChainFinder(crossing, tiers, robot, limits).run();
}

} // namespace bridge3d
