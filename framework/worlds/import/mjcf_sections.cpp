#include "worlds/import/mjcf_sections.hpp"

#include "worlds/export/marks.hpp"

#include <fmt/format.h>

namespace bridge3d::importers {

using exporters::own_prefix;
using io::XmlElement;

namespace {

struct SectionReader {
    const MjcfDocument& document;
    const BodyIndex& index;
    ForeignWorld& world;
    io::Faults& faults;

    /// `bridge3d:KEY` is of the task, `bridge3d:KEY:BODY` of a block, and `bridge3d:left-out:N:NAME` of a lost solid.
    void read_custom_data(const XmlElement& numeric) const {
        const std::string name = value_or(numeric, "name");
        if (!name.starts_with(own_prefix)) {
            return;
        }
        const std::size_t colon = name.find(':', own_prefix.size());
        io::XmlAttribute value{name.substr(own_prefix.size(), colon - own_prefix.size()), value_or(numeric, "data"),
                               numeric.origin};
        if (colon == std::string::npos) {
            world.task.push_back(std::move(value));
        } else if (value.name == exporters::left_out_key) {
            world.left_out.push_back({name.substr(name.find(':', colon + 1) + 1), value.value});
        } else if (Body* body = body_called(name.substr(colon + 1))) {
            body->ratings.push_back(std::move(value));
        }
    }

    [[nodiscard]] Body* body_called(const std::string& name) const {
        const auto found = index.find(name);
        return found != index.end() ? &world.bodies[found->second] : nullptr;
    }

    void check_options() const {
        for (const XmlElement& option : document.root().children) {
            if (option.name == "option" && option.attribute("gravity") != nullptr) {
                world.note_gravity(mjcf_vector(option, "gravity", -Vec3::UnitZ(), faults), option.origin, faults);
            }
        }
        for (const XmlElement* flags : document.in_sections("option", "flag")) {
            world.is_weightless = world.is_weightless || value_or(*flags, "gravity") == "disable";
            for (const char* flag : {"contact", "constraint"}) {
                if (value_or(*flags, flag) == "disable") {
                    faults.warn(flags->origin, fmt::format("{} is disabled, and the scene takes it to be on", flag));
                }
            }
        }
    }

    /// What ties a free body down, or lets something pass through scenery.
    void apply_constraints() const {
        const auto is = [](const Body* body, Mobility mobility) {
            return body != nullptr && body->mobility == mobility;
        };
        const auto end = [&](const XmlElement& link, char which) {
            const std::string body = value_or(link, std::string("body") + which);
            return body_called(body.empty() ? "site " + value_or(link, std::string("site") + which) : body);
        };
        for (const char* kind : {"weld", "connect"}) {
            for (const XmlElement* tie : document.in_sections("equality", kind)) {
                XmlElement spelled = *tie;
                spelled.name = "equality";
                for (const auto& [one, other] :
                     {std::pair{end(*tie, '1'), end(*tie, '2')}, {end(*tie, '2'), end(*tie, '1')}}) {
                    if (is(one, Mobility::jointed)) {
                        one->only_slides = false;
                    } else if (is(one, Mobility::free) &&
                               value_or(document.with_defaults(spelled, "main"), "active") != "false") {
                        const bool is_held = tie->name == "weld" && (other == nullptr || is(other, Mobility::fixed));
                        one->mobility = is_held ? Mobility::fixed : Mobility::jointed;
                    }
                }
            }
        }
        for (const XmlElement* tendon : document.in_sections("tendon", "spatial")) {
            for (const XmlElement& stop : tendon->children) {
                if (Body* body = body_called("site " + value_or(stop, "site"))) {
                    body->why_no_block = "it is tied to a tendon";
                }
            }
        }
        for (const XmlElement* pair : document.in_sections("contact", "exclude")) {
            if (const Body *first = end(*pair, '1'), *second = end(*pair, '2'); first != second) {
                faults.warn(pair->origin, "<exclude> is not read: all that collides is solid to everything");
            }
        }
    }
};

} // namespace

void read_mjcf_sections(const MjcfDocument& document, const BodyIndex& index, ForeignWorld& world, io::Faults& faults) {
    const SectionReader reader{document, index, world, faults};
    for (const char* kind : {"numeric", "text"}) {
        for (const XmlElement* data : document.in_sections("custom", kind)) {
            reader.read_custom_data(*data);
        }
    }
    reader.check_options();
    reader.apply_constraints();
}

void set_masses(const MjcfDocument& document, const std::vector<MjcfLink>& links, std::vector<Body>& bodies,
                io::Faults& faults) {
    const double wanted_total = mjcf_number(document.compiler(), "settotalmass", -1, faults);
    double total = 0;
    for (const MjcfLink& link : links) {
        Body& body = bodies[link.body];
        if (wanted_total <= 0 && (body.shapes.empty() || (body.has_mobile_base && body.is_actuated))) {
            continue; // It would take its meshes to be read.
        }
        const std::string source = link.document->option("inertiafromgeom", "auto");
        const bool weighs_geoms = source == "true" || (source == "auto" && !link.stated);
        double mass = 0;
        for (std::size_t geom = 0; weighs_geoms && geom < link.geoms.size(); ++geom) {
            try {
                mass += link.geoms[geom]();
            } catch (const InputError& error) {
                body.why_no_block = fmt::format("its mass is unknown, since {}", error.what());
            }
        }
        mass = std::max(mass > 0 ? mass : link.stated.value_or(0),
                        mjcf_number(link.document->compiler(), "boundmass", 0, faults));
        body.mass += mass;
        total += body.parents.empty() ? 0 : mass; // MuJoCo does not weigh the world body.
    }
    for (Body& body : bodies) {
        body.mass *= wanted_total > 0 && total > 0 && !body.parents.empty() ? wanted_total / total : 1;
    }
}

} // namespace bridge3d::importers
