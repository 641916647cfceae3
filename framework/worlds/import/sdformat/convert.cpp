#include "worlds/import/sdformat/convert.hpp"

#include <sdf/Console.hh>
#include <sdf/SDFImpl.hh>
#include <sdf/parser.hh>

#include <memory>

void bridge3d_convert_to_sdf(const std::string* document, std::string* converted, std::string* error) {
    try {
        sdf::Console::Instance()->GetMsgStream().SetStream(nullptr);
        const auto parsed = std::make_shared<sdf::SDF>();
        sdf::Errors errors;
        if (sdf::init(parsed) && sdf::readString(*document, parsed, errors)) {
            *converted = parsed->Root()->ToString("");
        } else {
            *error = errors.empty() ? "it is not valid" : errors.front().Message();
        }
    } catch (...) { // The library's exceptions have no standard base.
        *error = "it is not valid";
    }
}
