#include "fronts/cli/command.hpp"

#include "files/io/xml_fields.hpp"

#include <algorithm>
#include <array>

namespace bridge3d::cli {
namespace {

/// An option's value is read as an attribute is, with the same messages.
template <class Read> auto read_option(const Arguments& arguments, std::string_view name, const Read& read) {
    SilentLog log;
    io::Faults faults(log);
    const std::optional<std::string> text = arguments.optional_text(name);
    const auto value = text ? read(io::XmlAttribute{"--" + std::string(name), *text}, faults) : std::nullopt;
    faults.throw_if_any();
    return value;
}

} // namespace

const std::string& Arguments::text(std::string_view name) const { return values_.at(std::string(name)).back(); }

std::optional<std::string> Arguments::optional_text(std::string_view name) const {
    return has(name) ? std::optional(text(name)) : std::nullopt;
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
    const auto found = values_.find(name);
    return found != values_.end() ? found->second : std::vector<std::string>();
}

std::optional<double> Arguments::number(std::string_view name, double min, double max) const {
    return read_option(*this, name, [&](const io::XmlAttribute& given, io::Faults& faults) {
        return io::number_in(given, faults, {min, max});
    });
}

std::optional<std::int64_t> Arguments::integer(std::string_view name, std::int64_t min, std::int64_t max) const {
    const bool is_bounded = max < std::numeric_limits<std::int64_t>::max();
    const io::NumberRange range{static_cast<double>(min), is_bounded ? static_cast<double>(max) : unlimited};
    return read_option(*this, name, [&](const io::XmlAttribute& given, io::Faults& faults) {
        return io::integer_in(given, faults, range);
    });
}

#define BRIDGE3D_COMMAND(function) Command function();
#include "command_list.inc"
#undef BRIDGE3D_COMMAND

namespace {

struct Definition {
    std::string_view function_name;
    Command (*function)();
};

constexpr std::array definitions{
#define BRIDGE3D_COMMAND(function) Definition{#function, function},
#include "command_list.inc"
#undef BRIDGE3D_COMMAND
};

} // namespace

std::vector<Command> all_commands() {
    std::vector<Command> commands(definitions.size());
    std::ranges::transform(definitions, commands.begin(), [](const Definition& each) { return each.function(); });
    return commands;
}

std::optional<Command> find_command(const std::string& name) {
    std::string function_name = name + "_command";
    std::ranges::replace(function_name, '-', '_');
    const auto* const found = std::ranges::find(definitions, function_name, &Definition::function_name);
    std::optional<Command> command = found == definitions.end() ? std::nullopt : std::optional(found->function());
    return command && command->name == name ? std::move(command) : std::nullopt;
}

} // namespace bridge3d::cli
