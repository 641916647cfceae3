#include "fronts/python/roles.hpp"

#include "files/io/text.hpp"
#include "fronts/python/worlds.hpp"
#include "host/loader/guards.hpp"
#include "host/loader/role_table.hpp"

#include <bridge3d/framework/errors.hpp>

#include <fmt/format.h>

namespace bridge3d::python {

using pipeline::Pipeline;

namespace {

/// Calls into a stand-in. What its plugin raises is left with the list of stand-ins, for the caller to raise again.
struct Line {
    py::object stand_in;
    py::object stand_ins;

    template <class Call> auto operator()(const Call& call) const {
        const py::gil_scoped_acquire acquire;
        try {
            return call(stand_in);
        } catch (const py::error_already_set& error) {
            const py::object& raised = error.value();
            if (error.trace()) {
                PyException_SetTraceback(raised.ptr(), error.trace().ptr());
            }
            stand_ins.attr("raised") = raised;
            throw std::runtime_error(py::repr(raised).cast<std::string>());
        }
    }
};

const std::string& block_name(const World& world, BlockId block) { return world.name(world.solid_of(block)); }

struct PythonArm final : ManipReach {
    Line line;

    [[nodiscard]] Verdict check(const World& world, const Stance& stance, const Solid& block) const override {
        const auto objection = line([&](const py::object& plugin) {
            return plugin
                .attr("check")(world, tuple_of(stance.at), world.name(stance.on), stance.yaw, solid_of(world, block))
                .cast<std::optional<std::string>>();
        });
        return objection ? Verdict(Violation{.solid = block.id, .note = *objection}) : std::nullopt;
    }
    [[nodiscard]] std::vector<double> headings(const World& world, const Stance& stance,
                                               const Solid& block) const override {
        return line([&](const py::object& plugin) {
            return plugin.attr("headings")(world, tuple_of(stance.at), world.name(stance.on), solid_of(world, block))
                .cast<std::vector<double>>();
        });
    }
    [[nodiscard]] std::optional<Grasp> grasp(const World& world, const Stance& stance,
                                             const Solid& block) const override {
        using Triple = std::array<double, 3>;
        const auto found = line([&](const py::object& plugin) {
            return plugin
                .attr("grasp")(world, tuple_of(stance.at), world.name(stance.on), stance.yaw, solid_of(world, block))
                .cast<std::optional<std::tuple<Triple, Triple, std::vector<double>>>>();
        });
        return found ? std::optional(Grasp{Vec3(get<0>(*found).data()), Vec3(get<1>(*found).data()), get<2>(*found)})
                     : std::nullopt;
    }
    [[nodiscard]] Verdict check_grasp(const World& world, const Stance& stance, const Solid& block,
                                      const Grasp& given) const override {
        const auto objection = line([&](const py::object& plugin) {
            return plugin
                .attr("check_grasp")(world, tuple_of(stance.at), world.name(stance.on), stance.yaw,
                                     solid_of(world, block),
                                     py::make_tuple(tuple_of(given.at), tuple_of(given.approach), given.joints))
                .cast<std::optional<std::string>>();
        });
        return objection ? Verdict(Violation{.solid = block.id, .note = *objection}) : std::nullopt;
    }
    [[nodiscard]] std::optional<double> range(const World& world, BlockId block, double rise) const override {
        return line([&](const py::object& plugin) {
            return plugin.attr("range")(world, block_name(world, block), rise).cast<std::optional<double>>();
        });
    }
    [[nodiscard]] bool lifts(const World& world, BlockId block) const override {
        return line([&](const py::object& plugin) {
            return plugin.attr("lifts")(world, block_name(world, block)).cast<bool>();
        });
    }
};

struct PythonCandidate final : Candidate {
    Line line;

