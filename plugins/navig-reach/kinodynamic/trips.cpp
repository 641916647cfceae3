#include "trips.hpp"

#include "steering.hpp"

#include "roadmap/itinerary.hpp"

#include <bridge3d/pushing.hpp>

#include <numbers>

namespace bridge3d::kinodynamic {
namespace {

/// The corners of a walk, each with the heading halfway through its turn, and then its end.
std::vector<Target> targets_along(const std::vector<Stance>& walk, std::optional<double> last_yaw) {
    std::vector<Target> targets;
    for (std::size_t i = 1; i + 1 < walk.size(); ++i) {
        const Vec2 in = xy(walk[i].at - walk[i - 1].at).normalized();
        const Vec2 out = xy(walk[i + 1].at - walk[i].at).normalized();
        targets.push_back({xy(walk[i].at), heading_of(in + out)});
    }
    targets.push_back({xy(walk.back().at), last_yaw});
    return targets;
}

struct Driver {
    roadmap::MotionChecker checker;
    const Vehicle& vehicle;
    Effort effort;
    std::vector<double> headings; ///< To arrive with, best first.

    /// Steers to the furthest that it can of the next few targets, and returns the index after that one.
    std::optional<std::size_t> steer_on(Course& course, const std::vector<Target>& targets, std::size_t next) const {
        constexpr std::size_t look_ahead = 4;
        for (std::size_t index = std::min(targets.size(), next + look_ahead); index > next; --index) {
            if (steer(course, checker, vehicle, targets[index - 1])) {
                return index;
            }
        }
        return std::nullopt;
    }

    /// Takes the course to the end of a walk that begins where the course ends.
    bool drive(Course& course, const std::vector<Stance>& walk, std::optional<double> last_yaw) const {
        const std::vector<Target> targets = targets_along(walk, last_yaw);
        std::optional<std::size_t> next =
            !vehicle.is_car && round_corners(course, checker, vehicle, targets) ? targets.size() : 0;
        while (next && *next < targets.size()) {
            const std::size_t first = *next;
            next = steer_on(course, targets, first);
            if (!next) {
                const auto is_way_out = [&](const Stance& stance) {
                    Course trial{stance, {}};
                    return steer_on(trial, targets, first).has_value();
                };
                const auto manoeuvre = explore(course.end(), checker, vehicle, targets[first].at, is_way_out, effort);
                next =
                    manoeuvre && course.extend(checker, *manoeuvre) ? steer_on(course, targets, first) : std::nullopt;
            }
        }
        if (next) {
            course.snap_to(walk.back().at);
        }
        return next.has_value();
    }

