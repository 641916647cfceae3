#include "planner/validation/short_names.hpp"

#include <algorithm>
#include <vector>

namespace bridge3d::validation {
namespace {

constexpr std::size_t most_letters = 24;
constexpr std::string_view separators = " _-:/.";

/// Where each character of UTF-8 text begins.
std::vector<std::size_t> letter_offsets(std::string_view text) {
    std::vector<std::size_t> offsets;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if ((static_cast<unsigned char>(text[i]) & 0xc0U) != 0x80) {
            offsets.push_back(i);
        }
    }
    return offsets;
}

/// A part's name often repeats the first words of its model's, which come before it.
std::string without_repeat(std::string name) {
    constexpr std::size_t shortest_repeat = 4;
    for (std::size_t end = name.find_last_of(separators, name.size() / 2);
         end != std::string::npos && end >= shortest_repeat; end = name.find_last_of(separators, end - 1)) {
        const std::size_t again = name.find(name.substr(0, end), end);
        const auto is_break = [&](std::size_t i) {
            return i == name.size() || separators.find(name[i]) != std::string_view::npos;
        };
        if (again != std::string::npos && is_break(again - 1) && is_break(again + end)) {
            const std::size_t from = name.find_last_not_of(separators, again - 1) + 1;
            return name.erase(from, again + end - from);
        }
    }
    return name;
}

/// The short forms of a long name, best first: its last words, and then both of its ends.
std::vector<std::string> short_forms(const std::string& whole) {
    const std::string name = without_repeat(whole);
    const std::vector<std::size_t> letters = letter_offsets(name);
    if (letters.size() <= most_letters) {
        return {name};
    }
    const std::size_t cut = letters[letters.size() - most_letters];
    const std::size_t half = letters[letters.size() - (most_letters / 2)];
    const std::size_t word = name.find_first_not_of(separators, name.find_first_of(separators, cut));
    return {"…" + name.substr(std::min(word, half)),
            name.substr(0, letters[(most_letters / 2) - 1]) + "…" + name.substr(half)};
}

} // namespace

ShortNames::ShortNames(const World& world) {
    std::map<std::string_view, std::vector<std::string>> forms;
    for (std::size_t i = 0; i < world.solid_count(); ++i) {
        if (const std::string& name = world.name(SolidId(i));
            name.size() > most_letters && letter_offsets(name).size() > most_letters) {
            forms.emplace(name, short_forms(name));
        }
    }
    std::map<std::string_view, std::size_t> uses;
    for (const auto& [name, candidates] : forms) {
        for (const std::string& form : candidates) {
            ++uses[form];
        }
    }
    for (const auto& [name, candidates] : forms) {
        const auto own = std::ranges::find_if(
            candidates, [&](const std::string& form) { return uses[form] == 1 && !world.find(form); });
        by_name_.emplace(name, own == candidates.end() ? name : *own);
        lengths_.insert(name.size());
    }
}

std::string ShortNames::operator()(std::string_view text) const {
    std::string shortened;
    while (!text.empty()) {
        auto found = by_name_.end();
        for (auto length = lengths_.begin(); length != lengths_.end() && found == by_name_.end(); ++length) {
            found = by_name_.find(text.substr(0, *length));
        }
        shortened += found == by_name_.end() ? text.substr(0, 1) : found->second;
        text.remove_prefix(found == by_name_.end() ? 1 : found->first.size());
    }
    return shortened;
}

} // namespace bridge3d::validation
