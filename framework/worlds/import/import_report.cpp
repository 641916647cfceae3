#include "worlds/import/import_report.hpp"

#include "files/io/encoding.hpp"
#include "files/io/text.hpp"

#include <fmt/format.h>

#include <array>
#include <cctype>
#include <filesystem>

namespace bridge3d::importers {
namespace {

std::string some_of(std::vector<std::string> names) {
    constexpr std::size_t most_named = 8;
    constexpr std::size_t room = 100;
    std::size_t shown = 0;
    for (std::size_t length = 0; shown < std::min(names.size(), most_named) && length < room; ++shown) {
        length += names[shown].size();
    }
    if (names.size() > shown + 1) {
        const std::size_t others = names.size() - shown;
        names.resize(shown);
        names.push_back(fmt::format("{} more", others));
    }
    return io::listed(names, "and");
}

template <class Solids> std::string kept_line(const Solids& solids, std::string_view noun) {
    std::vector<std::string> names;
    names.reserve(solids.size());
    for (const auto& solid : solids) {
        names.push_back(solid.name);
    }
    return names.empty()
               ? ""
               : fmt::format("  {} {}{}: {}\n", names.size(), noun, names.size() > 1 ? "s" : "", some_of(names));
}

} // namespace

void ImportReport::note(Treatment treatment, std::string how, std::string subject) {
    const auto same = std::ranges::find_if(
        entries_, [&](const Entry& entry) { return entry.treatment == treatment && entry.how == how; });
    Entry& entry = same != entries_.end() ? *same : entries_.emplace_back(Entry{treatment, std::move(how)});
    entry.subjects.push_back(std::move(subject));
}

void ImportReport::approximate(const std::string& name, const std::string& how) {
    note(Treatment::approximated, how, name);
    approximated_.push_back({name, how});
}

void ImportReport::approximate(const std::string& name, const surfaces::Surfaces& surfaces) {
    const surfaces::Accuracy& accuracy = surfaces.accuracy;
    accuracy_.include(accuracy);
    if (accuracy.cell > 0) {
        note(Treatment::approximated, "on a grid, where ground shrinks and walls grow", name);
        approximated_.push_back({name,
                                 fmt::format("heights within {}, and edges within {}",
                                             io::rounded(accuracy.tolerance, 4), io::rounded(accuracy.edge_error, 4)),
                                 accuracy.edge_error});
    }
    if (surfaces.fills_underside) {
        approximate(name, "a sloping underside, by steps under it");
    }
    if (surfaces.outliers > 0) {
        note(Treatment::skipped, "isolated points", std::to_string(surfaces.outliers));
    }
}

void ImportReport::leave_out(const std::string& name, const std::string& cause) {
    note(Treatment::skipped, "left out, and so not avoided", name);
    left_out_.push_back({name, cause});
}

std::string ImportReport::summary(const Scene& scene) const {
    std::string text = "Kept\n" + kept_line(scene.planes, "plane") + kept_line(scene.ramps, "ramp") +
                       kept_line(scene.blocks, "block") + kept_line(scene.obstacles, "obstacle");
    constexpr std::array headings{"Approximated\n", "Skipped\n", "Chosen\n"};
    for (std::size_t section = 0; section < headings.size(); ++section) {
        std::string lines;
        for (const Entry& entry : entries_) {
            if (entry.treatment == static_cast<Treatment>(section)) {
                lines += fmt::format("  {}: {}\n", entry.how, some_of(entry.subjects));
            }
        }
        text += lines.empty() ? "" : headings[section] + lines;
    }
    if (accuracy_.edge_error > 0 || accuracy_.height_error >= 1e-4) {
        text += fmt::format("Accuracy\n  heights of ground: tolerance {}, greatest error {}\n",
                            io::rounded(std::max(accuracy_.tolerance, accuracy_.height_error), 4),
                            io::rounded(accuracy_.height_error, 4));
    }
    if (accuracy_.edge_error > 0) {
        text += fmt::format("  edges: within {}{}\n", io::rounded(accuracy_.edge_error, 4),
                            accuracy_.cell > 0 ? ", on cells of " + io::rounded(accuracy_.cell, 4) : "");
    }
    return text;
}

CountingLog::~CountingLog() {
    for (const auto& [message, count] : warnings_) {
        log_.write(Severity::warning,
                   count > 1 ? message + " (and " + std::to_string(count - 1) + " more like it)" : message);
    }
}

void CountingLog::write(Severity severity, std::string_view message) {
    if (severity != Severity::warning) {
        log_.write(severity, message);
        return;
    }
    // Warnings are alike if they differ only in their place, and in the name that they begin with.
    std::string_view words = message;
    if (const std::size_t place = words.find(": "); place != std::string_view::npos && place > 0 &&
                                                    std::isdigit(static_cast<unsigned char>(words[place - 1])) != 0) {
        words.remove_prefix(place + 2);
    }
    if (const std::size_t name = words.find("\" is "); words.starts_with('"') && name != std::string_view::npos) {
        words.remove_prefix(name);
    }
    const auto [entry, is_new] = index_.try_emplace(std::string(words), warnings_.size());
    if (is_new) {
        warnings_.emplace_back(message, 0);
    }
    ++warnings_[entry->second].second;
}

std::string name_or_place(const std::string& name, const io::Origin& origin) {
    const std::string file = std::filesystem::path(origin.source()).filename().string();
    return !io::trimmed(name).empty() && io::is_plain_utf8(name)
               ? name
               : fmt::format("{}:{}", io::is_plain_utf8(file) ? file : "line", origin.line());
}

} // namespace bridge3d::importers
