#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace bridge3d::scan {

/// Grey or RGB, with or without alpha. The first row is the top one.
struct Image {
    static constexpr std::uint16_t white = UINT16_MAX;

    std::size_t columns = 0;
    std::size_t rows = 0;
    std::size_t channels = 1;
    std::vector<std::uint16_t> samples;
    bool is_lossy = false; ///< Its shades are only near those that were saved.

    /// The mean of the colours, from 0 to 1. `row` counts from the bottom, here and below.
    [[nodiscard]] double shade(std::size_t column, std::size_t row) const {
        const std::uint16_t* at = pixel(column, row);
        return (channels < 3 ? at[0] : (at[0] + at[1] + at[2]) / 3.0) / white;
    }
    [[nodiscard]] double red(std::size_t column, std::size_t row) const { return 1.0 * *pixel(column, row) / white; }
    [[nodiscard]] double opacity(std::size_t column, std::size_t row) const {
        return channels % 2 == 0 ? 1.0 * pixel(column, row)[channels - 1] / white : 1;
    }
    [[nodiscard]] const std::uint16_t* pixel(std::size_t column, std::size_t row) const {
        return &samples[(((rows - 1 - row) * columns) + column) * channels];
    }
};

/// Empty if the bytes are not PNG, PNM, BMP or JPEG. Throws `InputError` for a damaged one, and past the limit.
[[nodiscard]] std::optional<Image> parse_image(std::string_view bytes, const std::filesystem::path& file);
[[nodiscard]] Image read_image(const std::filesystem::path& file);

} // namespace bridge3d::scan
