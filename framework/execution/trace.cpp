#include "execution/trace.hpp"

#include <bridge3d/framework/errors.hpp>

#include <nlohmann/json.hpp>

#include <cerrno>
#include <system_error>

namespace bridge3d {
namespace {

[[noreturn]] void cannot_write_trace(const std::filesystem::path& file) {
    throw InputError(file.string() + ": cannot write the trace: " + std::generic_category().message(errno));
}

Json block_name_json(const World& world, std::optional<BlockId> block) {
    return block ? Json(world.name(world.solid_of(*block))) : Json();
}

Json position_json(const std::optional<Vec3>& at, const std::optional<double>& yaw) {
    Json fields = Json::object();
    if (at) {
        fields["at"] = json_of(*at);
    }
    if (yaw) {
        fields["yaw"] = *yaw;
    }
    return fields;
}

Json pose_json(const std::optional<Pose>& pose) { return pose ? position_json(pose->at, pose->yaw) : Json(); }

/// As a driver would say it.
Json report_json(const World& world, const StepReport& report, std::size_t id) {
    Json fields{{"id", id}, {"status", report.done ? "done" : "failed"}};
    if (!report.done) {
        fields["message"] = report.message;
    }
    const Observation& seen = report.observed;
    Json robot = position_json(seen.robot_at, seen.robot_yaw);
    if (seen.holding) {
        robot["holding"] = block_name_json(world, *seen.holding);
    }
    if (!robot.empty()) {
        fields["robot"] = std::move(robot);
    }
    for (const ObservedBlock& block : seen.blocks) {
        fields["blocks"][world.name(world.solid_of(block.block))] = position_json(block.at, block.yaw);
    }
    return fields;
}

const char* outcome_name(RunOutcome outcome) {
    return outcome == RunOutcome::arrived ? "arrived" : outcome == RunOutcome::failed ? "failed" : "interrupted";
}

} // namespace

Trace::Trace(const std::filesystem::path& file, World world, const Answer& plan)
    : name_(file),
      file_(file == "-" ? stdout : std::fopen(file.c_str(), "we"), file == "-" ? std::fflush : std::fclose),
      world_(std::move(world)) {
    if (!file_) {
        cannot_write_trace(name_);
    }
    write("start", {{"format", "bridge3d-trace"}, {"version", 1}, {"plan", json_of(world_, plan)}});
}

void Trace::sending(const Action& step) { write("step", {{"id", ++steps_}, {"step", json_of(world_, step)}}); }

void Trace::happened(const RunEvent& event) {
    if (const auto* step = std::get_if<StepEvent>(&event.what)) {
        write("report", report_json(world_, step->report, steps_));
    } else if (const auto* disturbance = std::get_if<DisturbanceEvent>(&event.what)) {
        write("disturbance", {{"block", block_name_json(world_, disturbance->block)},
                              {"expected", pose_json(disturbance->expected)},
                              {"observed", pose_json(disturbance->observed)},
                              {"description", disturbance->description}});
    } else if (const auto* repaired = std::get_if<RepairEvent>(&event.what)) {
        Json steps = Json::array();
        for (const Action& left : repaired->steps) {
            steps.push_back(json_of(world_, left));
        }
        write("repair", {{"reason", repaired->reason}, {"steps", std::move(steps)}});
    } else {
        const auto& replan = std::get<ReplanEvent>(event.what);
        write("replan", {{"reason", replan.reason}, {"plan", json_of(world_, replan.plan)}});
    }
}

void Trace::ended(const RunRecord& run) {
    Json fields{{"outcome", outcome_name(run.outcome)}};
    if (run.outcome != RunOutcome::arrived) {
        fields["reason"] = run.reason;
    }
    write("end", fields);
}

void Trace::write(const char* event, const Json& fields) {
    const auto elapsed =
        std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::steady_clock::now() - began_);
    Json line{{"event", event}, {"seconds", static_cast<double>(elapsed.count()) / 1e6}};
    line.update(fields);
    const std::string text = json_line(line) + '\n';
    if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() || std::fflush(file_.get()) != 0) {
        cannot_write_trace(name_);
    }
}

} // namespace bridge3d
