#pragma once

#include "fronts/cli/command.hpp"

namespace bridge3d::cli {

[[nodiscard]] std::string usage_line(const Command& command);
[[nodiscard]] std::string command_help(const Command& command);
[[nodiscard]] std::string program_help(std::vector<Command> commands);
/// bridge3d(1), in roff.
[[nodiscard]] std::string man_page(std::vector<Command> commands);

} // namespace bridge3d::cli
