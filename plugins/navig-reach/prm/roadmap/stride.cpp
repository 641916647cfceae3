#include "roadmap/stride.hpp"

namespace bridge3d::roadmap {

Stride stride_along(const World& world, const Gap& gap, const Segment& track, const RunUp& run_up) {
    const Solid& from = world.solid(gap.from);
    const Solid& to = world.solid(gap.to);
    const Motion step{stance_at(from, track.a), stance_at(to, track.b), Via::step};
    const Vec2 run = run_up ? Vec2((track.b - track.a).normalized() * run_up(world, step)) : Vec2::Zero();
    return {stance_at(from, track.a - run), step.from, step.to, stance_at(to, track.b + run)};
}

bool is_clear(const MotionChecker& checker, const Stride& stride) {
    return checker.allows({stride.leave, stride.land, Via::step}) &&
           (stride.start.at == stride.leave.at ||
            (checker.allows({stride.start, stride.leave}) && checker.allows({stride.land, stride.stop})));
}

std::optional<Stride> eased(const MotionChecker& checker, const Stride& stride, const RunUp& run_up, double margin) {
    const Solid& from = checker.world.solid(stride.leave.on);
    const Solid& to = checker.world.solid(stride.land.on);
    const Vec2 along = xy(stride.land.at) - xy(stride.leave.at);
    // What is left of max-gap is shared between the two ends and the span itself.
    const double extra = std::min(margin, (checker.world.robot().max_gap - along.norm()) / 3);
    if (extra <= tolerance) {
        return std::nullopt;
    }
    const Vec2 shift = extra * along.normalized();
    const Segment track{xy(stride.leave.at) - shift, xy(stride.land.at) + shift};
    const auto well_inside = [&](const Solid& surface, const Vec2& point) {
        return (nearest_boundary_point(surface.footprint, point) - point).norm() >= 0.9 * extra;
    };
    Stride longer = stride_along(checker.world, {from.id, to.id}, track, run_up);
    if (well_inside(from, track.a) && well_inside(to, track.b) && checker.allows({stride.start, longer.start}) &&
        is_clear(checker, longer) && checker.allows({longer.stop, stride.stop})) {
        return longer;
    }
    return std::nullopt;
}

} // namespace bridge3d::roadmap
