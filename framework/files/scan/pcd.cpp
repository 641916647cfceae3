#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/scan/cloud.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

namespace bridge3d::scan {

using mesh::SourceBytes;

namespace {

using PcdHeader = std::map<std::string, std::vector<std::string_view>>;

struct PcdAxis {
    mesh::StoredNumber type;
    std::size_t column = 0; ///< How many numbers of a point come before it.
    std::size_t offset = 0; ///< And how many bytes.
    std::size_t width = 0;  ///< The bytes of its field.
};

struct PcdLayout {
    std::array<PcdAxis, 3> axes;
    std::size_t columns = 0;
    std::size_t point_size = 0;
    std::size_t points = 0;
};

PcdLayout pcd_layout(PcdHeader& header, const SourceBytes& source) {
    const std::size_t fields = header["fields"].size();
    if (header["size"].size() != fields || header["type"].size() != fields ||
        (!header["count"].empty() && header["count"].size() != fields)) {
        source.fail("its FIELDS, SIZE, TYPE and COUNT differ in length");
    }
    PcdLayout layout;
    for (std::size_t field = 0; field < fields; ++field) {
        const mesh::StoredNumber type{header["type"][field][0],
                                      source.count(header["size"][field], "bytes", sizeof(double))};
        if (!std::has_single_bit(type.size) ||
            (type.kind == 'F' ? type.size < 4 : type.kind != 'I' && type.kind != 'U')) {
            source.fail_at(header["type"][field], "a field's TYPE and SIZE are not those of a number");
        }
        const std::size_t count =
            header["count"].empty() ? 1 : source.count(header["count"][field], "values", UINT16_MAX);
        if (const std::string name = io::lower_case(header["fields"][field]);
            name == "x" || name == "y" || name == "z") {
            layout.axes.at(name[0] - 'x') = {type, layout.columns, layout.point_size, count * type.size};
        }
        layout.columns += count;
        layout.point_size += count * type.size;
    }
    if (std::ranges::any_of(layout.axes, [](const PcdAxis& axis) { return axis.width == 0; })) {
        source.fail("its FIELDS lack x, y or z");
    }
    const auto stated = [&](const char* key, std::size_t absent) {
        return header[key].empty() ? absent : source.count(header[key].front(), "points", io::limits::points);
    };
    const std::size_t by_shape = stated("width", stated("points", 0)) * stated("height", 1);
    layout.points = stated("points", std::min(by_shape, io::limits::points));
    if (layout.points != by_shape) {
        source.fail(fmt::format("its WIDTH and HEIGHT make {} points, and not {}", by_shape, layout.points));
    }
    return layout;
}

[[noreturn]] void refuse_pcd_count(const PcdLayout& layout, std::size_t held, const SourceBytes& source) {
    source.fail(fmt::format("its header promises {} points, and it holds {}; {}", layout.points, held,
                            held < layout.points ? "it is cut short" : "correct WIDTH and POINTS"));
}

std::vector<Vec3> text_points(std::string_view rest, const PcdLayout& layout, const SourceBytes& source) {
    std::vector<Vec3> points;
    points.reserve(std::min(layout.points, rest.size()));
    while (!rest.empty() && points.size() <= io::limits::points) {
        std::string_view line = mesh::take_line(rest);
        Vec3 point = Vec3::Zero();
        std::size_t column = 0;
        for (std::string_view word = mesh::take_word(line); !word.empty() && word[0] != '#';
             word = mesh::take_word(line), ++column) {
            for (int axis = 0; axis < 3; ++axis) {
                point[axis] = layout.axes.at(axis).column == column ? source.number(word) : point[axis];
            }
        }
        if (column == layout.columns) {
            points.push_back(point);
        } else if (column > 0) {
            source.fail_at(line,
                           fmt::format("this point has {} numbers, and the header says {}", column, layout.columns));
        }
    }
    if (points.size() != layout.points) {
        refuse_pcd_count(layout, points.size(), source);
    }
    return points;
}

/// LZF: runs of bytes as they are, and copies of what came before. It stops at the first fault.
std::string lzf_expanded(std::string_view packed, std::size_t size) {
    std::string plain;
    const auto next = [&]() -> std::size_t {
        const auto byte = static_cast<unsigned char>(packed.empty() ? 0 : packed.front());
        packed.remove_prefix(packed.empty() ? 0 : 1);
        return byte;
    };
    while (packed.size() > 1 && plain.size() < size) {
        const std::size_t control = next();
        if (std::size_t length = control >> 5U; length == 0) {
            plain += packed.substr(0, control + 1);
            packed.remove_prefix(std::min(packed.size(), control + 1));
        } else {
            length += 2 + (length == 7 ? next() : 0);
            const std::size_t back = ((control & 31U) << 8U) + next() + 1;
            if (back > plain.size()) {
                break;
            }
            for (; length > 0; --length) {
                plain.push_back(plain[plain.size() - back]);
            }
        }
    }
    return plain;
}

std::vector<Vec3> binary_points(std::string_view data, bool compressed, const PcdLayout& layout,
                                const SourceBytes& source) {
    const std::size_t size = layout.points * layout.point_size;
    std::string expanded;
    if (compressed) {
        const auto stated = [&](std::size_t at) {
            return static_cast<std::size_t>(mesh::StoredNumber{'U'}.read(&data[at]));
        };
        if (data.size() < 8 || stated(4) != size || size > io::limits::bulk_bytes) {
            source.fail("the size of its compressed data does not fit its header, or is past the limit");
        }
        expanded = lzf_expanded(data.substr(8, stated(0)), size);
        data = expanded;
    }
    // The library pads its files with zeros.
    if (data.size() < size || data.find_first_not_of(std::string_view("\0\r\n", 3), size) != std::string_view::npos) {
        refuse_pcd_count(layout, data.size() / layout.point_size, source);
    }
    std::vector<Vec3> points(layout.points);
    for (int index = 0; index < 3; ++index) {
        // Compressed data holds one whole field after another.
        const PcdAxis& axis = layout.axes.at(index);
        const std::size_t first = axis.offset * (compressed ? layout.points : 1);
        const std::size_t stride = compressed ? axis.width : layout.point_size;
        for (std::size_t i = 0; i < points.size(); ++i) {
            points[i][index] = axis.type.read(&data[first + (i * stride)]);
        }
    }
    return points;
}

} // namespace

std::optional<std::vector<Vec3>> parse_pcd(const SourceBytes& source) {
    constexpr std::array keys{"version", "fields", "size",      "type",   "count",
                              "width",   "height", "viewpoint", "points", "data"};
    PcdHeader header;
    std::string_view rest = source.bytes;
    while (!rest.empty() && !header.contains("data")) {
        std::string_view line = mesh::take_line(rest);
        const std::string key = io::lower_case(mesh::take_word(line));
        if (key.empty() || key[0] == '#') {
            continue;
        }
        if (std::ranges::find(keys, key) == keys.end()) {
            break;
        }
        for (std::string_view word = mesh::take_word(line); !word.empty() && word[0] != '#';
             word = mesh::take_word(line)) {
            header[key].push_back(word);
        }
    }
    if (!header.contains("fields") && !source.bytes.starts_with("# .PCD")) {
        return std::nullopt;
    }
    const std::string form = header.contains("data") ? io::lower_case(header["data"].front()) : "";
    if (form != "ascii" && form != "binary" && form != "binary_compressed") {
        source.fail("its header does not end in DATA ascii, binary or binary_compressed; it may be cut short");
    }
    const PcdLayout layout = pcd_layout(header, source);
    return form == "ascii" ? text_points(rest, layout, source) : binary_points(rest, form != "binary", layout, source);
}

} // namespace bridge3d::scan
