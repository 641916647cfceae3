// The order of deliveries, as a vehicle routing problem.
#include "planner/team/assignment.hpp"

#include <array>
#include <map>
#include <ranges>

namespace bridge3d::planner {
namespace {

/// Each pass lowers the sum of the tours' times to one of these powers. The first keeps near deliveries together, and
/// the others shorten the longest tour.
constexpr std::array powers{1, 2, 4, 4};

/// A delivery from one point to another, or a visit to one.
struct Stop {
    Vec3 from;
    Vec3 to;
    std::optional<std::size_t> delivery;
    Stance visit; ///< Without a delivery.
};

struct Tour {
    const Robot* robot = nullptr;
    double begins = 0;
    Vec3 start;
    std::vector<Stop> stops;
    std::optional<Vec3> end;
    std::vector<bool> can_make; ///< By delivery. Some tour can make each.

    /// When it sets off for each stop, and then when it is at its end.
    [[nodiscard]] std::vector<double> times() const {
        std::vector<double> found{begins};
        Vec3 at = start;
        for (const Stop& stop : stops) {
            const double length = (stop.from - at).norm() + (stop.to - stop.from).norm();
            found.push_back(found.back() + (length / robot->speed) + (stop.delivery ? 2 * robot->handling_time : 0));
            at = stop.to;
        }
        found.back() += (end.value_or(at) - at).norm() / robot->speed;
        return found;
    }
};

/// Cheapest insertion, and then relocation. The stops that the tours have keep their order.
void insert_deliveries(std::vector<Tour>& tours, const std::vector<Stop>& deliveries) {
    for (std::size_t turn = 0; turn < powers.size() * deliveries.size(); ++turn) {
        const std::size_t index = turn % deliveries.size();
        const auto cost_of = [&](const Tour& tour) {
            return std::pow(tour.times().back(), powers[turn / deliveries.size()]);
        };
        std::tuple<double, std::size_t, std::ptrdiff_t> best{unlimited, 0, 0};
        for (std::size_t robot = 0; robot < tours.size(); ++robot) {
            std::erase_if(tours[robot].stops,
                          [&](const Stop& it) { return it.delivery == deliveries[index].delivery; });
            const double before = cost_of(tours[robot]);
            for (std::ptrdiff_t at = 0; tours[robot].can_make[index] && at <= std::ssize(tours[robot].stops); ++at) {
                Tour trial = tours[robot];
                trial.stops.insert(trial.stops.begin() + at, deliveries[index]);
                best = std::min(best, {cost_of(trial) - before, robot, at});
            }
        }
        const auto [cost, robot, at] = best;
        tours[robot].stops.insert(tours[robot].stops.begin() + at, deliveries[index]);
    }
}

/// The next moves up to this one each take a block to its goal, and none needs another to be made first.
std::size_t end_of_deliveries(const Agenda& agenda, const TeamState& now) {
    const World& world = now.world;
    const bool is_laden = std::ranges::any_of(now.members, [](const MemberState& it) { return it.held.has_value(); });
    std::vector<Box> touched;
    std::vector<SolidId> used;
    std::size_t end = agenda.made;
    for (; end < agenda.moves.size() && !is_laden; ++end) {
        const Move& move = agenda.moves[end];
        const SolidId block = world.solid_of(move.block);
        const std::array boxes{world.solid(block).bounds, world.posed(move.block, move.to.pose).bounds};
        const auto is_touched = [&](const Box& box) { return box.overlaps(boxes[0]) || box.overlaps(boxes[1]); };
        const auto is_its_goal = [&](const Delivery& it) {
            return it.block == world.name(block) && is_delivered(world_after(world, move), it);
        };
        if (std::ranges::none_of(world.scene().deliveries, is_its_goal) || is_among(used, block) ||
            std::ranges::any_of(touched, is_touched)) {
            break;
        }
        touched.insert(touched.end(), boxes.begin(), boxes.end());
        used.insert(used.end(), {move.grasp.on, move.drop.on});
    }
    return end;
}

} // namespace

std::size_t route_deliveries(Agenda& agenda, Traffic& traffic) {
    const std::size_t end = end_of_deliveries(agenda, traffic.state());
    if (end == agenda.made) {
        return end;
    }
    std::vector<Tour> tours;
    for (const RobotId robot : robot_ids(agenda.team.size())) {
        Tour& tour = tours.emplace_back(
            Tour{&agenda.team[robot.index()].member.robot, traffic.clock(robot), traffic.stance(robot).at});
        Itinerary& itinerary = agenda.itineraries[robot.index()];
        for (std::size_t index = agenda.made; index <= end && index < itinerary.visits.size(); ++index) {
            for (const Stance& goal : std::exchange(itinerary.visits[index], {})) {
                tour.stops.push_back({goal.at, goal.at, std::nullopt, goal});
            }
            itinerary.checkpoints[index].reset();
        }
        tour.end = agenda.next_stop(robot, end);
        for (std::size_t index = agenda.made; index < end; ++index) {
            tour.can_make.push_back(might_make(agenda.team, traffic, robot, agenda.moves[index]));
        }
    }
    std::vector<Stop> deliveries;
    for (std::size_t index = agenda.made; index < end; ++index) {
        deliveries.push_back({agenda.moves[index].grasp.at, agenda.moves[index].drop.at, index});
    }
    insert_deliveries(tours, deliveries);

    std::multimap<double, std::pair<RobotId, Stop>> by_time;
    for (const RobotId robot : robot_ids(agenda.team.size())) {
        const std::vector<double> times = tours[robot.index()].times();
        for (std::size_t index = 0; index + 1 < times.size(); ++index) {
            by_time.emplace(times[index], std::pair(robot, tours[robot.index()].stops[index]));
        }
    }
    const std::vector<Move> listed = agenda.moves;
    std::size_t next = agenda.made;
    for (const auto& [robot, stop] : std::views::values(by_time)) {
        if (stop.delivery) {
            agenda.moves[next] = listed[*stop.delivery];
            agenda.moves[next++].robot = robot;
        } else {
            agenda.itineraries[robot.index()].visits[next].push_back(stop.visit);
        }
    }
    return end;
}

} // namespace bridge3d::planner
