#include "planner/validation/narration.hpp"

#include "files/io/text.hpp"

#include <bridge3d/rules.hpp>

#include <fmt/format.h>

namespace bridge3d {
namespace {

std::string spot_in_words(const World& world, SolidId surface, const Vec3& at) {
    return fmt::format("{} at ({}, {})", world.name(surface), rounded(at.x(), 2), rounded(at.y(), 2));
}

/// `, over A and B` for the surfaces between the first and the last, if there are any.
std::string way_in_words(const World& world, const Path& path) {
    constexpr std::size_t most_named = 6;
    std::vector<std::string> crossed;
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (path[i].stance.on != path[i - 1].stance.on) {
            crossed.push_back(world.name(path[i].stance.on));
        }
    }
    if (crossed.size() < 2) {
        return "";
    }
    crossed.pop_back();
    if (crossed.size() > most_named) {
        const std::size_t others = crossed.size() - (most_named - 1);
        crossed.resize(most_named - 1);
        crossed.push_back(fmt::format("{} more", others));
    }
    return ", over " + listed(crossed, "and");
}

std::string placement_in_words(const World& world, const PlaceStep& place) {
    std::string spot = spot_in_words(world, place.on, place.pose.at);
    if (!place.bridges) {
        return spot;
    }
    const auto [from, to] = *place.bridges;
    return from == to ? fmt::format("{}, to bridge two parts of {}", spot, world.name(from))
                      : fmt::format("{}, to bridge {} and {}", spot, world.name(from), world.name(to));
}

} // namespace

std::string step_in_words(const World& world, const Action& step) {
    if (const auto* go = step.go()) {
        if (go->path.empty()) {
            return "Stay";
        }
        const Stance& end = go->path.back().stance;
        return "Go to " + spot_in_words(world, end.on, end.at) + way_in_words(world, go->path);
    }
    if (const auto* pick = step.pick()) {
        return "Pick up " + world.name(world.solid_of(pick->block));
    }
    if (const auto* push = step.push()) {
        return fmt::format("Push {} by ({}, {})", world.name(world.solid_of(push->block)), rounded(push->by.x(), 2),
                           rounded(push->by.y(), 2));
    }
    const auto& place = *step.place();
    return fmt::format("Place {} on {}", world.name(world.solid_of(place.block)), placement_in_words(world, place));
}

std::vector<std::string> moves_in_words(const World& world, std::span<const Action> steps) {
    std::vector<std::string> lines;
    std::vector<std::optional<SolidId>> placed_on(world.scene().blocks.size());
    Path last_trip;
    for (const Action& step : steps) {
        if (const auto* go = step.go()) {
            last_trip.insert(last_trip.end(), go->path.begin(), go->path.end());
        } else if (const auto* place = step.place()) {
            const SolidId block = world.solid_of(place->block);
            std::optional<SolidId>& from = placed_on[place->block.index()];
            if (!from && world.contains(block)) {
                from = plane_under(world, world.solid(block));
            }
            const bool changes_plane = from && from != place->on;
            lines.push_back(fmt::format("Move {} {} {}", world.name(block),
                                        changes_plane ? "from " + world.name(*from) + " to" : "to",
                                        placement_in_words(world, *place)));
            from = place->on;
            last_trip.clear();
        }
    }
    lines.push_back(last_trip.empty() ? "Stay: the robot is at the goal"
                                      : fmt::format("Go to the goal on {}{}", world.name(last_trip.back().stance.on),
                                                    way_in_words(world, last_trip)));
    return lines;
}

double travel_length(std::span<const Action> steps) {
    double length = 0;
    for (const Action& step : steps) {
        const auto* go = step.go();
        for (std::size_t i = 1; go != nullptr && i < go->path.size(); ++i) {
            length += (go->path[i].stance.at - go->path[i - 1].stance.at).norm();
        }
    }
    return length;
}

} // namespace bridge3d
