#pragma once

#include "execution/run_record.hpp"

#include <bridge3d/framework/plan.hpp>
#include <bridge3d/world.hpp>

#include <optional>
#include <string>

// Pictures of a scene, a plan or a run. `world` is the scene as its file gives it.
namespace bridge3d::views {

/// One HTML file that needs nothing else. Without a plan it shows the scene alone.
/// `fault` says why the plan is not valid, if it is not. `urdf_models` comes from `urdf_models::to_json`.
[[nodiscard]] std::string replay_page(const World& world, const std::optional<Plan>& plan,
                                      const std::string& fault = {}, std::string_view urdf_models = "[]");

/// The same for a run, with its failed steps, disturbances and re-plans.
[[nodiscard]] std::string run_page(const World& world, const execution::RunRecord& run,
                                   std::string_view urdf_models = "[]");

/// One SVG file, with a panel for each move.
[[nodiscard]] std::string storyboard(const World& world, const std::optional<Plan>& plan,
                                     const std::string& fault = {});

} // namespace bridge3d::views
