#include "planner/validation/clearance.hpp"
#include "planner/validation/replay.hpp"
#include "plugins/worlds.hpp"

#include <bridge3d/toolkit.hpp>

#include <nlohmann/json.hpp>

namespace bridge3d::testing {
namespace {

const std::vector<std::string> dog_legs{"hip=0.19 0.14 0.3", "min-reach=0.14",        "max-reach=0.39",  "stride=0.2",
                                        "foot-radius=0.02",  "stability-margin=0.03", "edge-margin=0.03"};

Scene dog_scene(std::vector<Plane> planes) {
    return {.robot = {.radius = 0.3, .height = 0.4, .ground_clearance = 0.18, .max_step = 0.16, .max_gap = 0.5},
            .planes = std::move(planes)};
}

/// Two steps up, turned so that no edge lies along an axis.
World turned_stair(double yaw) {
    Scene scene = dog_scene({slab("Floor", {-3, -2, 4, 2}, 0), slab("Step", {1, -0.35, 1.6, 0.35}, 0.14),
                             slab("Top", {1.6, -2, 4, 2}, 0.28)});
    for (Plane& plane : scene.planes) {
        plane.footprint.outline = transformed(plane.footprint.outline, Vec2::Zero(), yaw);
    }
    return scene;
}

double depth_in(const Ring& outline, const Vec2& point) {
    const double away = (nearest_boundary_point({outline}, point) - point).norm();
    return contains(outline, point) ? away : -away;
}

/// The promises of the manual for `dog_legs`, by plain geometry.
void check_crawl(const World& world, const Path& path, double foot_room = 0.05) {
    for (std::size_t i = 1; i < path.size(); ++i) {
        const Waypoint& point = path[i];
        REQUIRE(point.feet.size() == 4);
        const Vec3 trunk(point.control.data());
        const double pitch = point.control.at(3);
        Ring down;
        for (std::size_t foot = 0; foot < 4; ++foot) {
            const Vec3& at = point.feet[foot];
            if (at == path[i - 1].feet[foot]) {
                down.push_back(xy(at));
            }
            const Vec2 hip(foot < 2 ? 0.19 : -0.19, foot % 2 == 0 ? 0.14 : -0.14);
            const Vec2 level = rotated({hip.x() * std::cos(pitch), hip.y()}, point.stance.yaw.value());
            CHECK((trunk + with_z(level, -hip.x() * std::sin(pitch)) - at).norm() < 0.3901);
            REQUIRE(!world.surfaces_under(at).empty());
            for (const SolidId id : world.solids()) {
                const Solid& solid = world.solid(id);
                if (solid.top > at.z() - 1e-6) {
                    CHECK(depth_in(solid.footprint.outline, xy(at)) * (solid.top > at.z() + 1e-6 ? -1 : 1) >
                          foot_room - 1e-4);
                }
            }
        }
        REQUIRE(down.size() >= 3);
        CHECK(depth_in(convex_hull(down), xy(trunk)) > 0.0299);
    }
}

} // namespace

TEST_CASE("A quadruped crawls up and down a stair, one foot at a time and over the others") {
    const double yaw = GENERATE(0.0, 0.7, -2.4);
    const World world = turned_stair(yaw);
    const Stance low{with_z(rotated({-1, 1}, yaw), 0), SolidId(0), 2};
    const Stance high{with_z(rotated({3, -1}, yaw), 0.28), SolidId(2)};
    for (const Trip& trip : {Trip{low, high, 0.05, {1}}, Trip{high, low, 0.05, {1}}}) {
        const Route route = sound_route("legs", world, trip, dog_legs);
        REQUIRE(route.outcome == Reach::reachable);
        // There is room to keep further from the edges than the 0.05 that it must.
        check_crawl(world, route.path, 0.08);
        CHECK(route.path.back().stance.yaw.value() == Approx(1));
        CHECK(route.path.size() < 200);
    }
}

TEST_CASE("Footholds come down to the bare margin only where the ground leaves no more") {
    // The feet must be 0.14 apart and 0.05 from the bridge's edges, which leaves 0.004.
    const World world(dog_scene({slab("Near", {0, -2, 2, 2}, 0), slab("Bridge", {2, -0.122, 3, 0.122}, 0),
                                 slab("Far", {3, -2, 7, 2}, 0), slab("Top", {5, -2, 7, 2}, 0.1)}));
    const Route route =
        sound_route("legs", world, {stance_at(world, "Near", 1, 0), stance_at(world, "Top", 6, 0)}, dog_legs);
    REQUIRE(route.outcome == Reach::reachable);
    for (const Waypoint& point : route.path) {
        CHECK(std::ranges::all_of(point.feet, [](const Vec3& foot) { return std::abs(foot.x() - 5) > 0.08; }));
    }
}

TEST_CASE("A clearance widens the edge margin, in planning and in validation") {
    const World world = turned_stair(0);
    const Trip trip{stance_at(world, "Floor", 0, 0), stance_at(world, "Top", 3, 0)};
    const Route route = sound_route("legs", validation::padded(world, 0.05), trip, dog_legs);
    REQUIRE(route.outcome == Reach::reachable);
    check_crawl(world, route.path, 0.1);

    const auto plugin = load_plugin<NavigReach>("legs", dog_legs);
    const GoStep usual{sound_route("legs", world, trip, dog_legs).path};
    CHECK(validation::judge_step({validation::padded(world, 0.085), trip.from}, usual, {plugin.get()}));
}

TEST_CASE("A biped swings each foot past the other, with its trunk over the one that is down") {
    Scene scene = turned_stair(0).scene();
    scene.robot.height = 1.4;
    const World world(scene);
    const Route route = sound_route("legs", world, {stance_at(world, "Floor", -2, 0), stance_at(world, "Top", 3, 0)},
                                    {"feet=2", "hip=0 0.1 0.7", "stride=0.25", "foot-radius=0.05"});
    REQUIRE(route.outcome == Reach::reachable);
    int swings = 0;
    for (std::size_t i = 1; i < route.path.size(); ++i) {
        const Waypoint& point = route.path[i];
        for (const std::size_t foot : {0, 1}) {
            if (point.feet.at(foot) != route.path[i - 1].feet.at(foot)) {
                ++swings;
                CHECK((Vec2(point.control.data()) - xy(point.feet[1 - foot])).norm() < 0.05);
            }
        }
    }
    CHECK(swings >= 10);
    CHECK(swings <= 26);
}

TEST_CASE("Feet refuse a beam that the sole allows, and go round by a wider way") {
    Scene scene =
        dog_scene({slab("Near", {0, 0, 2, 4}, 0), slab("Far", {4, 0, 6, 4}, 0), slab("Beam", {2, 1, 4, 1.15}, 0)});
    const Trip trip{{{1, 1, 0}, SolidId(0)}, {{5, 1, 0}, SolidId(1)}};
    CHECK(sound_route("exact", scene, trip).outcome == Reach::reachable);
    CHECK(sound_route("legs", scene, trip, dog_legs).outcome != Reach::reachable);

    // Here both ways are parts of one floor, so no step tells them apart.
    Scene holed = dog_scene({slab("Floor", {0, 0.9, 6, 4}, 0)});
    holed.planes[0].footprint.holes = {rectangle({2, 1.05, 4, 3})};
    const Route round = sound_route("legs", holed, {{{1, 1.3, 0}, SolidId(0)}, {{5, 1.3, 0}, SolidId(0)}}, dog_legs);
    REQUIRE(round.outcome == Reach::reachable);
    CHECK(std::ranges::any_of(round.path, [](const Waypoint& point) { return point.stance.at.y() > 3; }));
}

TEST_CASE("At the edge of a drop, no foot goes where it could not come back from") {
    const World world(dog_scene({slab("Floor", {0, -2, 3, 2}, 0), slab("Top", {-3, -2, 0, 2}, 0.2)}));
    const Route route =
        sound_route("legs", world, {{{-2, 0, 0.2}, SolidId(1)}, {{-0.09, 0, 0.2}, SolidId(1)}}, dog_legs);
    REQUIRE(route.outcome == Reach::reachable);
    check_crawl(world, route.path);
    CHECK(std::ranges::all_of(route.path.back().feet, [](const Vec3& foot) { return foot.z() == 0.2; }));
}

TEST_CASE("A leaning shin keeps its foot further from the riser behind it") {
    const World world(dog_scene({slab("Floor", {0, -2, 3, 2}, 0), slab("Top", {-3, -2, 0, 2}, 0.14)}));
    std::vector<std::string> settings = dog_legs;
    settings.emplace_back("shin-lean-deg=45");
    const Route route = sound_route("legs", world, {{{-1, 0, 0.14}, SolidId(1)}, {{2, 0, 0}, SolidId(0)}}, settings);
    REQUIRE(route.outcome == Reach::reachable);
    for (const Waypoint& point : route.path) {
        CHECK(std::ranges::none_of(point.feet, [](const Vec3& foot) { return foot.z() == 0 && foot.x() < 0.189; }));
    }
}

TEST_CASE("Validation names what is wrong with a foothold") {
    const World world = turned_stair(0);
    const Trip trip{stance_at(world, "Floor", 0, 0), stance_at(world, "Top", 3, 0)};
    const Path path = sound_route("legs", world, trip, dog_legs).path;
    const auto plugin = load_plugin<NavigReach>("legs", dog_legs);
    const auto fault = [&](const std::function<void(Waypoint&)>& spoil) {
        Path spoilt = path;
        spoil(spoilt.at(1));
        return validation::judge_step({world, trip.from}, GoStep{spoilt}, {plugin.get()}).value_or("");
    };
    // The first swing is of the rear left foot.
    CHECK(fault([](Waypoint& /*point*/) {}).empty());
    CHECK_THAT(fault([](Waypoint& point) { point.feet[0].x() += 0.01; }), mentions("move at once"));
    CHECK_THAT(fault([](Waypoint& point) { point.feet[2].z() += 0.01; }), mentions("rear left foot is not on firm"));
    CHECK_THAT(fault([](Waypoint& point) { point.feet[2].x() -= 0.7; }), mentions("out of its leg's reach"));
    CHECK_THAT(fault([](Waypoint& point) { point.feet[2].y() = -0.2; }), mentions("crosses"));
    CHECK_THAT(fault([](Waypoint& point) { point.control[1] += 0.1; }), mentions("support"));
    CHECK_THAT(fault([](Waypoint& point) { point.control.clear(); }), mentions("control"));
    CHECK_THAT(fault([](Waypoint& point) { point.feet.pop_back(); }), mentions("has 4 feet"));
    CHECK_THROWS_WITH(load_plugin<NavigReach>("legs", {"hip=0.2 -0.1 0.3"}), mentions("front left"));
    CHECK_THROWS_WITH(load_plugin<NavigReach>("legs", {"hip=0.2 0.1 0.3", "min-reach=1"}), mentions("min-reach"));
}

TEST_CASE("The search builds a stair that the feet fit, and the plan's file keeps the footholds") {
    const std::string scene = scene_path("robots/narrow-step");
    CHECK(planned("robots/narrow-step").horizon() == 0);
    const TempFolder folder;
    REQUIRE(run_bridge3d({"plan", scene, "--config", "footholds", "-o", folder / "plan.json"}).exit_code == 0);
    nlohmann::json plan = nlohmann::json::parse(folder.read("plan.json"));
    CHECK(plan["horizon"] == 1);
    CHECK(run_bridge3d({"validate", scene, folder / "plan.json", "--config", "footholds"}).exit_code == 0);
    CHECK(run_bridge3d({"validate", scene, folder / "plan.json"}).exit_code == 0);
    CHECK(run_bridge3d({"run", "footholds"}).exit_code == 0);

    plan["steps"][0]["path"][0]["feet"][1][2] = 0.2;
    const Outcome spoilt =
        run_bridge3d({"validate", scene, folder.write("spoilt.json", plan.dump()), "--config", "footholds"});
    CHECK(spoilt.exit_code == 1);
    CHECK_THAT(spoilt.out + spoilt.err, mentions("the front right foot"));
}

} // namespace bridge3d::testing
