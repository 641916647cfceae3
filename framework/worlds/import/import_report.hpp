#pragma once

#include "files/io/faults.hpp"

#include <bridge3d/scene.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace bridge3d::importers {

enum class Treatment : std::uint8_t { approximated, skipped, chosen };

/// What an import did not take over as it was.
class ImportReport {
public:
    /// `how` is a phrase that may be shared by many subjects, which are then listed together.
    void note(Treatment treatment, std::string how, std::string subject);

    /// For a person: what was kept, approximated, skipped and chosen.
    [[nodiscard]] std::string summary(const Scene& scene) const;

private:
    struct Entry {
        Treatment treatment;
        std::string how;
        std::vector<std::string> subjects;
    };
    std::vector<Entry> entries_;
};

/// `name`, or else the place of what has none.
[[nodiscard]] std::string name_or_place(const std::string& name, const Origin& origin);

} // namespace bridge3d::importers
