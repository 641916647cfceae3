#include "files/io/footprint_parts.hpp"
#include "files/io/plan_file.hpp"
#include "files/io/ready_robots.hpp"
#include "files/io/robot_fields.hpp"
#include "files/io/scene_writer.hpp"
#include "files/io/source_remarks.hpp"
#include "framework/files/reading.hpp"

#include <bridge3d/resting.hpp>
#include <bridge3d/rules.hpp>

#include <fmt/format.h>

#include <set>

using namespace bridge3d;
using namespace bridge3d::io;
using namespace bridge3d::testing;

namespace {

std::string hall(std::string_view robot, std::string_view solids = "", std::string_view holes = "") {
    return fmt::format(R"(<scene><robot {}/><start at="1 1 0"/><goal at="9 1 0"/>
        <plane name="Floor" top="0" x="0 10" y="0 6">{}</plane>{}</scene>)",
                       robot, holes, solids);
}

std::string warnings_of(std::string_view xml) {
    WarningLog log;
    (void)parse_scene(xml, "s.xml", log);
    return log.text;
}

/// The world after it has been written, and after it has been checked as code builds it.
std::vector<World> copies_of(const World& world) {
    SilentLog log;
    return {world, world_of(scene_to_xml(world)), check_scene(world.scene(), log)};
}

} // namespace

TEST_CASE("Each attribute of the robot is read, overridden and written") {
    SilentLog log;
    for (const RobotAttribute& attribute : robot_attributes()) {
        CAPTURE(attribute.name);
        const double value = attribute.type == ParameterType::number ? 0.25
                             : attribute.type == ParameterType::flag ? 1
                                                                     : 3;
        const std::string text = attribute.text_of(value);
        std::vector<World> worlds = copies_of(world_of(hall(fmt::format("{}='{}'", attribute.name, text))));
        worlds.push_back(parse_scene(hall(""), "s.xml", log, {{attribute.name, text}}));
        for (const World& world : worlds) {
            CHECK(attribute.get(world.robot()).value() == Approx(value));
        }
    }
}

TEST_CASE("A ready robot fills in what is not given") {
    CHECK(ready_robots() ==
          std::vector<std::string>{"diff-drive", "go2", "humanoid", "large-quadruped", "small-quadruped", "wheeled"});
    for (const std::string& name : ready_robots()) {
        CHECK(warnings_of(hall("like='" + name + "'", "<block name='B' size='1 1 1' at='5 5 0'/>")).empty());
    }
    const World world = world_of(hall("max-step='1.2' like='humanoid' max-push='none' can-flip='false'"));
    CHECK(world.robot().height == 1.6);
    CHECK(world.robot().max_drop == 1.2);
    CHECK(world.robot().can_span);
    CHECK_FALSE(world.robot().can_flip);
    CHECK_FALSE(world.robot().max_push);
}

TEST_CASE("A ready robot that overrides a scene's replaces all of its limits") {
    SilentLog log;
    const std::string own = hall("radius='0.4' max-step='0.5' max-stack='3'");
    const RobotOverrides overrides{{"reach", "0.7"}, {"like", "wheeled"}};
    for (const World& world :
         {parse_scene(own, "s.xml", log, overrides), check_scene(world_of(own).scene(), log, overrides)}) {
        CHECK(world.robot().radius == 0.3);
        CHECK(world.robot().max_step == 0.02);
        CHECK(world.robot().max_drop == 0.02);
        CHECK(world.robot().reach == 0.7);
        CHECK(world.robot().max_stack == 1);
    }
}

TEST_CASE("Only a point gets the paper's limits, and a robot with a body gets cautious ones") {
    using Limits = std::tuple<double, double, double, double, std::optional<double>>;
    const auto [robot, limits] = GENERATE(table<std::string, Limits>({
        {"", {1.2, 1.2, 2, 1.9, std::nullopt}},
        {"radius='0.3' height='0.5'", {0, 0, 0, 0, 0.5}},
        {"radius='0.3' max-step='0.25'", {0.25, 0.25, 0.5, 0, 1}},
        {"radius='0.3' max-step='1.2' max-gap='2' reach='1.9' carry-height='none'", {1.2, 1.2, 2, 1.9, std::nullopt}},
    }));
    CAPTURE(robot);
    for (const World& world : copies_of(world_of(hall(robot)))) {
        const Robot& read = world.robot();
        CHECK(Limits(read.max_step, read.max_drop, read.max_gap, read.reach, world.robot().carry_height) == limits);
    }
}