    /// Returns how many of the itinerary's walks, each with the stride after it, the course gets through.
    std::size_t follow(Course& course, const roadmap::Itinerary& itinerary) const {
        for (std::size_t i = 0; i < itinerary.strides.size(); ++i) {
            const roadmap::Stride& stride = itinerary.strides[i];
            if (!drive(course, itinerary.walks[i], heading_of(xy(stride.stop.at - stride.start.at))) ||
                !course.advance(checker, stride.leave, Via::walk) || !course.advance(checker, stride.land, Via::step) ||
                !course.advance(checker, stride.stop, Via::walk)) {
                return i;
            }
        }
        const std::vector<Stance>& last = itinerary.walks.back();
        std::vector<double> yaws = headings;
        if (const std::optional<double> yaw = heading_to_push(checker.world, last.back())) {
            yaws.push_back(*yaw);
        }
        for (const double yaw : yaws) {
            if (Course facing = course; drive(facing, last, yaw)) {
                course = std::move(facing);
                return itinerary.walks.size();
            }
        }
        return itinerary.strides.size() + (drive(course, last, std::nullopt) ? 1 : 0);
    }
};

/// A robot whose heading is not given may start facing any way, so it faces the way it is to go.
Course course_from(const Stance& from, const roadmap::Itinerary& itinerary) {
    const Vec2 ahead = xy(itinerary.walks.front()[1].at - from.at);
    return {{from.at, from.on, from.yaw.value_or(heading_of(ahead))}, {}};
}

/// The roadmap goes only where the body can turn right round, but a long body may stand in tighter places. This is
/// the stance itself if it has that room, or else one nearby that has, and from which a straight drive leads there.
std::optional<Stance> room_near(const roadmap::MotionChecker& checker, const Stance& stance) {
    const Solid& surface = checker.world.solid(stance.on);
    if (checker.stands(surface, xy(stance.at))) {
        return stance;
    }
    constexpr int headings = 32;
    const double radius = checker.collision.traits(checker.world).radius;
    for (int i = 0; i < headings; ++i) {
        const double yaw = stance.yaw.value_or(0) + (2 * std::numbers::pi * i / headings);
        const Stance tight{stance.at, stance.on, yaw};
        if (!checker.allows({tight, tight})) {
            continue;
        }
        for (const double radii : {-0.5, 0.5, -1.0, 1.0, -2.0, 2.0, -4.0, 4.0}) {
            Stance roomy = stance_at(surface, after({xy(stance.at), yaw}, {radii * radius, 0}).at);
            if (checker.allows({roomy, roomy}) && checker.allows({{roomy.at, roomy.on, yaw}, tight})) {
                return roomy;
            }
        }
    }
    return std::nullopt;
}

/// Where the vehicle cannot follow an itinerary, another is tried that takes another step there. `guided` is the part
/// of the trip that the roadmap can make.
std::optional<Course> guided_course(roadmap::Roadmap& guide, const Driver& driver, const Trip& trip,
                                    const Trip& guided) {
    constexpr std::size_t most_itineraries = 3;
    std::vector<roadmap::Stride> excluded;
    while (excluded.size() < most_itineraries) {
        auto itinerary = roadmap::find_itinerary(guide, guided, driver.checker.deadline, excluded);
        if (!itinerary) {
            break;
        }
        if (trip.from.at != guided.from.at) {
            itinerary->walks.front().insert(itinerary->walks.front().begin(), trip.from);
        }
        if (trip.to.at != guided.to.at) {
            itinerary->walks.back().push_back(trip.to);
        }
        Course course = course_from(trip.from, *itinerary);
        const std::size_t done = driver.follow(course, *itinerary);
        if (done == itinerary->walks.size()) {
            return course;
        }
        if (itinerary->strides.empty()) {
            break;
        }
        excluded.push_back(itinerary->strides[std::min(done, itinerary->strides.size() - 1)]);
    }
    return std::nullopt;
}

} // namespace

std::optional<Course> find_course(roadmap::Roadmap& guide, const Vehicle& vehicle, const Trip& trip,
                                  const Effort& effort, const Deadline& deadline) {
    const Driver driver{guide.checker(deadline), vehicle, effort, trip.headings};
    const bool stays = trip.from.at == trip.to.at && trip.from.on == trip.to.on;
    if ((stays || trip.from.yaw) && !driver.checker.allows({trip.from, trip.from})) {
        return std::nullopt;
    }
    if (stays) {
        return Course{trip.from, {}};
    }
    const std::optional<Stance> from = room_near(driver.checker, trip.from);
    const std::optional<Stance> to = from ? room_near(driver.checker, {trip.to.at, trip.to.on}) : std::nullopt;
    if (!to || !roadmap::connects(guide, {*from, *to}, deadline)) {
        return std::nullopt;
    }
    // A car needs room whatever margin is asked for, and a wider margin must not make the trip fail.
    const double room = vehicle.is_car ? vehicle.turning_radius / 2 : 0;
    std::optional<Course> course = guided_course(guide, driver, trip, {*from, *to, std::max(trip.margin, room)});
    return course || trip.margin <= room ? course : guided_course(guide, driver, trip, {*from, *to, room});
}

} // namespace bridge3d::kinodynamic
