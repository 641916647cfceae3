#include "host/pipeline/pipeline.hpp"

#include "files/io/install_paths.hpp"
#include "files/io/source_remarks.hpp"
#include "files/io/team.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_fields.hpp"
#include "host/loader/known_features.hpp"
#include "host/loader/overrides.hpp"
#include "host/loader/role_table.hpp"
#include "host/loader/settings_reader.hpp"
#include "host/pipeline/urdf_settings.hpp"

#include <bridge3d/files.hpp>

#include <fmt/format.h>

#include <set>

namespace bridge3d::pipeline {

using io::Faults;
using io::XmlElement;

namespace {

/// The child of that name, or an empty one, so that what is omitted reads as its defaults.
XmlElement section(const XmlElement& root, std::string_view name, Faults& faults) {
    const XmlElement* child = io::single_child(root, name, faults);
    return child != nullptr ? *child : XmlElement{.name = std::string(name)};
}

void check_sections(XmlElement root, Faults& faults) {
    std::vector<std::string> names{"scene", "robot", "search", "execution", "urdf"};
    for (const loader::RoleInfo& role : loader::all_roles()) {
        if (role.top_level) {
            names.emplace_back(role.name);
        } else if (const XmlElement* misplaced = root.child(role.name)) {
            faults.add(
                misplaced->origin,
                fmt::format("<{0}> belongs inside the plugin that asks for it, as in navig-reach.{0}", role.name));
            std::erase_if(root.children, [&](const XmlElement& child) { return child.name == role.name; });
        }
    }
    io::expect_attributes(root, {"version"}, faults);
    io::expect_children(root, names, faults);
}

std::optional<std::filesystem::path> read_scene_file(const XmlElement& root, Faults& faults) {
    const XmlElement* scene = io::single_child(root, "scene", faults);
    if (scene == nullptr) {
        return std::nullopt;
    }
    io::expect_attributes(*scene, {"file"}, faults);
    io::expect_children(*scene, {}, faults);
    const io::XmlAttribute* file = io::required_attribute(*scene, "file", faults);
    return file != nullptr ? io::path_in(*file, loader::folder_of(file->origin), faults) : std::nullopt;
}

io::RobotOverrides read_robot_overrides(const XmlElement& root, Faults& faults) {
    XmlElement robot = section(root, "robot", faults);
    io::RobotOverrides overrides;
    overrides.swap(robot.attributes);
    io::check_overrides(overrides, faults);
    io::expect_attributes(robot, {}, faults); // Only stray text is left to find.
    io::expect_children(robot, {}, faults);
    return overrides;
}

/// A robot's element that names no plugin only adds to the common one.
XmlElement merged(XmlElement common, const XmlElement& own) {
    if (loader::names_a_plugin(own)) {
        return own;
    }
    // An element that a `--set` has given another plugin stays that override's, and so drops the file's lists.
    if (const io::XmlAttribute* plugin = common.attribute("plugin");
        loader::from_file(own.origin) && (plugin == nullptr || loader::from_file(plugin->origin))) {
        common.origin = own.origin;
    }
    for (const io::XmlAttribute& attribute : own.attributes) {
        common.set(attribute);
    }
    for (const XmlElement& child : own.children) {
        const auto same = std::ranges::find(common.children, child.name, &XmlElement::name);
        if (same != common.children.end() &&
            (loader::find_role(child.name) != nullptr || loader::names_a_plugin(*same))) {
            *same = merged(*same, child);
        } else {
            common.children.push_back(child);
        }
    }
    common.text += own.text;
    return common;
}

/// Takes the sections of single robots out of `root`, and adds their limits to `overrides` under their names.
std::vector<XmlElement> take_own_sections(XmlElement& root, io::RobotOverrides& overrides, Faults& faults) {
    std::vector<XmlElement> sections;
    std::ranges::copy_if(root.children, std::back_inserter(sections), loader::is_own_section);
    std::erase_if(root.children, loader::is_own_section);
    std::vector<std::string> roles{"urdf"};
    for (const loader::RoleInfo& role : loader::all_roles()) {
        if (role.top_level) {
            roles.emplace_back(role.name);
        }
    }
    std::set<std::string> names;
    for (const XmlElement& own : sections) {
        const io::XmlAttribute& name = *own.attribute("name");
        if (name.value.empty() || !names.insert(name.value).second) {
            io::reject(name, "each robot has one section, under its name in the scene", faults);
        }
        io::RobotOverrides limits = own.attributes;
        std::erase_if(limits, [](const io::XmlAttribute& limit) { return limit.name == "name"; });
        io::check_overrides(limits, faults);
        io::expect_attributes({.name = own.name, .origin = own.origin, .text = own.text}, {}, faults);
        io::expect_children(own, roles, faults);
        for (const io::XmlAttribute& limit : limits) {
            overrides.push_back({name.value + '.' + limit.name, limit.value, limit.origin});
        }
    }
    return sections;
}

/// `own` is a robot's section, or empty.
void choose_plugins(const XmlElement& root, const XmlElement& own, const PipelineRequest& request, Pipeline& pipeline,
                    Faults& faults) {
    const loader::Folders folders = loader::plugin_folders(request.plugin_path);
    const auto choose = [&](const char* interface_id) {
        const loader::RoleInfo& role = *loader::find_role(interface_id);
        const ChildDeclaration slot{.interface_id = interface_id, .default_plugin = std::string(role.default_plugin)};
        return loader::choose_plugin(merged(section(root, role.name, faults), section(own, role.name, faults)), slot,
                                     folders, faults);
    };
    pipeline.navigation = choose(NavigReach::interface_id);
    pipeline.manipulation = choose(ManipReach::interface_id);
    pipeline.candidate = choose(Candidate::interface_id);
    pipeline.symbolic = choose(SymbolicPlanner::interface_id);
    pipeline.urdf = loader::read_settings(section(own.child("urdf") != nullptr ? own : root, "urdf", faults),
                                          declare_urdf(), faults);
    if (request.with_executor) {
        pipeline.executor = choose(ActionExecutor::interface_id);
    } else if (request.check_executor && (root.child("executor") != nullptr || own.child("executor") != nullptr)) {
        (void)choose(ActionExecutor::interface_id);
    }
}

/// A bare word such as `paper` that is no file stands for the ready pipeline of that name.
std::filesystem::path pipeline_file(const std::filesystem::path& given) {
    std::error_code unreadable;
    if (const auto inside = given / "pipeline.xml"; std::filesystem::exists(inside, unreadable)) {
        throw InputError(fmt::format("{}: that is a folder; did you mean {}?", given.string(), inside.string()));
    }
    const bool is_word = !given.has_parent_path() && !given.has_extension() && given != "-";
    if (!is_word || (std::filesystem::exists(given, unreadable) && !std::filesystem::is_directory(given, unreadable))) {
        return given;
    }
    std::filesystem::path ready = io::config_folder() / (given.string() + ".xml");
    if (std::filesystem::exists(ready, unreadable)) {
        return ready;
    }
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(io::config_folder(), unreadable)) {
        names.push_back(entry.path().stem());
    }
    std::sort(names.begin(), names.end());
    throw InputError(fmt::format("{}: there is no such file, and no such ready pipeline; {}", given.string(),
                                 io::suggest_name(given.string(), names)));
}

} // namespace