TEST_CASE("A point that is given a radius loses the paper's limits, and a saved body keeps its own") {
    SilentLog log;
    CHECK(check_scene(world_of(hall("")).scene(), log, {{"radius", "0.3"}}).robot().reach == 0);
    const std::string saved = scene_to_xml(world_of(hall("radius='0.2' max-step='0.2' max-gap='0.4'")));
    CHECK(parse_scene(saved, "s.xml", log, {{"max-step", "0.5"}}).robot().max_gap == 0.4);
}

TEST_CASE("A scene that is built in code lays only a box on another face") {
    SilentLog log;
    Scene scene = world_of(hall("")).scene();
    scene.blocks = {
        {.name = "Shim", .outline = rectangle(1, 1), .height = 1, .pose = {.up = UpAxis::x}, .wedge = true}};
    CHECK_THROWS_WITH(check_scene(scene, log), mentions("only a box"));
}

TEST_CASE("A scene that names no robot is warned that it has the paper's") {
    const std::string rest = "<start at='1 1 0'/><goal at='2 2 0'/><plane name='F' top='0' x='0 3' y='0 3'/></scene>";
    CHECK_THAT(warnings_of("<scene>" + rest), mentions("no <robot>"));
    CHECK(warnings_of("<scene><robot/>" + rest).empty());
}

TEST_CASE("Limits that do not go together get a warning") {
    CHECK_THAT(warnings_of(hall("radius='0.3' max-step='0.1'")), mentions("can never step up"));
    CHECK_THAT(warnings_of(hall("max-step='0.2'")), mentions("it is the paper's point"));
    for (const char* robot : {"", "max-step='1.1'", "radius='0.3' height='0.5' max-step='1.2' max-gap='2'",
                              "radius='0.2' height='0.5' max-step='0.01' max-gap='0.01'", "radius='0.2'"}) {
        CHECK(warnings_of(hall(robot)).empty());
    }
}

TEST_CASE("Stacks, spans, wedges, slopes and remarks are read and written") {
    const std::string xml = hall("", R"(<block name="Plank" size="3 0.4 0.05" at="5 3" on="Left" max-load="80"/>
        <block name="Lid" size="0.3 0.3 0.1" at="5 3" on="Plank" upright="true"/>
        <block name="Left" size="1 1 0.5" at="4 3 0.002"/> <block name="Right" x="-0.5 0.5" y="-0.5 0.5" height="0.5" at="6 3 0"/>
        <block name="Chock" size="1 0.5 0.2" at="2 5 0" wedge="true"/>
        <plane name="Bank" top="1" slope="0.1 0" x="10 14" y="0 6"/>
        <left-out name="Lamp" note="no mesh"/> <approximated name="Bank" note="within 0.02"/>)");
    for (const World& world : copies_of(world_of(xml))) {
        CHECK(world.pose(BlockId(1)).at.z() == Approx(0.55));
        CHECK(storey_of(world, world.solid(*world.find("Lid"))) == 3);
        CHECK(world.block(BlockId(0)).max_load == 80);
        CHECK(world.is_flippable(BlockId(2)));
        CHECK_FALSE(world.is_flippable(BlockId(1)));
        CHECK_FALSE(world.is_flippable(BlockId(3)));
        CHECK(world.solid(*world.find("Chock")).height_at({2.25, 5}) == Approx(0.15));
        CHECK(world.solid(*world.find("Bank")).height_at({14, 0}) == Approx(1.2));
        WarningLog log;
        warn_of_left_out(world, log);
        CHECK_THAT(log.text, mentions("Lamp (no mesh)"));
        CHECK_THAT(approximations_behind(world, {}), mentions("Bank (within 0.02)"));
    }
    const World later = world_of(xml).lifted(BlockId(1)).placed(BlockId(0), {{8, 5, 0}, 0, UpAxis::y});
    const World saved = world_of(scene_to_xml(later));
    CHECK(saved.solid(*saved.find("Plank")).top == Approx(0.4));
    CHECK(saved.block(BlockId(3)).wedge);
}

