#pragma once

#include <bridge3d/context.hpp>

#include <atomic>
#include <string>
#include <string_view>

// The program's standard output and standard error. Any thread may write.
namespace bridge3d::cli {

/// Writes a result to standard output, at once. Throws `InputError` if it cannot be written.
void print(std::string_view text);
/// Writes a line to standard error, whatever the verbosity.
void print_error(std::string_view line);
/// Writes a file whole or not at all; `-` is standard output.
void write_output(const std::string& destination, std::string_view text);

/// Standard error: warnings and information; with `--verbose` everything; with `--quiet` nothing.
[[nodiscard]] Log& console_log();
enum class Verbosity : std::uint8_t { quiet, normal, verbose };
void set_verbosity(Verbosity verbosity);

/// Whether standard error is a terminal that wants progress.
[[nodiscard]] bool shows_status();
/// Shows one line there, in place of the last. Any other output erases it.
void show_status(std::string_view line);
void clear_status();

/// From the first call on, Ctrl-C, SIGTERM and SIGHUP set this flag. A second Ctrl-C ends the program at once.
[[nodiscard]] const std::atomic<bool>& catch_interrupts();

} // namespace bridge3d::cli
