#include "roadmap/shorten.hpp"

namespace bridge3d::roadmap {
namespace {

/// From each corner, goes straight to the last one that `allowed` lets it.
template <class Allowed> std::vector<Vec2> skip_corners(const std::vector<Vec2>& walk, const Allowed& allowed) {
    constexpr std::size_t look_ahead = 32;
    std::vector<Vec2> kept{walk.front()};
    for (std::size_t here = 0; here + 1 < walk.size();) {
        std::size_t next = std::min(here + look_ahead, walk.size() - 1);
        while (next > here + 1 && !allowed(walk[here], walk[next])) {
            --next;
        }
        kept.push_back(walk[next]);
        here = next;
    }
    return kept;
}

/// Replaces each corner by two on its legs, as far from it as `allowed` lets them be.
template <class Allowed> std::vector<Vec2> cut_corners(const std::vector<Vec2>& walk, const Allowed& allowed) {
    std::vector<Vec2> cut{walk.front()};
    for (std::size_t i = 1; i + 1 < walk.size(); ++i) {
        const Vec2 back = cut.back() - walk[i];
        const Vec2 ahead = walk[i + 1] - walk[i];
        const std::array shares{0.75, 0.5, 0.25, 0.125};
        const auto* const share = std::ranges::find_if(shares, [&](double part) {
            return allowed(cut.back(), walk[i] + part * back, walk[i] + part * ahead, walk[i + 1]);
        });
        if (share == shares.end()) {
            cut.push_back(walk[i]);
        } else {
            cut.emplace_back(walk[i] + *share * back);
            cut.emplace_back(walk[i] + *share * ahead);
        }
    }
    cut.push_back(walk.back());
    return cut;
}

} // namespace

std::vector<Vec2> shortened(const MotionChecker& checker, const Solid& surface, const std::vector<Vec2>& walk,
                            double margin) {
    const auto clear = [&](const Vec2& a, const Vec2& b) { return checker.walks(surface, a, b); };
    const auto roomy = [&](const Vec2& a, const Vec2& b) {
        // The ends are left out: a walk may have to start or stop close to something.
        const Vec2 direction = (b - a).normalized();
        const Vec2 trim = direction * std::min(2 * margin, (b - a).norm() / 2);
        const Vec2 side = left_of(direction) * margin;
        return clear(a, b) &&
               (margin <= 0 || (clear(a + trim + side, b - trim + side) && clear(a + trim - side, b - trim - side)));
    };
    const auto may_cut = [&](const Vec2& before, const Vec2& a, const Vec2& b, const Vec2& after) {
        // A body that is not round may lack room to turn at the new corners.
        return roomy(a, b) && clear(before, a) && clear(b, after);
    };

    std::vector<Vec2> result = skip_corners(walk, clear);
    for (int round = 0; round < 2 && result.size() > 2; ++round) {
        result = skip_corners(cut_corners(result, may_cut), roomy);
    }
    for (std::size_t i = 1; margin > 0 && i + 1 < result.size(); ++i) {
        const Vec2& before = result[i - 1];
        const Vec2& after = result[i + 1];
        const Vec2 outward = ((result[i] - before).normalized() + (result[i] - after).normalized()).normalized();
        const Vec2 wider = result[i] + 1.5 * margin * outward;
        if (!(roomy(before, result[i]) && roomy(result[i], after)) && clear(before, wider) && clear(wider, after) &&
            checker.stands(surface, wider + margin * outward)) {
            result[i] = wider;
        }
    }
    return result;
}

} // namespace bridge3d::roadmap
