#pragma once

#include "worlds/import/foreign_world.hpp"

#include <map>

namespace bridge3d::importers {

/// Resolves the poses of an expanded document. A scope is a `<world>` or a `<model>`; the links, joints, frames and
/// models in it may be posed relative to one another.
class SdfFrames {
public:
    explicit SdfFrames(Faults& faults) : faults_(&faults) {}

    /// The pose of a child of `scope`, in the frame of `scope`.
    [[nodiscard]] Frame in_scope(const XmlElement& child, const XmlElement& scope);
    /// The pose of a collision of `link`, in the frame of the link.
    [[nodiscard]] Frame in_link(const XmlElement& collision, const XmlElement& link, const XmlElement& scope);

private:
    /// `user` names the frame, and is blamed if there is none.
    [[nodiscard]] Frame named(const std::string& name, const XmlElement& scope, const XmlElement& user);
    [[nodiscard]] std::optional<Frame> find(const std::string& name, const XmlElement& scope);

    Faults* faults_;
    std::map<const XmlElement*, std::optional<Frame>> resolved_; ///< Empty while it is being resolved.
    std::map<const XmlElement*, std::map<std::string, const XmlElement*>> members_;
    std::size_t depth_ = 0;
};

} // namespace bridge3d::importers
