#include "files/io/source_remarks.hpp"

#include "files/io/footprint_parts.hpp"
#include "files/io/text.hpp"

#include <fmt/format.h>

#include <map>

namespace bridge3d::io {
namespace {

std::string remarks_in_words(const std::vector<SourceRemark>& remarks) {
    constexpr std::size_t most_named = 4;
    std::vector<std::string> words;
    for (std::size_t i = 0; i < std::min(remarks.size(), most_named); ++i) {
        const SourceRemark& remark = remarks[i];
        words.push_back(remark.text.empty() ? remark.name : fmt::format("{} ({})", remark.name, remark.text));
    }
    if (remarks.size() > most_named) {
        words.push_back(fmt::format("{} more", remarks.size() - most_named));
    }
    return listed(words, "and");
}

/// How far a solid is from the gap that stops the robot; `unlimited` if the robot never comes near it.
double distance_from_gap(const World& world, const Solid& solid, const Explanation& why) {
    const Robot& robot = world.robot();
    const Box around = solid.bounds.grown(robot.radius + std::max(robot.max_gap, robot.reach));
    const bool at_gap = why.gap && (solid.id == why.gap->gap.to || solid.id == why.gap->barrier);
    if (!at_gap && !why.reached.empty() && std::none_of(why.reached.begin(), why.reached.end(), [&](SolidId reached) {
            return world.solid(reached).bounds.overlaps(around);
        })) {
        return unlimited;
    }
    return why.gap ? distance(solid.footprint, Segment{xy(why.gap->from_point), xy(why.gap->to_point)}) : 0;
}

} // namespace

void warn_of_left_out(const World& world, Log& log) {
    if (const std::vector<SourceRemark>& lost = world.scene().left_out; !lost.empty()) {
        log.warn("a plan may pass through what the import left out of this scene: " + remarks_in_words(lost));
    }
}

std::string approximations_behind(const World& world, const Plan& plan) {
    const Explanation why = plan.explanation.value_or(Explanation());
    std::multimap<double, const SourceRemark*> by_distance;
    for (const SourceRemark& remark : world.scene().approximated) {
        const std::vector<const Solid*> parts = parts_named(world, remark.name);
        double away = parts.empty() ? 0 : unlimited;
        for (const Solid* part : parts) {
            away = std::min(away, distance_from_gap(world, *part, why));
        }
        if (away < unlimited) {
            by_distance.emplace(away, &remark);
        }
    }
    std::vector<SourceRemark> nearest;
    nearest.reserve(by_distance.size());
    for (const auto& [away, remark] : by_distance) {
        nearest.push_back(*remark);
    }
    return nearest.empty() ? "" : " This may rest on what the import approximated: " + remarks_in_words(nearest) + ".";
}

} // namespace bridge3d::io
