#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/scan/cloud.hpp"

#include <fmt/format.h>

#include <array>

namespace bridge3d::scan {
namespace {

using XyzFields = std::vector<std::string_view>;

/// The sign between a line's fields; a space for any white space.
char separator_of(std::string_view line) {
    for (const char sign : {';', '|'}) {
        if (line.find(sign) != std::string_view::npos) {
            return sign;
        }
    }
    // In "1,5 2,5 0" the commas are decimal, and in "1.5, 2.5, 0" they are not.
    std::size_t words = 0;
    for (std::string_view word = mesh::take_word(line); !word.empty() && words < 3;
         word = mesh::take_word(line), ++words) {
        if (word.starts_with(',') || word.ends_with(',') || std::count(word.begin(), word.end(), ',') > 1) {
            return ',';
        }
    }
    return ' ';
}

/// Without their quotes, and without empty ones at the end.
void split_fields(std::string_view line, char separator, XyzFields& fields) {
    fields.clear();
    while (!line.empty()) {
        std::string_view field;
        if (separator == ' ') {
            field = mesh::take_word(line);
        } else {
            const std::size_t quoted = line.starts_with('"') ? line.find('"', 1) : 0;
            const std::size_t end = line.find(separator, quoted);
            field = io::trimmed(line.substr(0, end));
            line.remove_prefix(end == std::string_view::npos ? line.size() : end + 1);
        }
        const bool has_quotes = field.size() >= 2 && field.front() == '"' && field.back() == '"';
        fields.push_back(has_quotes ? field.substr(1, field.size() - 2) : field);
    }
    while (!fields.empty() && fields.back().empty()) {
        fields.pop_back();
    }
}

std::optional<double> coordinate_of(std::string_view field) {
    if (const auto number = mesh::number_of(field); number || field.find(',') == std::string_view::npos) {
        return number;
    }
    std::string with_point(field);
    with_point[field.find(',')] = '.';
    return mesh::number_of(with_point);
}

/// The columns that a heading calls x, y and z, as in `//X`, `x (m)` or `Points:y`.
std::optional<std::array<std::size_t, 3>> named_columns(XyzFields fields) {
    std::erase_if(fields, [](std::string_view field) {
        return field == "#" || field == "//" || field.starts_with('(') || field.starts_with('[');
    });
    std::array<std::size_t, 3> columns{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const auto found = std::ranges::find_if(fields, [&](std::string_view field) {
            const std::string name = io::lower_case(io::trimmed(field.substr(0, field.find_first_of("(["))));
            return name.substr(name.find_last_of("/#:.") + 1) == std::string(1, "xyz"[axis]);
        });
        if (found == fields.end()) {
            return std::nullopt;
        }
        columns.at(axis) = found - fields.begin();
    }
    return columns;
}

} // namespace

std::optional<std::vector<Vec3>> parse_xyz(const mesh::SourceBytes& source) {
    constexpr int most_heading_lines = 100;
    std::vector<Vec3> points;
    std::array<std::size_t, 3> columns{0, 1, 2};
    XyzFields fields;
    std::size_t width = 0;
    char separator = ' ';
    int heading_lines = 0;
    for (std::string_view rest = source.bytes; !rest.empty();) {
        const std::string_view whole = mesh::take_line(rest);
        const std::string_view line = whole.substr(0, whole.find('#'));
        separator = points.empty() ? separator_of(line) : separator;
        split_fields(line, separator, fields);
        Vec3 point;
        int read = 0;
        for (; read < 3 && columns.at(read) < fields.size(); ++read) {
            const auto number = coordinate_of(fields[columns.at(read)]);
            if (!number) {
                break;
            }
            point[read] = *number;
        }
        // A damaged first point is no heading.
        const auto is_number = [](std::string_view field) { return coordinate_of(field).has_value(); };
        if (points.empty() && std::ranges::count_if(fields, is_number) < 2) {
            split_fields(whole, separator_of(whole), fields);
            columns = named_columns(fields).value_or(columns);
            if (++heading_lines > most_heading_lines) {
                return std::nullopt;
            }
        } else if (read == 3 && (points.empty() || fields.size() == width)) {
            width = fields.size();
            points.push_back(point);
        } else if (read == 3) {
            source.fail_at(whole, fmt::format("this point has {} columns, and the first has {}", fields.size(), width));
        } else if (!fields.empty() && !line.starts_with("//")) {
            source.fail_at(whole, fmt::format("{} is no point: expected the numbers x, y and z", io::in_quotes(whole)));
        }
        if (points.size() > io::limits::points) {
            source.fail(fmt::format("more than {} points, which is the limit; thin the cloud out", io::limits::points));
        }
    }
    return points.empty() ? std::nullopt : std::optional(std::move(points));
}

} // namespace bridge3d::scan
