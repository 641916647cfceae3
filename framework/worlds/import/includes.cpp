#include "worlds/import/includes.hpp"

#include "files/io/files.hpp"

#include <bridge3d/files.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bridge3d::importers {

IncludeGuard::IncludeGuard(const std::filesystem::path& main_file) {
    std::error_code error;
    open_.push_back(std::filesystem::weakly_canonical(main_file, error));
}

io::XmlElement IncludeGuard::enter(const std::filesystem::path& file, const io::Origin& origin) {
    std::error_code error;
    std::filesystem::path identity = std::filesystem::weakly_canonical(file, error);
    if (std::ranges::find(open_, identity) != open_.end()) {
        throw InputError(origin.says(fmt::format("{} includes itself; remove this include", file.string())));
    }
    check_depth(open_.size(), origin);
    const std::string bytes = io::read_file(file);
    bytes_ += bytes.size();
    if (++files_ > io::limits::includes || bytes_ > io::limits::file_bytes) {
        throw InputError(origin.says(fmt::format("more than {} includes, or {} MiB of them, which are the limits",
                                                 io::limits::includes, io::limits::file_bytes >> 20U)));
    }
    open_.push_back(std::move(identity));
    return io::parse_xml(bytes, file.string());
}

std::optional<std::filesystem::path> first_file(const std::vector<std::filesystem::path>& paths) {
    for (const std::filesystem::path& path : paths) {
        if (std::error_code error; std::filesystem::is_regular_file(path, error)) {
            files::note_input(path);
            return path;
        }
    }
    return std::nullopt;
}

std::filesystem::path source_folder(const io::Origin& origin) {
    return std::filesystem::path(origin.source()).parent_path();
}

void check_depth(std::size_t depth, const io::Origin& origin) {
    if (depth > io::limits::nesting) {
        throw InputError(origin.says(fmt::format("nested more than {} deep, which is the limit", io::limits::nesting)));
    }
}

} // namespace bridge3d::importers
