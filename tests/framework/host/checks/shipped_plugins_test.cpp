#include "support/catch.hpp"
#include "support/program.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <map>

using namespace bridge3d::testing;

namespace {

/// A port of our own on which nothing listens.
class ClosedPort {
public:
    ClosedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
        sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
        socklen_t size = sizeof address;
        REQUIRE(bind(socket_, reinterpret_cast<sockaddr*>(&address), size) == 0);
        REQUIRE(getsockname(socket_, reinterpret_cast<sockaddr*>(&address), &size) == 0);
        url = "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
    }
    ~ClosedPort() { close(socket_); }
    ClosedPort(const ClosedPort&) = delete;
    ClosedPort& operator=(const ClosedPort&) = delete;

    std::string url;

private:
    int socket_;
};

void expect_suite_passes(const std::string& library, const std::vector<std::string>& settings) {
    std::vector<std::string> arguments{"check-plugin", library, "--time-limit", "600"};
    for (const std::string& setting : settings) {
        arguments.insert(arguments.end(), {"--set", setting});
    }
    const Outcome outcome = run_bridge3d(arguments);
    INFO(outcome.out << outcome.err);
    CHECK(outcome.exit_code == 0);
}

} // namespace

TEST_CASE("Every shipped plugin passes the suite of its role") {
    const ClosedPort port;
    std::map<std::string, std::vector<std::string>> needs{
        {"bridge3d-table.so", {"candidate.base.plugin=height"}},
        {"bridge3d-llm-file.so", {"symbolic-planner.response=" + source_path("examples/llm/horizon6-reply.md")}},
        {"bridge3d-llm-http.so",
         {"symbolic-planner.url=" + port.url, "symbolic-planner.model=none", "symbolic-planner.max-queries=0"}},
        {"bridge3d-process.so", {"executor.command=python3 '" + source_path("examples/driver/driver.py") + "'"}},
        {"bridge3d-team.so", {"executor.walker.plugin=simulator", "executor.handler.plugin=simulator"}}};

    std::size_t checked = 0;
    for (const auto& entry : std::filesystem::directory_iterator(build_path("lib/bridge3d/plugins"))) {
        expect_suite_passes(entry.path(), needs[entry.path().filename()]);
        ++checked;
    }
    CHECK(checked >= 15);
}

TEST_CASE("The suites allow for noise, and for another body") {
    expect_suite_passes("simulator", {"executor.placement-noise=0.3", "executor.grasp-failure=0.3"});
    if (std::filesystem::exists(build_path("lib/bridge3d/plugins/bridge3d-fcl.so"))) {
        expect_suite_passes("prm", {"navig-reach.collision.plugin=fcl"});
    }
}
