#include "script.hpp"

namespace bridge3d::simulator {
namespace {

[[noreturn]] void refuse_row(const char* element, const Settings& row, const std::string& why) {
    throw SettingError(std::string("the <") + element + "> after " + std::to_string(row.integer("after")) + " steps " +
                       why);
}

void play_appearance(const Settings& row, TrueWorld& truth) {
    const NewBox box{.name = row.text("name"),
                     .size = row.vector("size"),
                     .pose = {row.vector("at"), row.number("yaw-deg") * radians_per_degree},
                     .movable = row.flag("movable"),
                     .mass = row.number("mass")};
    if (box.size.minCoeff() < axis_radius || !truth.try_with(box)) {
        refuse_row("appearance", row,
                   "cannot be: " + box.name +
                       " needs a new name, a size, and a place clear of the robot; a block must rest there too");
    }
}

void move_block(const Settings& row, TrueWorld& truth) {
    const std::string& name = row.text("block");
    const auto block = truth.block_named(name);
    if (!block) {
        refuse_row("disturbance", row, "moves " + name + " before it has appeared");
    }
    if (row.flag("gone")) {
        if (!truth.try_without(*block)) {
            refuse_row("disturbance", row, "takes " + name + " from under the robot or a block");
        }
        return;
    }
    const Pose now = truth.world.pose(*block);
    Pose next{(row.has("at") ? row.vector("at") : now.at) + row.vector("by"),
              now.yaw + (row.number("turn-deg") * radians_per_degree), now.up};
    if (row.has("up")) {
        next.up = row.text("up") == "x" ? UpAxis::x : row.text("up") == "y" ? UpAxis::y : UpAxis::z;
    }
    if (!truth.try_block_at(*block, next)) {
        refuse_row(
            "disturbance", row,
            "puts " + name +
                " where it cannot rest: it must be balanced, clear of solids and of the robot, and bear nothing");
    }
}

void play_disturbance(const Settings& row, TrueWorld& truth) {
    if (row.has("block")) {
        move_block(row, truth);
        return;
    }
    if (truth.robot.yaw) {
        *truth.robot.yaw += row.number("turn-deg") * radians_per_degree;
    }
    if (!truth.try_robot_at((row.has("at") ? row.vector("at") : truth.robot.at) + row.vector("by"))) {
        refuse_row("disturbance", row, "puts the robot where it cannot stand");
    }
}

} // namespace

std::vector<ListDeclaration> Script::declare() {
    using enum ParameterType;
    const Parameter after{.name = "after",
                          .type = integer,
                          .required = true,
                          .min = 0,
                          .help = "How many steps are over by then, failed ones included."};
    const auto option = [](const char* name, const char* help) {
        return Parameter{.name = name, .type = flag, .default_value = "false", .help = help};
    };
    return {{.element = "disturbance",
             .parameters =
                 {after,
                  {.name = "block", .type = text, .help = "What is moved. Default: the robot."},
                  {.name = "at", .type = vector, .help = "Where it lands. Default: where it is."},
                  {.name = "by", .type = vector, .default_value = "0 0 0", .help = "A shift from there."},
                  {.name = "turn-deg", .default_value = "0", .help = "How far it is turned."},
                  {.name = "up", .type = choice, .choices = {"x", "y", "z"}, .help = "Tips a box, with this axis up."},
                  option("gone", "Takes the block away.")},
             .help = "Moves a block, out of the robot's hands if need be, or moves the robot."},
            {.element = "appearance",
             .parameters = {after,
                            {.name = "name", .type = text, .required = true, .help = "One that the scene lacks."},
                            {.name = "size", .type = vector, .required = true, .help = "Its length, width and height."},
                            {.name = "at", .type = vector, .required = true, .help = "The centre of its base."},
                            {.name = "yaw-deg", .default_value = "0", .help = "How it is turned."},
                            option("movable", "It is a block, and not an obstacle."),
                            {.name = "mass", .default_value = "0", .min = 0, .help = "A block's."}},
             .help = "Adds a box to the world."},
            {.element = "fault",
             .parameters = {{.name = "action",
                             .type = choice,
                             .required = true,
                             .choices = {"go", "pick", "place", "push"},
                             .help = "The kind of step."},
                            {.name = "block", .type = text, .help = "Only steps that handle this block."},
                            {.name = "times", .type = integer, .min = 1, .help = "How many tries fail. Default: all."},
                            option("abort", "The failure ends the run.")},
             .help = "Makes steps fail, and change nothing."}};
}

Script::Script(const Settings& settings, const World& world)
    : appearances_(settings.list("appearance")), disturbances_(settings.list("disturbance")) {
    const auto block_in = [&](const Settings& row) -> std::optional<std::string> {
        if (!row.has("block")) {
            return std::nullopt;
        }
        const std::string& name = row.text("block");
        const auto brings_it = [&](const Settings& box) { return box.text("name") == name && box.flag("movable"); };
        const auto solid = world.find(name);
        if (!(solid && world.block_of(*solid)) && std::ranges::none_of(appearances_, brings_it)) {
            throw SettingError("the scene has no block named \"" + name + "\"");
        }
        return name;
    };
    for (const Settings& row : disturbances_) {
        if (!block_in(row) && (row.flag("gone") || row.has("up"))) {
            throw SettingError("a <disturbance> with gone or up needs a block");
        }
    }
    for (const Settings& row : settings.list("fault")) {
        if (row.text("action") == "go" && row.has("block")) {
            throw SettingError("a <fault> of go steps takes no block");
        }
        faults_.push_back({.action = row.text("action"),
                           .block = block_in(row),
                           .times = row.has("times") ? static_cast<double>(row.integer("times")) : unlimited,
                           .status = row.flag("abort") ? ReportStatus::abort : ReportStatus::failed});
    }
}

void Script::disturb(TrueWorld& truth, std::size_t steps_over) {
    const auto due = [&](const Settings& row) { return static_cast<std::size_t>(row.integer("after")) <= steps_over; };
    for (const auto& [rows, play] :
         {std::pair(&appearances_, &play_appearance), std::pair(&disturbances_, &play_disturbance)}) {
        for (const Settings& row : *rows) {
            if (due(row)) {
                play(row, truth);
            }
        }
        std::erase_if(*rows, due);
    }
}

std::optional<ReportStatus> Script::fault(const World& world, const Action& action) {
    for (Fault& fault : faults_) {
        if (fault.times > 0 && fault.action == action.name() &&
            (!fault.block || fault.block == world.name(world.solid_of(*action.block())))) {
            --fault.times;
            return fault.status;
        }
    }
    return std::nullopt;
}

} // namespace bridge3d::simulator
