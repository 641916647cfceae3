#include "files/scan/image.hpp"

#include "files/io/install_paths.hpp"
#include "files/mesh/read_mesh.hpp"
#include "files/mesh/text_cursor.hpp"
#include "files/scan/module/maps.hpp"

namespace bridge3d::scan {
namespace {

/// Null for any other. The library knows many more formats, some of which run programs.
const char* image_format(std::string_view bytes) {
    if (bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6' &&
        (mesh::is_blank(bytes[2]) || bytes[2] == '#')) {
        return "PNM";
    }
    if (bytes.starts_with("BM") && bytes.size() > 17 && bytes[14] != 0 && bytes[17] == 0) {
        return "BMP";
    }
    if (bytes.starts_with("\xFF\xD8\xFF")) {
        return "JPEG";
    }
    return bytes.starts_with("\x89PNG") ? "PNG" : nullptr;
}

} // namespace

std::optional<Image> parse_image(std::string_view bytes, const std::filesystem::path& file) {
    const char* const format = image_format(bytes);
    if (format == nullptr) {
        return std::nullopt;
    }
    const auto parse = reinterpret_cast<decltype(&bridge3d_parse_image)>(
        io::module_symbol("maps", "bridge3d_parse_image", maps_module_remedy));
    // The library takes a file of numbers to be cut short unless its last line ends.
    const std::string text = bytes[0] == 'P' && bytes[1] <= '3' ? std::string(bytes) + '\n' : "";
    bytes = text.empty() ? bytes : text;
    Image image;
    std::string error;
    parse(&bytes, format, &image, &error);
    if (!error.empty()) {
        throw InputError(io::Origin(file.string()).says(error));
    }
    image.is_lossy = std::string_view(format) == "JPEG";
    return image;
}

Image read_image(const std::filesystem::path& file) {
    std::optional<Image> image = parse_image(mesh::read_bulk_file(file), file);
    if (!image) {
        throw InputError(
            io::Origin(file.string()).says("the image is not PNG, PGM, BMP or JPEG; convert it to one of these"));
    }
    return std::move(*image);
}

} // namespace bridge3d::scan
