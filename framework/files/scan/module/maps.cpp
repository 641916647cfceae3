#include "files/scan/module/maps.hpp"

#include "files/io/limits.hpp"

#include <magick/api.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <memory>
#include <mutex>

namespace {

bool is_all_transparent(Image& image) {
    const PixelPacket* const pixels = GetImagePixels(&image, 0, 0, image.columns, image.rows);
    return pixels != nullptr &&
           std::all_of(pixels, pixels + (image.columns * image.rows),
                       [](const PixelPacket& pixel) { return pixel.opacity == TransparentOpacity; });
}

} // namespace

void bridge3d_parse_image(const std::string_view* bytes, const char* format, bridge3d::scan::Image* image,
                          std::string* error) {
    static std::once_flag started;
    std::call_once(started, [] {
        InitializeMagickEx(nullptr, MAGICK_OPT_NO_SIGNAL_HANDER, nullptr);
        SetMagickResourceLimit(PixelsResource, bridge3d::io::limits::map_cells);
        SetMagickResourceLimit(ThreadsResource, 1);
    });
    ExceptionInfo fault;
    GetExceptionInfo(&fault);
    const std::unique_ptr<ImageInfo, decltype(&DestroyImageInfo)> info(CloneImageInfo(nullptr), DestroyImageInfo);
    MagickStrlCpy(info->magick, format, sizeof info->magick);
    // Without this prefix the library guesses the format again, and can take pixels for another one's signature.
    MagickStrlCpy(info->filename, (std::string(format) + ':').c_str(), sizeof info->filename);
    info->subrange = 1;
    const std::unique_ptr<Image, decltype(&DestroyImageList)> read(
        BlobToImage(info.get(), bytes->data(), bytes->size(), &fault), DestroyImageList);
    // A JPEG that is cut short is padded, with only a warning.
    if (read && fault.severity < ErrorException && fault.severity != CorruptImageWarning &&
        TransformColorspace(read.get(), RGBColorspace) == MagickPass) {
        // Windows leaves the fourth byte of each pixel at 0, which the library takes for transparent.
        if (std::string_view(format) == "BMP" && is_all_transparent(*read)) {
            read->matte = MagickFalse;
        }
        const std::string channels = std::string(read->is_grayscale != 0 ? "R" : "RGB") + (read->matte != 0 ? "A" : "");
        *image = {read->columns, read->rows, channels.size()};
        image->samples.resize(image->columns * image->rows * image->channels);
        DispatchImage(read.get(), 0, 0, read->columns, read->rows, channels.c_str(), ShortPixel, image->samples.data(),
                      &fault);
    } else if (fault.severity == ResourceLimitError) {
        *error = "the image has more than " + std::to_string(bridge3d::io::limits::map_cells) +
                 " pixels, which is the limit; crop it or shrink it";
    } else {
        *error = std::string("the ") + format + " image is damaged or cut short";
    }
    DestroyExceptionInfo(&fault);
}

void bridge3d_parse_yaml(const std::string* text, std::vector<bridge3d::scan::YamlEntry>* entries, std::string* error,
                         int* line) {
    try {
        const YAML::Node root = YAML::Load(*text);
        for (auto pair = root.begin(); root.IsMap() && pair != root.end(); ++pair) {
            const YAML::Node key = pair->first;
            const YAML::Node value = pair->second;
            bridge3d::scan::YamlEntry entry{.key = key.Scalar(), .line = key.Mark().line + 1};
            if (value.IsScalar()) {
                entry.values.push_back(value.Scalar());
            }
            for (std::size_t i = 0; value.IsSequence() && i < value.size(); ++i) {
                entry.values.push_back(value[i].Scalar());
            }
            entries->push_back(std::move(entry));
        }
    } catch (const YAML::Exception& fault) {
        *error = "this is not valid YAML; write one \"key: value\" a line, without tabs or non-breaking spaces, and "
                 "close each bracket and quote";
        *line = fault.mark.line + 1;
    }
}
