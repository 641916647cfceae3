#include "child_process.hpp"

#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace bridge3d::process {
namespace {

constexpr std::size_t max_line_bytes = std::size_t{4} << 20U;
/// How often a wait looks at the deadline and at the process.
constexpr int moment_ms = 10;
constexpr int many_descriptors = 1 << 16;

[[noreturn]] void fail(const std::string& what, int error) {
    throw ExecutionError(what + ": " + std::generic_category().message(error));
}

void reap(pid_t id) {
    while (waitpid(id, nullptr, 0) < 0 && errno == EINTR) {
    }
}

// The next three run after `fork`, so they make system calls only.

/// Ends its own process group once the lifeline breaks.
[[noreturn]] void watch(int lifeline, int grace_ms) {
    prctl(PR_SET_NAME, "driver-watcher");
    dup2(lifeline, STDIN_FILENO);
    // Linux before 5.9 has no `close_range`. A pipe that stayed open here would keep the host waiting for ever.
    if (close_range(STDIN_FILENO + 1, ~0U, 0) != 0) {
        for (int descriptor = STDIN_FILENO + 1; descriptor < many_descriptors; ++descriptor) {
            close(descriptor);
        }
    }
    pollfd end{STDIN_FILENO, POLLIN, 0};
    while (poll(&end, 1, -1) < 0 && errno == EINTR) {
    }
    kill(0, SIGTERM);
    poll(nullptr, 0, grace_ms);
    kill(0, SIGKILL);
    _exit(0);
}

/// A signal on our death would reach only the program, and not the driver behind a wrapper script. So a watcher joins
/// the program's group, deaf to signals, and orphaned so that the program has no child that it did not start.
void start_watcher(int lifeline, int grace_ms) {
    const pid_t go_between = fork();
    if (go_between == 0) {
        sigset_t all{};
        sigfillset(&all);
        sigprocmask(SIG_SETMASK, &all, nullptr);
        if (fork() == 0) {
            watch(lifeline, grace_ms);
        }
        _exit(0);
    }
    if (go_between > 0) {
        reap(go_between);
    }
}

/// It writes the `errno` of a failure to `errors`.
[[noreturn]] void become(char* const* words, const char* folder, int input, int output, int errors) {
    signal(SIGPIPE, SIG_DFL);
    close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
    if (dup2(input, STDIN_FILENO) >= 0 && dup2(output, STDOUT_FILENO) >= 0 && fcntl(STDIN_FILENO, F_SETFD, 0) == 0 &&
        (*folder == 0 || chdir(folder) == 0)) {
        execvp(words[0], words);
    }
    const int error = errno;
    [[maybe_unused]] const auto written = write(errors, &error, sizeof error);
    _exit(127);
}

} // namespace

Pipe::Pipe() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
        fail("could not be given a pipe", errno);
    }
}

Pipe::~Pipe() {
    close(ends_[0]);
    close_writer();
}

void Pipe::close_writer() {
    if (ends_[1] >= 0) {
        close(std::exchange(ends_[1], -1));
    }
}

ChildProcess::ChildProcess(std::vector<std::string> words, const std::string& folder, double grace) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    Pipe errors;
    id_ = fork();
    if (id_ < 0) {
        fail("could not be started", errno);
    }
    if (id_ == 0) {
        setsid();
        start_watcher(lifeline_.reader(), static_cast<int>(1000 * std::min(grace, 3600.0)));
        become(arguments.data(), folder.c_str(), input_.reader(), output_.writer(), errors.writer());
    }
    output_.close_writer();
    errors.close_writer();
    int error = 0;
    while (read(errors.reader(), &error, sizeof error) < 0 && errno == EINTR) {
    }
    if (error != 0) {
        kill(-id_, SIGKILL);
        reap(id_);
        fail(folder.empty() ? "could not be started" : "could not be started in " + folder, error);
    }
    fcntl(input_.writer(), F_SETFL, O_NONBLOCK);
}

ChildProcess::~ChildProcess() {
    kill(-id_, SIGKILL);
    reap(id_);
}

void ChildProcess::send(std::string_view line) {
    unsent_.append(line).push_back('\n');
    write_some();
}

std::optional<std::string> ChildProcess::receive(const Deadline& deadline) {
    for (;;) {
        unread_.erase(0, unread_.find_first_not_of(" \t\r\n"));
        const std::size_t end = unread_.find('\n');
        if (end != std::string::npos || (output_ended_ && !unread_.empty())) {
            std::string line = unread_.substr(0, end);
            unread_.erase(0, end);
            return line;
        }
        if (unread_.size() > max_line_bytes) {
            throw ExecutionError("wrote more than 4 MB without ending the line");
        }
        if (output_ended_ || deadline.expired()) {
            return std::nullopt;
        }
        // What the program started may hold its output open after it has gone.
        const bool gone = ending().has_value();
        if (!read_some() && gone) {
            output_ended_ = true;
        }
    }
}

void ChildProcess::close_input() {
    write_some();
    unsent_.clear();
    input_.close_writer();
}

std::string ChildProcess::end(double grace) {
    close_input();
    if (auto how = await_ending(grace)) {
        return *how;
    }
    kill(-id_, SIGTERM);
    await_ending(grace);
    return "had to be terminated";
}

void ChildProcess::write_some() {
    if (!unsent_.empty()) {
        const ssize_t written = write(input_.writer(), unsent_.data(), unsent_.size());
        unsent_.erase(0, written > 0 ? written : 0);
    }
}

bool ChildProcess::read_some() {
    std::array<pollfd, 2> waits{
        {{output_ended_ ? -1 : output_.reader(), POLLIN, 0}, {unsent_.empty() ? -1 : input_.writer(), POLLOUT, 0}}};
    poll(waits.data(), waits.size(), moment_ms);
    write_some();
    if (waits[0].revents == 0) {
        return false;
    }
    std::array<char, 16384> buffer{};
    const ssize_t count = read(output_.reader(), buffer.data(), buffer.size());
    output_ended_ = count == 0 || (count < 0 && errno != EINTR);
    unread_.append(buffer.data(), count > 0 ? count : 0);
    return count > 0;
}

std::optional<std::string> ChildProcess::ending() const {
    siginfo_t info{};
    if (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) != 0) {
        return "exited";
    }
    if (info.si_pid == 0) {
        return std::nullopt;
    }
    return (info.si_code == CLD_EXITED ? "exited with status " : "was killed by signal ") +
           std::to_string(info.si_status);
}

std::optional<std::string> ChildProcess::await_ending(double seconds) {
    const Deadline deadline(seconds);
    while (!ending() && !deadline.expired()) {
        // A program that is still writing must not be held up by a full pipe.
        read_some();
        unread_.clear();
    }
    return ending();
}

} // namespace bridge3d::process