Pipeline load_pipeline(const PipelineRequest& request) {
    return load_pipeline(request.file ? io::read_xml(pipeline_file(*request.file)) : XmlElement{.name = "pipeline"},
                         request);
}

Pipeline load_pipeline(XmlElement root, const PipelineRequest& request) {
    io::expect_root(root, "pipeline");
    SilentLog no_warnings;
    Faults faults(no_warnings);
    for (const std::string& setting : request.overrides) {
        loader::apply_override(root, setting, faults);
    }
    io::RobotOverrides own_limits;
    const std::vector<XmlElement> own_sections = take_own_sections(root, own_limits, faults);
    check_sections(root, faults);

    Pipeline pipeline{.scene_file = read_scene_file(root, faults), .robot = read_robot_overrides(root, faults)};
    pipeline.robot.insert(pipeline.robot.end(), own_limits.begin(), own_limits.end());
    const Settings search = loader::read_settings(section(root, "search", faults), planner::declare_search(), faults);
    const Settings execution = loader::read_settings(section(root, "execution", faults), declare_execution(), faults);
    try {
        choose_plugins(root, {}, request, pipeline, faults);
        for (const XmlElement& own : own_sections) {
            faults.throw_if_any(); // Those of the common elements would be told again.
            choose_plugins(root, own, request, pipeline.own.emplace_back(Pipeline{.owner = *own.attribute("name")}),
                           faults);
        }
    } catch (const PluginError&) {
        faults.throw_if_any(); // A mistake in the file may be the cause.
        throw;
    }
    faults.throw_if_any();
    if (pipeline.scene_file) {
        files::check_not_reserved(*pipeline.scene_file);
    }
    pipeline.search = planner::search_settings(search);
    pipeline.execution = execution_settings(execution);
    return pipeline;
}

const Pipeline& Pipeline::of(std::string_view robot_name) const {
    const auto found = std::ranges::find_if(own, [&](const Pipeline& part) { return part.owner.value == robot_name; });
    return found != own.end() ? *found : *this;
}

void require_features(const Pipeline& pipeline, const World& world) {
    const Scene& scene = world.scene();
    for (const Pipeline& own : pipeline.own) {
        if (!io::find_robot(scene.team, own.owner.value)) {
            throw InputError(own.owner.origin.says(io::no_such_robot(scene.team, own.owner.value)));
        }
    }
    for (const Member& member : io::team_of(scene)) {
        const Pipeline& own = pipeline.of(member.name);
        std::vector plugins{&own.navigation, &own.manipulation, &own.candidate, &own.symbolic};
        if (own.executor) {
            plugins.push_back(&*own.executor);
        }
        try {
            loader::require_features(plugins, scene.team.size() < 2 ? world : world.revised([&](Scene& view) {
                view.robot = member.robot;
            }));
        } catch (const PluginError& error) {
            throw PluginError(scene.team.size() < 2 ? error.what() : "for " + member.name + ", " + error.what());
        }
    }
}

World load_scene(const std::filesystem::path& file, const Pipeline& pipeline, Log& log) {
    World world = io::read_scene(file, log, pipeline.robot);
    require_features(pipeline, world);
    io::warn_of_left_out(world, log);
    return world;
}

RoleInstances::RoleInstances(const Pipeline& pipeline)
    : navigation(loader::instantiate_as<NavigReach>(pipeline.navigation)),
      manipulation(loader::instantiate_as<ManipReach>(pipeline.manipulation)),
      candidate(loader::instantiate_as<Candidate>(pipeline.candidate)),
      symbolic(loader::instantiate_as<SymbolicPlanner>(pipeline.symbolic)),
      navigation_name(pipeline.navigation.type.name), manipulation_name(pipeline.manipulation.type.name) {}

std::shared_ptr<ActionExecutor> make_executor(const Pipeline& pipeline) {
    return loader::instantiate_as<ActionExecutor>(pipeline.executor.value());
}

} // namespace bridge3d::pipeline