TEST_CASE("A no-plan names only the approximations near where the robot gets to") {
    const World world = world_of(hall("", R"(<obstacle name="Near" top="2" x="5 6" y="0 6"/> <approximated name="Near"/>
        <obstacle name="Far" top="2" x="50 60" y="0 6"/> <approximated name="Far"/> <approximated name="scan.ply"/>)"));
    CHECK_THAT(approximations_behind(world, {.explanation = Explanation{.reached = {SolidId(0)}}}),
               mentions("Near and scan.ply.") && !mentions("Far"));
}

TEST_CASE("A seam between holes that touch is no ground") {
    const auto [holes, parts, area_left] = GENERATE(table<std::string, std::size_t, double>({
        {"<hole x='4 5' y='2 4'/><hole x='5 6' y='2 4'/>", 1, 56},
        {"<hole x='4 5' y='2 3'/><hole x='5 6' y='3 4'/>", 1, 58},
        {"<hole x='4 6' y='0 4'/>", 1, 52},
        {"<hole x='4 6' y='0 6'/>", 2, 48},
        {"<hole outline='4,0 6,0 6,4 4,2'/><hole outline='4,2 6,4.0000004 6,6 4,6'/>", 2, 48},
        {"<hole x='2 8' y='1 2'/><hole x='2 8' y='4 5'/><hole x='2 6' y='2 4'/><hole x='7 8' y='2 4'/>", 2, 38},
    }));
    CAPTURE(holes);
    for (const World& world : copies_of(world_of(hall("", "", holes)))) {
        double total = 0;
        for (const Solid* part : parts_named(world, "Floor")) {
            total += area(part->footprint);
        }
        CHECK(world.solid_count() == parts);
        CHECK(total == Approx(area_left));
        CHECK(world.surfaces_under({5, 3, 0}).size() <= (area_left == 58 ? 1 : 0));
        CHECK(world.surfaces_under({5, 0, 0}).size() == (area_left == 48 || area_left == 52 ? 0 : 1));
    }
}

TEST_CASE("Any cells of a turned grid can be holes") {
    constexpr int side = 6;
    Random random(1);
    for (int trial = 0; trial < 150; ++trial) {
        const double yaw = trial % 3 == 0 ? 0 : random.uniform(0, 3);
        const auto at = [&](double x, double y) -> Vec2 { return rotated({x, y}, yaw) + Vec2(40, trial % 2 * 5e5); };
        const auto square = [&](int x, int y, int size) {
            std::string corners;
            for (const Vec2& corner : {at(x, y), at(x + size, y), at(x + size, y + size), at(x, y + size)}) {
                corners += fmt::format("{:.7f},{:.7f} ", corner.x(), corner.y());
            }
            return corners;
        };
        std::set<std::pair<int, int>> ground;
        std::string holes;
        for (int cell = 0; cell < side * side; ++cell) {
            if (cell == trial % (side * side) || random.chance(0.55)) {
                ground.emplace(cell % side, cell / side);
            } else {
                holes += fmt::format("<hole outline='{}'/>", square(cell % side, cell / side, 1));
            }
        }
        const std::string xml =
            hall("", fmt::format("<plane name='Grid' top='1' outline='{}'>{}</plane>", square(0, 0, side), holes));
        CAPTURE(xml);
        for (const World& world : copies_of(world_of(xml))) {
            const auto is_ground = [&](double x, double y) {
                return !world.surfaces_under(with_z(at(x, y), 1)).empty();
            };
            int wrong = 0;
            for (int cell = 0; cell < (side + 1) * (side + 1); ++cell) {
                const int x = cell % (side + 1);
                const int y = cell / (side + 1);
                const bool here = ground.contains({x, y});
                const bool right = is_ground(x + 1e-4, y + 0.5) == here && is_ground(x + 0.5, y + 1e-4) == here &&
                                   (here || ground.contains({x - 1, y}) || !is_ground(x, y + 0.5)) &&
                                   (here || ground.contains({x, y - 1}) || !is_ground(x + 0.5, y));
                wrong += right ? 0 : 1;
            }
            REQUIRE(wrong == 0);
        }
    }
}

TEST_CASE("The parts of a plane keep its name and its slope") {
    const World world = world_of(hall("", R"(<plane name="Bank" top="1" slope="0.1 0" x="10 20" y="0 6">
        <hole x="14 16" y="0 6"/></plane>)",
                                      "<hole x='4 5' y='0 6'/>"));
    for (const World& copy : copies_of(world)) {
        CHECK(copy.surfaces_under({20, 3, 1.5}).size() == 1);
        CHECK(copy.surfaces_under({10, 3, 0.5}).size() == 1);
    }
    const Plan plan = parse_plan(R"({"format": "bridge3d-plan", "version": 1, "status": "solved", "horizon": 0,
        "steps": [{"action": "go", "path": [{"at": [4, 1, 0], "on": "Floor"},
                                            {"at": [5, 1, 0], "on": "Floor", "via": "step"}]}]})",
                                 "p.json", world);
    const Path& path = plan.steps.at(0).go()->path;
    CHECK(path[0].stance.on != path[1].stance.on);
    CHECK_FALSE(check_motion(world, {path[0].stance, path[1].stance, Via::step}));
}
