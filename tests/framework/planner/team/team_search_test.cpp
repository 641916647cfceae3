#include "host/pipeline/team_plugins.hpp"
#include "planner/team/team_verdict.hpp"
#include "planner/validation/schedule.hpp"
#include "support/catch.hpp"
#include "support/scenes.hpp"

#include <set>

using namespace bridge3d;
using namespace bridge3d::testing;

namespace {

/// Iterations end these searches, never the clock. A plan that is returned as solved holds in every order.
Plan plan_for(const World& world, std::vector<std::string> overrides = {}) {
    overrides.insert(overrides.begin(), {"search.time-limit=1000", "search.max-iterations=60"});
    const pipeline::Pipeline pipeline = pipeline::load_pipeline({std::nullopt, std::move(overrides)});
    const pipeline::TeamPlugins plugins(pipeline, world.scene());
    SilentLog log;
    Plan plan = pipeline::solve_scene(world, plugins.roles(), pipeline.search, {log});
    if (plan.status == Status::solved) {
        const auto fault = validation::validate_team(team_start(world), plan, plugins.bodies());
        CHECK(fault.value_or(validation::PlanFault{}).message.empty());
    }
    return plan;
}

World changed(std::string_view example, const std::function<void(Scene&)>& change) {
    Scene scene = example_world(example).scene();
    change(scene);
    SilentLog log;
    return io::check_scene(std::move(scene), log);
}

World scene_of(const std::string& elements) {
    SilentLog log;
    return io::parse_scene(R"(<scene version="1" name="test">)" + elements + "</scene>", "test.xml", log);
}

/// A wheeled robot with its start, and with a goal unless that is empty.
std::string cart(const std::string& name, const std::string& start, const std::string& goal = "",
                 const std::string& more = "") {
    return R"(<robot like="wheeled" name=")" + name + R"(" )" + more + R"(/><start robot=")" + name + R"(" at=")" +
           start + R"("/>)" + (goal.empty() ? "" : R"(<goal robot=")" + name + R"(" at=")" + goal + R"("/>)");
}

std::string parcel(const std::string& name, const std::string& from, const std::string& to) {
    return R"(<block size="0.3 0.3 0.2" mass="2" name=")" + name + R"(" at=")" + from +
           R"("/><goal radius="0.1" block=")" + name + R"(" at=")" + to + R"("/>)";
}

const std::string hall = R"(<plane name="Floor" top="0" x="0 33" y="0 6"/>)";

std::set<std::size_t> movers_in(const Plan& plan) {
    std::set<std::size_t> robots;
    for (std::size_t step = 0; step < plan.steps.size(); ++step) {
        if (plan.steps[step].is_move()) {
            robots.insert(plan.robot_of(step).index());
        }
    }
    return robots;
}

} // namespace

TEST_CASE("each example team and errand is solved in the fewest moves, by the robots that must make them") {
    const auto [name, moves, movers] = GENERATE(table<const char*, std::size_t, std::size_t>({
        {"errands/there-and-back", 1, 1},
        {"errands/three-shelves", 3, 1},
        {"errands/deliver", 2, 1},
        {"errands/fetch-and-tidy", 3, 1},
        {"errands/no-burnt-bridges", 3, 1},
        {"errands/change-places", 3, 1},
        {"teams/go2-and-g1", 2, 1},
        {"teams/swap-ends", 0, 0},
        {"teams/in-the-doorway", 1, 1},
        {"teams/tug-clears-the-door", 2, 2},
        {"teams/both-go-up", 2, 1},
        {"teams/hand-over", 2, 2},
        {"teams/one-plank-for-all", 2, 1},
    }));
    CAPTURE(name);
    const Plan plan = plan_for(example_world(name));
    REQUIRE(plan.status == Status::solved);
    CHECK(plan.horizon() == moves);
    CHECK(movers_in(plan).size() == movers);
    CHECK(plan.clearance > 0.01);
}

