#include "support/catch.hpp"
#include "support/program.hpp"

using namespace bridge3d::testing;

namespace {

/// Plans an example scene, with `more` added to it, under a reply. The prompt is left in the folder.
Outcome plan_advised(const TempFolder& folder, const std::string& scene, const std::string& more,
                     const std::string& reply) {
    std::string text = file_text(scene_path(scene));
    text.insert(text.rfind("</scene>"), more);
    return run_bridge3d({"plan", folder.write("scene.xml", text), "--set", "symbolic-planner.plugin=llm-file", "--set",
                         "symbolic-planner.response=" + folder.write("reply", reply), "--set",
                         "symbolic-planner.prompt=" + (folder / "prompt")});
}

std::string followed(const std::string& scene, const std::string& more, const std::string& reply) {
    const Outcome outcome = plan_advised(TempFolder(), scene, more, reply);
    CHECK(outcome.exit_code == 0);
    INFO(outcome.err);
    CHECK(outcome.err.empty());
    return outcome.out;
}

} // namespace

TEST_CASE("a reply decides which block is stacked on which") {
    const auto [base, top, step] = GENERATE(table<std::string, std::string, std::string>(
        {{"Tote1", "Tote2", "Tote3"}, {"Tote2", "Tote3", "Tote1"}, {"Tote3", "Tote1", "Tote2"}}));
    const std::string reply =
        base + ", Floor, Floor-Dock\n" + top + ", " + base + ", Floor-Dock\n" + step + ", Floor, Floor-Dock\n";
    CHECK_THAT(followed("stacking/stack-two", "", reply), mentions("Stack " + top + " on " + base));
}

TEST_CASE("a reply's stack gives way to a plan of fewer moves") {
    const auto [more, moves] = GENERATE(table<std::string, std::string>(
        {{R"(<block name="Tall" size="0.6 0.6 0.56" at="4 2 0" mass="4"/>)", "solved with 2 moves"},
         {R"(<plane name="Side" top="0.56" x="7 9" y="0 1"/>)", "solved with 1 move"}}));
    CHECK_THAT(followed("stacking/stack-two", more,
                        "Tote1, Floor, Floor-Dock\nTote2, Tote1, Floor-Dock\nTote3, Floor, Floor-Dock\n"),
               mentions(moves));
}

TEST_CASE("a reply decides which block is laid as a plank") {
    const std::string name = GENERATE(as<std::string>{}, "Plank", "Board");
    CHECK_THAT(followed("spanning/plank", R"(<block name="Board" size="1.9 0.4 0.06" at="2 4.4 0" mass="6"/>)",
                        name + ", Near, Near-Far"),
               mentions("Lay " + name + " across"));
}

TEST_CASE("a reply decides which block is flipped, and onto which face") {
    const auto [name, up, height] = GENERATE(table<std::string, std::string, std::string>(
        {{"Locker", "x", "0.28"}, {"Chest", "x", "0.29"}, {"Chest", "y", "0.27"}}));
    CHECK_THAT(followed("flipping/lay-down", R"(<block name="Chest" size="0.29 0.27 1.2" at="2 2 0" mass="9"/>)",
                        R"({"moves": [{"block": ")" + name + R"(", "plane": "Floor", "up": ")" + up + "\"}]}"),
               mentions("Move " + name) && mentions("flipped to be " + height));
}

TEST_CASE("a reply decides which wedge is used") {
    const std::string name = GENERATE(as<std::string>{}, "Wedge", "Chock");
    CHECK_THAT(followed("wedges/kerb", R"(<block name="Chock" size="1.1 0.8 0.15" at="2 3 0" mass="7" wedge="true"/>)",
                        name + ", Floor, Floor-Dock"),
               mentions("Move " + name));
}

TEST_CASE("a reply decides which block is pushed, even if that takes two pushes") {
    const std::string scene = GENERATE(as<std::string>{}, "pushing/push-a-step", "pushing/round-the-wall");
    const auto [name, other] = GENERATE(table<std::string, std::string>({{"Box", "Bin"}, {"Bin", "Box"}}));
    CHECK_THAT(followed(scene, R"(<block name="Bin" size="0.5 0.5 0.15" at="2.5 4 0" mass="5"/>)",
                        name + ", Floor, Floor-Dock, pushed"),
               mentions("Push " + name) && !mentions("Push " + other));
}

TEST_CASE("bad hints cost no correctness") {
    const auto [reply, warning] =
        GENERATE(table<std::string, std::string>({{"Tote1, Tote1, none", "cannot be put there"},
                                                  {"Tote1, Floor, none, pushed", "cannot be pushed"},
                                                  {"Tote1, Floor, none, up=x", "cannot be flipped"},
                                                  {"Tote1, Dock, none", ""},
                                                  {"Tote1, Tote2, none\nTote3, Tote1, none", ""},
                                                  {"Tote1, Tote2, none\nTote2, Floor, Floor-Dock", ""}}));
    CAPTURE(reply);
    const Outcome outcome = plan_advised(TempFolder(), "stacking/stack-two", "", reply);
    CHECK(outcome.exit_code == 0);
    CHECK_THAT(outcome.err, mentions(warning));
}

TEST_CASE("the prompt tells of the abilities that the scene has, and of no others") {
    const TempFolder folder;
    plan_advised(folder, "flipping/lay-down", "", R"([{"block": "Locker", "plane": "Floor", "up": "x"}])");
    CHECK_THAT(folder.read("prompt"), mentions("To flip") && mentions("[0.28,0.6,1.1]") && !mentions("To push"));
    plan_advised(folder, "paper/one-step", "", "");
    CHECK_THAT(folder.read("prompt"), mentions("placements") && !mentions("\"size\""));
}