    bool admits(const World& world, const Bridging& bridging, Context& /*context*/) const override {
        return line([&](const py::object& plugin) {
            return plugin
                .attr("admits")(world, py::make_tuple(world.name(bridging.gap.from), world.name(bridging.gap.to)),
                                block_name(world, bridging.block), world.name(bridging.plane), bridging.block_count)
                .cast<bool>();
        });
    }
};

py::tuple indices_of(const std::vector<SpotId>& spots) {
    py::list indices;
    for (const SpotId spot : spots) {
        indices.append(spot.index());
    }
    return {indices};
}

/// A `bridge3d.SymbolicProblem`.
py::object problem_of(const SymbolicProblem& problem, double seconds_left) {
    constexpr std::array kinds{"region", "site", "parking"};
    const py::module_ types = py::module_::import("bridge3d.symbolic");
    const auto surface = [&](SolidId id) { return problem.surface_names.at(id.index()); };
    const auto gap_of = [&](const std::optional<Gap>& gap) {
        return gap ? py::object(py::make_tuple(surface(gap->from), surface(gap->to))) : py::none();
    };
    py::list spots;
    for (const Spot& spot : problem.spots) {
        py::list accepts;
        for (const BlockId block : spot.accepts) {
            accepts.append(problem.block_names.at(block.index()));
        }
        py::list access;
        for (const Access& entry : spot.access) {
            access.append(types.attr("Access")(entry.from.index(), indices_of(entry.blocked_by)));
        }
        spots.append(types.attr("Spot")(kinds.at(static_cast<std::size_t>(spot.kind)), surface(spot.surface),
                                        tuple_of(spot.position), gap_of(spot.gap), accepts, access,
                                        indices_of(spot.crowded_by)));
    }
    py::list links;
    for (const Link& link : problem.links) {
        links.append(types.attr("Link")(link.from.index(), link.to.index(), indices_of(link.blocked_by)));
    }
    py::dict blocks;
    for (const SymbolicBlock& block : problem.blocks) {
        blocks[py::str(problem.block_names.at(block.id.index()))] =
            block.spot ? std::optional(block.spot->index()) : std::nullopt;
    }
    py::list failures;
    for (const FailedTriplet& failure : problem.failures) {
        failures.append(types.attr("Failure")(problem.block_names.at(failure.triplet.block.index()),
                                              surface(failure.triplet.plane), gap_of(failure.triplet.gap),
                                              failure.reason));
    }
    return types.attr("SymbolicProblem")(spots, links, blocks, problem.start.index(), problem.goal.index(), failures,
                                         seconds_left, problem);
}

using NamedMoves = std::vector<std::pair<std::string, std::size_t>>;

std::vector<SymbolicMove> moves_from(const SymbolicProblem& problem, const NamedMoves& named) {
    std::vector<SymbolicMove> moves;
    for (const auto& [name, spot] : named) {
        const auto found = std::find(problem.block_names.begin(), problem.block_names.end(), name);
        if (found == problem.block_names.end() || spot >= problem.spots.size()) {
            throw py::value_error(fmt::format("the problem has no block {}, or no spot {}", io::in_quotes(name), spot));
        }
        moves.push_back({BlockId(found - problem.block_names.begin()), SpotId(spot)});
    }
    return moves;
}

struct PythonAdviser final : SymbolicPlanner {
    Line line;

