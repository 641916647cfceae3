#include "files/io/xml_fields.hpp"

#include "files/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bridge3d::io {
namespace {

template <class Value>
std::optional<Value> accepted(Parsed<Value> parsed, const XmlAttribute& attribute, Faults& faults) {
    if (!parsed.value) {
        reject(attribute, parsed.problem, faults);
    }
    return std::move(parsed.value);
}

template <class Number> Parsed<Number> kept_within(Parsed<Number> parsed, NumberRange range) {
    if (parsed.value && static_cast<double>(*parsed.value) < range.min) {
        return {.problem = fmt::format("it must be at least {}", range.min)};
    }
    if (parsed.value && static_cast<double>(*parsed.value) > range.max) {
        return {.problem = fmt::format("it must be at most {}", range.max)};
    }
    return parsed;
}

std::string advice_for_root(const std::string& found, std::string_view expected) {
    if (found == "mujoco" || found == "sdf") {
        return "convert a simulator's file with `bridge3d import`";
    }
    if (found == "scene" && expected == "pipeline") {
        return "this file is a scene; to run one, write `bridge3d run default --scene FILE`";
    }
    if (found == "scene" || found == "pipeline") {
        return fmt::format("this file is a {}", found);
    }
    return lower_case(found) == expected ? "names are in lower case" : fmt::format("this file is no {}", expected);
}

} // namespace

void expect_root(const XmlElement& root, std::string_view name) {
    if (root.name != name) {
        throw InputError(root.origin.says(
            fmt::format("expected <{}>, found <{}>; {}", name, root.name, advice_for_root(root.name, name))));
    }
    const XmlAttribute* version = root.attribute("version");
    const std::optional<double> number = version != nullptr ? parse_number(version->value).value : 1;
    if (number != 1) {
        throw InputError(version->origin.says(fmt::format(
            "version={}: {}", in_quotes(version->value),
            number > 1 ? "this format version is newer than this bridge3d, which reads version 1; upgrade it"
                       : "unknown format version; write version=\"1\"")));
    }
}

void expect_attributes(const XmlElement& element, const std::vector<std::string>& names, Faults& faults) {
    for (const XmlAttribute& attribute : element.attributes) {
        if (std::ranges::count(names, attribute.name) == 0) {
            faults.add(attribute.origin, fmt::format("unknown attribute {} of <{}>; {}", in_quotes(attribute.name),
                                                     element.name, suggest_name(attribute.name, names)));
        }
    }
    if (!element.text.empty()) {
        faults.add(element.origin, fmt::format("<{}> holds the text {}; values go in attributes, and notes in <!-- -->",
                                               element.name, in_quotes(element.text)));
    }
}

void expect_children(const XmlElement& element, const std::vector<std::string>& names, Faults& faults) {
    for (const XmlElement& child : element.children) {
        if (std::ranges::count(names, child.name) == 0) {
            faults.add(child.origin, fmt::format("unknown element <{}> in <{}>; {}", child.name, element.name,
                                                 suggest_name(child.name, names)));
        }
    }
}

const XmlAttribute* required_attribute(const XmlElement& element, std::string_view name, Faults& faults) {
    const XmlAttribute* attribute = element.attribute(name);
    if (attribute == nullptr) {
        faults.add(element.origin, fmt::format("<{}> needs the attribute \"{}\"", element.name, name));
    }
    return attribute;
}

const XmlElement* single_child(const XmlElement& element, std::string_view name, Faults& faults) {
    const XmlElement* first = element.child(name);
    for (const XmlElement& child : element.children) {
        if (&child != first && child.name == name) {
            faults.add(child.origin,
                       fmt::format("a second <{}>, after that of line {}; keep one", name, first->origin.line()));
        }
    }
    return first;
}

void reject(const XmlAttribute& attribute, std::string_view problem, Faults& faults) {
    faults.add(attribute.origin, fmt::format("{}={}: {}", attribute.name, in_quotes(attribute.value), problem));
}

std::optional<double> number_in(const XmlAttribute& attribute, Faults& faults, NumberRange range) {
    return accepted(kept_within(parse_number(attribute.value), range), attribute, faults);
}

std::optional<std::int64_t> integer_in(const XmlAttribute& attribute, Faults& faults, NumberRange range) {
    return accepted(kept_within(parse_integer(attribute.value), range), attribute, faults);
}

std::optional<bool> flag_in(const XmlAttribute& attribute, Faults& faults) {
    return accepted(parse_flag(attribute.value), attribute, faults);
}

std::optional<Vec3> vector_in(const XmlAttribute& attribute, Faults& faults) {
    const auto numbers = accepted(parse_numbers(attribute.value, 3), attribute, faults);
    return numbers ? std::optional(Vec3(numbers->data())) : std::nullopt;
}

std::optional<std::string> choice_in(const XmlAttribute& attribute, const std::vector<std::string>& choices,
                                     Faults& faults) {
    const std::string_view choice = trimmed(attribute.value);
    if (std::ranges::count(choices, choice) == 0) {
        reject(attribute, suggest_name(choice, choices), faults);
        return std::nullopt;
    }
    return std::string(choice);
}

std::optional<std::filesystem::path> path_in(const XmlAttribute& attribute, const std::filesystem::path& folder,
                                             Faults& faults) {
    std::string typed(trimmed(attribute.value));
    if (typed.empty()) {
        reject(attribute, "it is empty, where a path is needed", faults);
        return std::nullopt;
    }
    std::error_code error;
    const std::filesystem::path as_typed = std::filesystem::absolute(folder / typed, error);
    std::replace(typed.begin(), typed.end(), '\\', '/');
    const std::filesystem::path with_slashes = std::filesystem::absolute(folder / typed, error);
    const bool from_windows = !std::filesystem::exists(as_typed, error) && std::filesystem::exists(with_slashes, error);
    const std::filesystem::path& path = from_windows ? with_slashes : as_typed;
    // Dropping `..` from the text is wrong after a symbolic link.
    const std::filesystem::path tidy = path.lexically_normal();
    return std::filesystem::weakly_canonical(tidy, error) == std::filesystem::weakly_canonical(path, error) ? tidy
                                                                                                            : path;
}

} // namespace bridge3d::io
