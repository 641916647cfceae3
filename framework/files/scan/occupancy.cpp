#include "files/scan/occupancy.hpp"

#include "files/io/encoding.hpp"
#include "files/io/install_paths.hpp"
#include "files/io/limits.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"
#include "files/scan/module/maps.hpp"

#include <fmt/format.h>

#include <cmath>

namespace bridge3d::scan {

using io::Faults;
using io::XmlAttribute;
using io::XmlElement;

namespace {

bool has_yaml_key(std::string_view text, std::string_view key) {
    for (std::size_t at = 0; (at = text.find(key, at)) != std::string_view::npos;) {
        at += key.size();
        if (const std::size_t next = text.find_first_not_of(" \t\"'", at); next < text.size() && text[next] == ':') {
            return true;
        }
    }
    return false;
}

/// As attributes, so that they are checked like any others.
XmlElement map_keys(std::string_view bytes, const io::Origin& file, Faults& faults) {
    static const std::vector<std::string> known{"image",           "resolution",  "origin", "negate",
                                                "occupied_thresh", "free_thresh", "mode"};
    const auto parse = reinterpret_cast<decltype(&bridge3d_parse_yaml)>(
        io::module_symbol("maps", "bridge3d_parse_yaml", maps_module_remedy));
    const std::string text = io::decode_text(bytes, "", file);
    std::vector<YamlEntry> entries;
    std::string error;
    int line = 0;
    parse(&text, &entries, &error, &line);
    if (!error.empty()) {
        throw InputError(file.at_line(line).says(error));
    }
    XmlElement keys{.origin = file};
    for (const YamlEntry& entry : entries) {
        const io::Origin origin = file.at_line(entry.line);
        if (std::ranges::find(known, entry.key) == known.end()) {
            faults.warn(origin, fmt::format("the key {} is not map_server's, and is ignored; {}",
                                            io::in_quotes(entry.key), io::suggest_name(entry.key, known)));
        } else if (keys.attribute(entry.key) != nullptr) {
            faults.add(origin, fmt::format("{} is given twice", entry.key));
        } else {
            std::string value;
            for (const std::string& item : entry.values) {
                value += (value.empty() ? "" : " ") + item;
            }
            keys.set({entry.key, value, origin});
        }
    }
    for (const char* key : {"image", "resolution", "origin"}) {
        if (keys.attribute(key) == nullptr) {
            faults.add(file, fmt::format("the map has no \"{}: ...\"; map_server needs it too", key));
        }
    }
    faults.throw_if_any();
    return keys;
}

/// Whether a map saver writes this shade for unknown. ROS's and Nav2's write 205, which Nav2's own default free_thresh
/// of 0.25 reads back as free. Nav2's writes mid-grey in the mode `scale`.
/// In a lossy image, a shade counts if it is nearer to 205 than to the 254 of a free cell.
bool is_grey_of_unknown(double shade, bool is_lossy) {
    const double level = shade * 255;
    const double slack = is_lossy ? 24 : 0;
    return std::abs(level - 205) < 0.5 + slack || std::abs(level - 127.5) < 1 + slack;
}

/// How Nav2's map_server reads a pixel, except that a saver's grey is never free.
struct PixelRule {
    std::string mode = "trinary";
    bool negate = false;
    double occupied = 0.65;
    double free = 0.196;

    [[nodiscard]] Occupancy operator()(const Image& image, std::size_t column, std::size_t row) const {
        const double shade = image.shade(column, row);
        const double chance = mode[0] == 'r' ? std::round(shade * 255) / 100 : (negate ? shade : 1 - shade);
        if (chance > 1 || (image.opacity(column, row) < 1 && mode[0] != 'r')) {
            return Occupancy::unknown;
        }
        if (chance >= occupied) {
            return Occupancy::occupied;
        }
        if (chance <= free) {
            return is_grey_of_unknown(shade, image.is_lossy) ? Occupancy::unknown : Occupancy::free;
        }
        // Between the thresholds, the other modes say that something may be there.
        return mode[0] == 't' ? Occupancy::unknown : Occupancy::occupied;
    }
};

PixelRule pixel_rule(const XmlElement& keys, Faults& faults) {
    PixelRule rule;
    if (const XmlAttribute* mode = keys.attribute("mode")) {
        rule.mode =
            io::choice_in({mode->name, io::lower_case(mode->value), mode->origin}, {"trinary", "scale", "raw"}, faults)
                .value_or(rule.mode);
    }
    if (const XmlAttribute* negate = keys.attribute("negate")) {
        rule.negate = io::flag_in(*negate, faults).value_or(false);
    }
    for (const auto& [key, value] : {std::pair{"occupied_thresh", &rule.occupied}, {"free_thresh", &rule.free}}) {
        if (const XmlAttribute* given = keys.attribute(key)) {
            *value = io::number_in(*given, faults, {0, 1}).value_or(*value);
        } else {
            faults.warn(keys.origin, fmt::format("the map has no {}, so it is taken as {}", key, *value));
        }
    }
    return rule;
}

} // namespace

std::optional<OccupancyMap> parse_occupancy_map(std::string_view bytes, const std::filesystem::path& file, Log& log) {
    const std::string ending = io::lower_case(file.extension().string());
    if (bytes.size() > io::limits::file_bytes ||
        (ending != ".yaml" && ending != ".yml" &&
         !(has_yaml_key(bytes, "image") && has_yaml_key(bytes, "resolution")))) {
        return std::nullopt;
    }
    Faults faults(log);
    const XmlElement keys = map_keys(bytes, io::Origin(file.string()), faults);
    const PixelRule rule = pixel_rule(keys, faults);
    constexpr io::NumberRange resolutions{1e-4, 1e4};
    const auto resolution = io::number_in(*keys.attribute("resolution"), faults, resolutions);
    const auto origin = io::vector_in(*keys.attribute("origin"), faults);
    const XmlAttribute& named = *keys.attribute("image");
    auto image_file = io::path_in(named, file.parent_path(), faults);
    faults.throw_if_any();
    // Savers write the path that the image had on the robot.
    if (std::error_code error; !std::filesystem::exists(*image_file, error)) {
        const auto beside = file.parent_path() / named.value.substr(named.value.find_last_of("/\\") + 1);
        if (!std::filesystem::is_regular_file(beside, error)) {
            throw InputError(named.origin.says(fmt::format("the image {} is missing", image_file->string())));
        }
        faults.warn(named.origin, fmt::format("{} is missing, so {} is read", named.value, beside.string()));
        image_file = beside;
    }
    const Image image = read_image(*image_file);
    OccupancyMap map{image.columns, image.rows, {}, *resolution, xy(*origin), origin->z()};
    map.cells.reserve(map.columns * map.rows);
    for (std::size_t row = 0; row < map.rows; ++row) {
        for (std::size_t column = 0; column < map.columns; ++column) {
            map.cells.push_back(rule(image, column, row));
        }
    }
    return map;
}

} // namespace bridge3d::scan
