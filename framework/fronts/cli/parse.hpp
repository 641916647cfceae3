#pragma once

#include "fronts/cli/command.hpp"

namespace bridge3d::cli {

/// The command's own options, and those that every command has.
[[nodiscard]] std::vector<Option> options_of(const Command& command);

/// Reads the words that follow a command's name. Throws `InputError`. With `--help`, nothing is required.
[[nodiscard]] Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

} // namespace bridge3d::cli