    Advice advise(const SymbolicProblem& problem, Context& context) override {
        return line([&](const py::object& plugin) {
            const auto [kind, moves] = plugin.attr("advise")(problem_of(problem, context.deadline.seconds_left()))
                                           .cast<std::pair<int, NamedMoves>>();
            return Advice{static_cast<AdviceKind>(kind), moves_from(problem, moves)};
        });
    }
};

Features features_named(const std::vector<std::string>& names) {
    Features features;
    std::vector<std::string> known;
    for (const Feature feature : each_feature(features_of_1_1)) {
        known.emplace_back(feature_name(feature));
        const bool listed = std::find(names.begin(), names.end(), known.back()) != names.end();
        features = listed ? features | Features{feature} : features;
    }
    for (const std::string& name : names) {
        if (std::find(known.begin(), known.end(), name) == known.end()) {
            throw InputError(
                fmt::format("known_features: {} is none; {}", io::in_quotes(name), io::suggest_name(name, known)));
        }
    }
    return features;
}

loader::PluginType type_of(const py::handle& stand_in) {
    return {.name = stand_in.attr("name").cast<std::string>(),
            .interface_id = stand_in.attr("interface").cast<std::string>(),
            .library = stand_in.attr("module").cast<std::string>(),
            .features = features_named(stand_in.attr("known_features").cast<std::vector<std::string>>())};
}

/// Empty if it serves every robot.
std::optional<std::string> robot_of(const py::handle& stand_in) {
    return stand_in.attr("robot").cast<std::optional<std::string>>();
}

std::shared_ptr<const Pipeline> checked_for(const World& world, std::shared_ptr<const Pipeline> pipeline,
                                            const py::list& stand_ins) {
    if (stand_ins.empty()) {
        pipeline::require_features(*pipeline, world);
        return pipeline;
    }
    // The choices keep their descriptors, so that they can still be made, and then replaced.
    const auto changed = std::make_shared<Pipeline>(*pipeline);
    const auto relabel = [](Pipeline& part, const loader::PluginType& type) {
        for (loader::PluginChoice* choice : {&part.manipulation, &part.candidate, &part.symbolic}) {
            if (choice->type.interface_id == type.interface_id) {
                choice->type.name = type.name;
                choice->type.library = type.library;
                choice->type.features = type.features;
                choice->place.clear();
            }
        }
    };
    for (const py::handle stand_in : stand_ins) {
        const auto robot = robot_of(stand_in);
        if (!robot) {
            relabel(*changed, type_of(stand_in));
        } else if (&changed->of(*robot) == changed.get()) {
            changed->own.push_back(*pipeline);
            changed->own.back().owner = {"name", *robot, io::Origin("plugins")};
        }
        for (Pipeline& own : changed->own) {
            if (robot.value_or(own.owner.value) == own.owner.value) {
                relabel(own, type_of(stand_in));
            }
        }
    }
    pipeline::require_features(*changed, world);
    return changed;
}

template <class Adapter, class Role>
void replace_if_of_role(std::shared_ptr<Role>& slot, const py::handle& stand_in, const py::list& stand_ins) {
    const loader::PluginType type = type_of(stand_in);
    if (type.interface_id == Adapter::interface_id) {
        const auto adapter = std::make_shared<Adapter>();
        adapter->line = {py::reinterpret_borrow<py::object>(stand_in), stand_ins};
        const std::shared_ptr<typename Adapter::Role> instance = adapter;
        slot = std::static_pointer_cast<Role>(loader::guarded(instance, type.interface_id, loader::label_of(type)));
    }
}

} // namespace

PluginSet::PluginSet(std::shared_ptr<const Pipeline> pipeline, const py::list& stand_ins, const World& world)
    : pipeline_(checked_for(world, std::move(pipeline), stand_ins)), team_(*pipeline_, world.scene()) {
    const std::vector<Member> team = members_of(world.scene());
    for (std::size_t index = 0; index < team.size(); ++index) {
        pipeline::RoleInstances& member = team_.members[index];
        for (const py::handle stand_in : stand_ins) {
            if (robot_of(stand_in).value_or(team[index].name) != team[index].name) {
                continue;
            }
            replace_if_of_role<PythonArm>(member.manipulation, stand_in, stand_ins);
            replace_if_of_role<PythonCandidate>(member.candidate, stand_in, stand_ins);
            replace_if_of_role<PythonAdviser>(member.symbolic, stand_in, stand_ins);
        }
    }
}

void bind_roles(py::module_& module) {
    py::class_<SymbolicProblem>(module, "Problem")
        .def("replay", [](const SymbolicProblem& problem, const NamedMoves& moves) {
            const SymbolicReplay played = replay(problem, moves_from(problem, moves));
            return std::pair(played.routes.size(), !played.to_goal.empty());
        });
}

} // namespace bridge3d::python