TEST_CASE("nothing is proved of a team or an errand that has a plan") {
    SilentLog log;
    Random random(1);
    Context context{random, {}, log};
    const planner::SearchSettings settings;
    const pipeline::RoleInstances instances(pipeline::load_pipeline({}));
    const planner::Roles roles = instances.roles();
    planner::Caps caps;
    // The first goal's centre is across a ditch, but its radius reaches to the near side.
    std::vector<World> worlds{scene_of(R"(
        <robot radius="0.3" height="0.6" max-step="0.3" max-gap="0.45" foot-radius="0.05" max-slope-deg="20"/>
        <start at="1 4 0"/> <goal at="10.6 4 0" radius="2.5"/> <goal at="1 1 0"/>
        <plane name="Floor" top="0" outline="0,0 9,0 9,12 10,12 10,0 15,0 15,13 0,13"/>
        <plane name="Ditch" top="-0.5" x="9 10" y="0 11.9"/> <obstacle name="Wall" top="3" x="9 10" y="11.9 13"/>)")};
    for (const std::string folder : {"teams", "errands"}) {
        for (const auto& file : std::filesystem::directory_iterator(source_path("examples/scenes/" + folder))) {
            worlds.push_back(io::read_scene(file.path(), log));
        }
    }
    for (const World& world : worlds) {
        const TeamState start = team_start(world);
        std::vector<planner::Teammate> team;
        for (const Member& member : world.scene().team) {
            team.push_back({member, alone_view(start, RobotId(team.size())), {roles, settings, context, 0, caps}});
        }
        CAPTURE(world.scene().name);
        CHECK((team.size() > 4 || !planner::unmeetable_goal(team, start)));
    }
}

TEST_CASE("deliveries are made in a quick order, by the robots that are near, and between visits") {
    const Plan line = plan_for(scene_of(hall + cart("A", "0.5 1 0") + parcel("P", "20 2 0", "25 2 0") +
                                        parcel("Q", "2 2 0", "7 2 0") + parcel("R", "26 2 0", "31 2 0") +
                                        parcel("S", "8 2 0", "13 2 0")));
    CHECK(validation::travel_length(line.steps) == Approx(32).margin(3));
    const Plan ends = plan_for(scene_of(hall + cart("A", "1 1 0") + cart("B", "29 1 0") +
                                        parcel("P", "3 1 0", "4 4 0") + parcel("Q", "4 1 0", "1 4 0") +
                                        parcel("R", "27 1 0", "26 4 0") + parcel("S", "26 1 0", "29 4 0")));
    CHECK(validation::travel_length(ends.steps) == Approx(16).margin(7));
    const Plan tour = plan_for(scene_of(hall + cart("A", "1 1 0", "30 1 0") + R"(<goal robot="A" at="1 5 0"/>)" +
                                        parcel("P", "28 4 0", "3 4 0")));
    CHECK(validation::travel_length(tour.steps) == Approx(60).margin(4));
}

TEST_CASE("a block is delivered as it lay, to the middle of its goal") {
    const World world = changed("errands/deliver", [](Scene& scene) { scene.team[0].robot.can_flip = true; });
    for (const std::string seed : {"search.seed=1", "search.seed=2", "search.seed=3"}) {
        const Plan plan = plan_for(world, {seed});
        REQUIRE(plan.status == Status::solved);
        const Pose& pose = plan.steps.back().place()->pose;
        CHECK(pose.up == Pose().up);
        CHECK((pose.at - world.scene().deliveries.front().goal.at).norm() < 0.01);
    }
}

TEST_CASE("the search leaves a block alone that validation counts as delivered") {
    const World world = changed("errands/deliver", [](Scene& scene) {
        const World given(scene);
        Delivery& delivery = scene.deliveries.front();
        const Solid& block = given.solid(given.find(delivery.block).value());
        delivery.goal = {with_z(block.centre + Vec2(0.1 + (5 * tolerance), 0), block.bottom), 0.1};
    });
    REQUIRE(is_delivered(world, world.scene().deliveries.front()));
    const Plan plan = plan_for(world);
    CHECK(plan.status == Status::solved);
    CHECK(plan.horizon() == 0);
}

TEST_CASE("robots park in a dead end in any order") {
    const std::string aisle = R"(<plane name="Floor" top="0" outline="0,0 4,0 4,2 9,2 9,3 4,3 4,5 0,5"/>)";
    CHECK(plan_for(scene_of(aisle + cart("A", "1 1 0", "5 2.5 0") + cart("B", "1 2.5 0", "6.5 2.5 0") +
                            cart("C", "1 4 0", "8 2.5 0")))
              .status == Status::solved);
    CHECK(plan_for(scene_of(aisle + cart("A", "5 2.5 0", "8 2.5 0") + cart("B", "6.5 2.5 0", "6.5 2.5 0") +
                            cart("C", "8 2.5 0", "5 2.5 0")))
              .status == Status::solved);
}

TEST_CASE("robots that change ends in a hall pass each other on the way, with room between them") {
    const Plan plan = plan_for(scene_of(hall + cart("A", "1 3 0", "31 3 0") + cart("B", "31 3 0", "1 3 0")));
    CHECK(plan.makespan.value() < 36);
    CHECK(plan.clearance > 0.02);
}

TEST_CASE("a robot with a clearance may leave a start, and reach a goal, that is tighter") {
    const std::string clearance = R"(clearance="0.1")";
    CHECK(plan_for(scene_of(hall + cart("A", "1 1 0", "9 1 0", clearance) + cart("B", "1 1.65 0", "9 4 0", clearance)))
              .status == Status::solved);
    CHECK(plan_for(scene_of(hall + R"(<obstacle name="Wall" top="2" x="0 0.2" y="0 6"/>)" +
                            cart("A", "0.52 1 0", "9 1 0", clearance) + R"(<goal robot="A" at="0.52 1 0"/>)"))
              .status == Status::solved);
}

TEST_CASE("several blocks are handed over a counter, and built into a stair for a third robot") {
    const Plan plan = plan_for(scene_of(cart("Fetcher", "7 1 0", "", R"(reach="1.2")") + R"(
        <robot name="Dog" like="small-quadruped"/> <start robot="Dog" at="1 1 0"/> <goal robot="Dog" at="1 5.5 0.45"/>
        <robot name="Stacker" like="humanoid" max-step="0" max-gap="0"/> <start robot="Stacker" at="1 3 0"/>
        <plane name="Floor" top="0" x="0 10" y="0 6"/> <plane name="Dock" top="0.45" x="0 2" y="4.5 6"/>
        <plane name="Counter" top="0.5" x="4.6 5.4" y="0 6"/>
        <block name="A" size="0.5 0.5 0.15" at="8 1 0" mass="3"/>
        <block name="B" size="0.5 0.5 0.15" at="8 2.5 0" mass="3"/>
        <block name="C" size="0.5 0.5 0.15" at="8 4 0" mass="3"/>)"),
                               {"search.max-iterations=300"});
    CHECK(plan.horizon() == 6);
}

TEST_CASE("a delivery to a shelf that is out of all reach is proved to have no plan") {
    const auto plan_to = [](const std::string& top) {
        return plan_for(scene_of(hall + cart("A", "1 1 0") + parcel("P", "3 3 0", "6.2 2 " + top) +
                                 R"(<plane name="Shelf" x="6 7" y="1 3" top=")" + top + R"("/>)"));
    };
    CHECK(plan_to("0.7").status == Status::solved);
    CHECK(plan_to("2.5").status == Status::infeasible);
    CHECK_THAT(plan_to("2.5").reason, mentions("A cannot reach Shelf"));
}

TEST_CASE("a parcel that lies just too far onto a table is said to be out of reach") {
    const Plan plan = plan_for(scene_of(R"(<robot like="humanoid"/><start at="1 1 0"/>
        <plane name="Floor" top="0" x="0 8" y="0 4"/><plane name="Table" top="0.9" x="4 6" y="2 3"/>
        <block name="P" size="0.3 0.3 0.2" at="5 2.3 0.9" mass="2"/><goal block="P" at="1 3 0" radius="0.1"/>)"));
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("cannot reach it"));
}

TEST_CASE("an errand that is stuck is explained as fully as one goal") {
    const Plan plan = plan_for(changed("unsolvable/too-short", [](Scene& scene) {
        scene.team = {{"", scene.robot, scene.start, {}, {scene.goal, {scene.start}}}};
    }));
    CHECK_THAT(plan.reason, mentions("cannot get to its goal 1"));
    CHECK_THAT(plan.reason, mentions("B is too low"));
}

TEST_CASE("four robots build a stair in at most 42% of one robot's time", "[slow]") {
    const Plan four = plan_for(example_world("teams/gang-of-4"));
    const Plan one = plan_for(changed("teams/gang-of-4", [](Scene& scene) { scene.team.resize(1); }));
    REQUIRE((four.makespan && one.makespan));
    CHECK(movers_in(four).size() == 4);
    CHECK(*four.makespan <= 0.42 * *one.makespan);
}

TEST_CASE("the same seed gives a team the same plan") {
    const World world = example_world("teams/gang-of-3");
    const Plan first = plan_for(world, {"search.seed=7"});
    const Plan second = plan_for(world, {"search.seed=7"});
    REQUIRE(first.status == Status::solved);
    CHECK(first.makespan == second.makespan);
    CHECK(first.steps.size() == second.steps.size());
}

TEST_CASE("a robot clears the way by which another fetches the blocks for a stair") {
    const Plan plan = plan_for(scene_of(R"(
        <robot name="Builder" radius="0.3" height="0.6" max-step="0.3" max-gap="0.55" reach="1.1" payload="11"
               max-stack="2" carry-height="0.6"/>
        <robot name="Tug" radius="0.3" height="0.5" max-step="0" max-gap="0" payload="0" max-push="80"/>
        <start robot="Builder" at="9 1 0"/> <start robot="Tug" at="9 5 0"/>
        <goal robot="Builder" at="13 3 0.84"/>
        <plane name="Floor" top="0" x="0 14" y="0 7"/> <plane name="Dock" top="0.84" x="12 14" y="0 7"/>
        <obstacle name="South" top="3" x="6 6.2" y="0 3"/> <obstacle name="North" top="3" x="6 6.2" y="4.1 7"/>
        <block name="Cart" size="0.9 0.9 1" at="6.1 3.55 0" mass="60"/>
        <block name="A" size="0.6 0.6 0.28" at="1 1 0" mass="4"/>
        <block name="B" size="0.6 0.6 0.28" at="1 3 0" mass="4"/>
        <block name="C" size="0.6 0.6 0.28" at="1 6 0" mass="4"/>)"));
    REQUIRE(plan.status == Status::solved);
    CHECK(plan.horizon() == 4);
}

TEST_CASE("a proof for a team names the robot that is stuck, and why no other can help") {
    const Plan plan = plan_for(changed("teams/go2-and-g1", [](Scene& scene) { scene.team[1].robot.payload = 0.5; }));
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("Go2 cannot get to its goal"));
    CHECK_THAT(plan.reason, mentions("G1 can move no block"));
}

TEST_CASE("a round trip from which there is no way back is proved to have no plan") {
    const Plan plan = plan_for(scene_of(R"(
        <robot radius="0.3" max-step="0.3" max-drop="1" max-gap="0.4" reach="1"/>
        <start at="1 1 1"/> <goal at="7 1 0"/> <goal at="1 1 1"/>
        <plane name="Deck" top="1" x="0 4" y="0 4"/> <plane name="Pit" top="0" x="4 8" y="0 4"/>)"));
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("cannot get to its goal 2"));
}

TEST_CASE("a block that nobody can move is not delivered") {
    const Plan plan = plan_for(changed("errands/deliver", [](Scene& scene) { scene.team[0].robot.payload = 0.1; }));
    CHECK(plan.status == Status::infeasible);
    CHECK_THAT(plan.reason, mentions("too heavy"));
}

TEST_CASE("robots that cannot pass each other get no plan, and no proof") {
    const Plan plan = plan_for(
        changed("teams/swap-ends", [](Scene& scene) { scene.planes[0].footprint = {rectangle({0, 0, 10, 0.8}), {}}; }));
    CHECK(plan.status == Status::exhausted);
    CHECK_THAT(plan.reason, mentions("did not get past one another"));
}
