#include "files/io/plan_file.hpp"
#include "fuzzing.hpp"
#include "planner/validation/narration.hpp"
#include "planner/validation/slack.hpp"

void bridge3d::fuzzing::try_input(std::string_view input) {
    Answer plan;
    try {
        plan = parse_plan(input, "plan.json", dock());
    } catch (const InputError& error) {
        require(std::string_view(error.what()).starts_with("plan.json"));
        return;
    }
    const std::string text = plan_to_json(dock(), plan);
    require(plan_to_json(dock(), parse_plan(text, "again.json", dock())) == text);
    require(!moves_in_words(dock(), plan.steps).empty());
    if (!validate_plan(dock(), plan, {})) {
        require(least_slack(start_of(dock()), plan.steps, {}).value_or(0) >= 0);
    }
}
