#include "framework/host/fixtures.hpp"

namespace bridge3d::testing {
namespace {

std::string without_seconds(std::string json) {
    const std::size_t at = json.find("\"seconds\"");
    return json.erase(at, json.find(',', at) - at);
}

TEST_CASE("help and the version go to standard output") {
    const Outcome help = run_bridge3d({"--help"});
    CHECK(help.exit_code == 0);
    for (const std::string command : {"plan", "run", "validate", "view", "plugins", "new-plugin", "check-plugin",
                                      "import", "import-robot", "export", "bench"}) {
        CHECK_THAT(help.out, mentions("\n  " + command + " "));
        CHECK_THAT(run_bridge3d({command, "--help"}).out, mentions("Examples:\n  bridge3d "));
    }
    CHECK(run_bridge3d({"--version"}).out.starts_with("bridge3d 2."));
}

TEST_CASE("bad usage exits with 2 and says what to type") {
    const std::string scene = scene_path("paper/one-step");
    check_fails(run_bridge3d({}), 2, {"Usage"});
    check_fails(run_bridge3d({"plna"}), 2, {"\"plan\"?"});
    check_fails(run_bridge3d({"new_plugin"}), 2, {"\"new-plugin\"?"});
    check_fails(run_bridge3d({"plan"}), 2, {"SCENE is missing"});
    check_fails(run_bridge3d({"plan", scene, "extra"}), 2, {"\"extra\""});
    check_fails(run_bridge3d({"plan", scene, "--sead=1"}), 2, {"\"--seed\"?"});
    check_fails(run_bridge3d({"plan", scene, "--time", "1"}), 2, {"unknown option"});
    check_fails(run_bridge3d({"plan", scene, "--seed", "-1"}), 2, {"--seed"});
    check_fails(run_bridge3d({"plan", scene, "--time-limit", "nan"}), 2, {"--time-limit"});
    check_fails(run_bridge3d({"plan", scene, "-o", "--seed", "1"}), 2, {"--output"});
    check_fails(run_bridge3d({"plan", "absent.xml"}), 2, {"absent.xml"});
    check_fails(run_bridge3d({"plan", scene, "--config", scene}), 2, {"expected <pipeline>"});
    check_fails(run_bridge3d({"run", scene}), 2, {"run default --scene"});
    check_fails(run_bridge3d({"plan", scene, "--config", "papr"}), 2, {"\"paper\"?"});
    check_fails(plan_with({"navig-reach.collision.plugin=prism"}), 2, {"\"exact\" asks for no <collision>"});
}

TEST_CASE("a robot's folder in place of its pipeline is answered with the file") {
    const TempFolder folder;
    const std::filesystem::path file = folder.write("pipeline.xml", "<pipeline/>");
    check_fails(run_bridge3d({"run", file.parent_path()}), 2, {"is a folder", file});
}

TEST_CASE("plan and validate check a pipeline's executor") {
    check_fails(plan_with({"executor.placement-nose=1"}), 2, {"\"placement-noise\"?"});
    check_fails(run_bridge3d({"validate", scene_path("paper/one-step"), "--set", "executor.plugin=absent"}), 3,
                {"absent"});
}

TEST_CASE("a scene that needs a rule that a plugin lacks exits with 3, naming both") {
    check_fails(plan_with({"candidate.plugin=odd", "robot.max-stack=2"}), 3,
                {"candidate plugin \"odd\"", "\"stacks\""});
    check_fails(plan_with({"navig-reach.plugin=prm", "navig-reach.collision.plugin=odd", "robot.roughness=0.01"}), 3,
                {"collision plugin \"odd\"", "\"roughness\""});
    CHECK(plan_with({"candidate.plugin=odd", "robot.roughness=0.01"}).exit_code == 0);
}

TEST_CASE("plan tells what an import left out, and what a no-plan may rest on") {
    const TempFolder folder;
    const Outcome outcome = run_bridge3d({"plan", folder.write("scene.xml", R"(<scene>
        <start at="1 1 0"/><goal at="9 1 0"/><plane name="Floor" top="0" x="0 10" y="0 2"/>
        <obstacle name="Arch" top="5" x="4 5" y="0 2"/>
        <approximated name="Arch" note="by its hull"/><left-out name="Lamp" note="no mesh"/></scene>)")});
    CHECK(outcome.exit_code == 1);
    CHECK_THAT(outcome.err, mentions("Lamp (no mesh)"));
    CHECK_THAT(outcome.out, mentions("approximated: Arch (by its hull)."));
}

TEST_CASE("plan writes a file that validate accepts, and the same seed gives the same file") {
    const TempFolder folder;
    const std::string scene = scene_path("paper/two-steps");
    const Outcome planned = run_bridge3d({"plan", scene, "--seed", "5", "-o", folder / "plan.json"});
    REQUIRE(planned.exit_code == 0);
    CHECK_THAT(planned.out, mentions("solved with 2 moves"));
    CHECK(planned.err.empty());
    CHECK(run_bridge3d({"validate", scene, folder / "plan.json"}).exit_code == 0);
    CHECK(run_bridge3d({"validate", scene, folder / "plan.json", "--set", "robot.reach=0.1"}).exit_code == 1);
    CHECK(run_bridge3d({"validate", scene_path("hard/moat"), folder / "plan.json"}).exit_code == 1);
    CHECK(run_bridge3d({"validate", scene, folder.write("broken.json", "{")}).exit_code == 2);

    const Outcome alone = run_bridge3d({"plan", scene, "--seed", "5", "--config", "default", "-o", "-"});
    CHECK(without_seconds(alone.out) == without_seconds(folder.read("plan.json")));
}

TEST_CASE("naming another plugin changes the answer") {
    const std::vector<std::string> short_arm{"robot.reach=0.1", "search.max-iterations=50"};
    CHECK(plan_with(short_arm).exit_code == 1);
    CHECK(plan_with({short_arm[0], "manip-reach.plugin=helper"}).exit_code == 0);
}

TEST_CASE("plan spares its inputs") {
    const TempFolder folder;
    const std::string text = file_text(scene_path("paper/one-step"));
    const std::string scene = folder.write("scene.xml", text);
    check_fails(run_bridge3d({"plan", scene, "-o", scene}), 2, {"scene.xml"});
    CHECK(folder.read("scene.xml") == text);
    check_fails(run_bridge3d({"plan", scene, "-o", folder / "absent/plan.json"}), 2, {"absent"});
}

TEST_CASE("Ctrl-C and the time limit end a search with a report") {
    const auto wait = [](const std::string& limit, const Launch& launch) {
        return plan_with({"navig-reach.plugin=odd", "navig-reach.on-route=wait", "search.time-limit=" + limit}, launch);
    };
    for (const Outcome& outcome : {wait("1e6", {.interrupt_after = "waiting"}), wait("0.05", {})}) {
        CHECK(outcome.exit_code == 1);
        CHECK_THAT(outcome.out, mentions("exhausted"));
    }
}

TEST_CASE("plugins lists and describes, and passes over a broken library with a warning") {
    const Outcome all = run_bridge3d({"plugins"});
    CHECK(all.exit_code == 0);
    CHECK_THAT(all.out, mentions("exact *"));
    check_fails(run_bridge3d({"plugins", "--plugin-path", odd_folder() + "/absent"}), 2, {"no such folder"});
    CHECK_THAT(run_bridge3d({"plugins", "prm"}).out, mentions("Child <collision>"));
    CHECK_THAT(run_bridge3d({"plugins", "search"}).out, mentions("time-limit"));
    CHECK_THAT(run_bridge3d({"plugins", "bfs", "--json"}).out, mentions("\"role\": \"symbolic-planner\""));
    check_fails(run_bridge3d({"plugins", "prn"}), 3, {"\"prm\""});

    const TempFolder folder;
    const std::string broken = folder.write("bridge3d-broken.so", "");
    const Outcome despite = run_bridge3d({"plugins", "--json", "--plugin-path", folder.path()});
    CHECK(despite.exit_code == 0);
    CHECK(despite.out.starts_with("["));
    CHECK_THAT(despite.err, mentions(broken));
}

TEST_CASE("new-plugin names the project, and replaces nothing") {
    const TempFolder folder;
    REQUIRE(run_bridge3d({"new-plugin", "manip-reach", "long-arm"}, {.folder = folder.path()}).exit_code == 0);
    CHECK_THAT(folder.read("long-arm/plugin.cpp"), mentions("plugin<LongArmPlugin>(\"long-arm\")"));

    folder.write("mine/plugin.cpp", "precious");
    check_fails(run_bridge3d({"new-plugin", "executor", "x", "--dir", folder / "mine"}), 2, {"exists already"});
    CHECK(folder.read("mine/plugin.cpp") == "precious");
    CHECK_FALSE(std::filesystem::exists(folder / "mine/CMakeLists.txt"));
    check_fails(run_bridge3d({"new-plugin", "colision", "x"}, {.folder = folder.path()}), 2, {"\"collision\"?"});
    check_fails(run_bridge3d({"new-plugin", "collision", "../x"}, {.folder = folder.path()}), 2, {"cannot name"});
}

} // namespace
} // namespace bridge3d::testing
