#include "files/io/scene_writer.hpp"
#include "fuzzing.hpp"
#include "worlds/export/export.hpp"
#include "worlds/import/import.hpp"

void bridge3d::fuzzing::try_input(std::string_view input) {
    SilentLog log;
    std::optional<World> world;
    try {
        world = importers::import_world(input, "world.xml", {}, log).world;
    } catch (const InputError&) {
        return;
    } catch (const PluginError&) { // The build has no libsdformat to convert URDF with.
        return;
    }
    constexpr std::size_t most_written = 100; // A large <replicate> would take up the whole run.
    if (world->solid_count() > most_written) {
        return;
    }
    const Scene& scene = world->scene();
    require(parse_scene(scene_to_xml(scene), "scene.xml", log).solid_count() == world->solid_count());
    require(!importers::to_mjcf(scene).empty() && !importers::to_sdf(scene).empty());
}
