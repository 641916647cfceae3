#include "worlds/import/import_report.hpp"

#include "files/io/text.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>

namespace bridge3d::importers {
namespace {

std::string some_of(std::vector<std::string> names) {
    constexpr std::size_t most_named = 8;
    if (names.size() > most_named) {
        const std::size_t others = names.size() - (most_named - 1);
        names.resize(most_named - 1);
        names.push_back(fmt::format("{} more", others));
    }
    return listed(names, "and");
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
    const auto same = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& entry) {
        return entry.treatment == treatment && entry.how == how;
    });
    Entry& entry = same != entries_.end() ? *same : entries_.emplace_back(Entry{treatment, std::move(how)});
    entry.subjects.push_back(std::move(subject));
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
    return text;
}

std::string name_or_place(const std::string& name, const Origin& origin) {
    return !name.empty()
               ? name
               : fmt::format("{}:{}", std::filesystem::path(origin.source()).filename().string(), origin.line());
}

} // namespace bridge3d::importers
