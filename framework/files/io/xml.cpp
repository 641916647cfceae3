#include "files/io/xml.hpp"

#include "files/io/encoding.hpp"
#include "files/io/files.hpp"
#include "files/io/text.hpp"
#include "files/io/xml_screen.hpp"

#include <fmt/format.h>
#include <tinyxml2.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace bridge3d::io {
namespace {

constexpr std::array<std::pair<std::string_view, char>, 5> named_entities{
    {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}}};

std::string_view declared_encoding(std::string_view bytes) {
    constexpr std::size_t head = 512;
    const std::size_t start = bytes.substr(0, head).find("<?xml");
    if (start == std::string_view::npos) {
        return {};
    }
    std::string_view declaration = bytes.substr(start, head);
    declaration = declaration.substr(0, declaration.find("?>"));
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    if (open == std::string_view::npos) {
        return {};
    }
    declaration.remove_prefix(open + 1);
    return trimmed(declaration.substr(0, declaration.find_first_of("\"'")));
}

/// Appends what the reference at the front of `rest` stands for, and returns its length. A lone `&` is itself.
std::size_t expand_reference(std::string_view rest, std::string& text) {
    for (const auto& [reference, character] : named_entities) {
        if (rest.starts_with(reference)) {
            text += character;
            return reference.size();
        }
    }
    if (rest.starts_with("&#")) {
        const bool hex = rest.starts_with("&#x");
        const char* const last = rest.data() + rest.size();
        std::uint32_t point = 0;
        const auto [end, error] = std::from_chars(rest.data() + (hex ? 3 : 2), last, point, hex ? 16 : 10);
        if (error == std::errc() && end != last && *end == ';' && point <= 0x10FFFF) {
            append_utf8(text, point);
            return end + 1 - rest.data();
        }
    }
    text += '&';
    return 1;
}

/// tinyxml2's own expansion garbles a value that holds a lone `&`, and cuts one short at `&#0;`.
std::string expanded(std::string_view raw, bool in_attribute) {
    std::string text;
    text.reserve(raw.size());
    for (std::size_t at = 0; at < raw.size();) {
        const std::string_view plain = raw.substr(at, raw.find('&', at) - at);
        text += plain;
        if (in_attribute) {
            std::replace_if(
                text.end() - std::ssize(plain), text.end(), [](char c) { return c == '\n' || c == '\t'; }, ' ');
        }
        at += plain.size();
        at += at < raw.size() ? expand_reference(raw.substr(at), text) : 0;
    }
    return text;
}

std::string checked_text(std::string text, const Origin& origin) {
    if (!is_plain_utf8(text)) {
        throw InputError(origin.says("this line holds a control character or is not UTF-8; save the file as UTF-8, or "
                                     "name its encoding: <?xml version=\"1.0\" encoding=\"windows-1252\"?>"));
    }
    return text;
}

bool is_xml_plumbing(std::string_view name) {
    return name == "xmlns" || name.starts_with("xmlns:") || name.starts_with("xml:") ||
           name.ends_with(":schemaLocation") || name.ends_with(":noNamespaceSchemaLocation");
}

XmlElement element_of(const tinyxml2::XMLElement& node, std::string_view prefix, const Origin& file) {
    XmlElement element;
    element.origin = file.at_line(node.GetLineNum());
    const std::string_view name = node.Name();
    element.name = checked_text(std::string(name.substr(name.starts_with(prefix) ? prefix.size() : 0)), element.origin);
    constexpr std::size_t usual_attributes = 4;
    element.attributes.reserve(node.FirstAttribute() != nullptr ? usual_attributes : 0);
    for (const auto* attribute = node.FirstAttribute(); attribute != nullptr; attribute = attribute->Next()) {
        if (!is_xml_plumbing(attribute->Name())) {
            const Origin origin = file.at_line(attribute->GetLineNum());
            element.attributes.push_back({checked_text(attribute->Name(), origin),
                                          checked_text(expanded(attribute->Value(), true), origin), origin});
        }
    }
    for (const auto* child = node.FirstChild(); child != nullptr; child = child->NextSibling()) {
        if (const auto* inner = child->ToElement()) {
            element.children.push_back(element_of(*inner, prefix, file));
        } else if (const auto* text = child->ToText()) {
            element.text += checked_text(text->CData() ? text->Value() : expanded(text->Value(), false),
                                         file.at_line(text->GetLineNum()));
        }
    }
    element.text = std::string(trimmed(element.text));
    return element;
}

void append_escaped(std::string& xml, std::string_view text) {
    for (const char c : text) {
        const auto* const entity =
            std::find_if(named_entities.begin(), named_entities.end(), [c](const auto& e) { return e.second == c; });
        if (entity != named_entities.end() && c != '\'') {
            xml += entity->first;
        } else if (c == '\n' || c == '\t' || c == '\r') {
            xml += fmt::format("&#{};", static_cast<int>(c));
        } else {
            xml += c;
        }
    }
}

// tinyxml2's printer leaves line breaks in attributes as they are, and they would read back as spaces.
void append_element(std::string& xml, const XmlElement& element, std::size_t indent) {
    xml.append(indent, ' ') += "<" + element.name;
    for (const XmlAttribute& attribute : element.attributes) {
        xml += " " + attribute.name + "=\"";
        append_escaped(xml, attribute.value);
        xml += '"';
    }
    if (element.children.empty() && element.text.empty()) {
        xml += "/>\n";
        return;
    }
    xml += '>';
    append_escaped(xml, element.text);
    if (!element.children.empty()) {
        xml += '\n';
        for (const XmlElement& child : element.children) {
            append_element(xml, child, indent + 2);
        }
        xml.append(indent, ' ');
    }
    xml += "</" + element.name + ">\n";
}

} // namespace

const XmlAttribute* XmlElement::attribute(std::string_view attribute_name) const {
    const auto found = std::find_if(attributes.begin(), attributes.end(),
                                    [&](const XmlAttribute& each) { return each.name == attribute_name; });
    return found == attributes.end() ? nullptr : &*found;
}

const XmlElement* XmlElement::child(std::string_view child_name) const {
    const auto found =
        std::find_if(children.begin(), children.end(), [&](const XmlElement& each) { return each.name == child_name; });
    return found == children.end() ? nullptr : &*found;
}

void XmlElement::set(XmlAttribute replacement) {
    if (const XmlAttribute* old = attribute(replacement.name)) {
        attributes[old - attributes.data()] = std::move(replacement);
    } else {
        attributes.push_back(std::move(replacement));
    }
}

XmlElement parse_xml(std::string_view bytes, const std::string& source) {
    const Origin file(source);
    std::string text = decode_text(bytes, declared_encoding(bytes), file);
    screen_xml(text, file);
    tinyxml2::XMLDocument document(/*processEntities=*/false);
    if (document.Parse(text.data(), text.size()) != tinyxml2::XML_SUCCESS || document.RootElement() == nullptr) {
        throw InputError(file.at_line(document.ErrorLineNum())
                             .says(document.ErrorID() == tinyxml2::XML_ERROR_PARSING_ATTRIBUTE
                                       ? "an attribute is given twice, or lacks its value; write name=\"value\" once"
                                       : "malformed tag; write <name attribute=\"value\"/>"));
    }
    const std::string_view root = document.RootElement()->Name();
    const std::size_t colon = root.find(':');
    return element_of(*document.RootElement(), root.substr(0, colon == std::string_view::npos ? 0 : colon + 1), file);
}

XmlElement read_xml(const std::filesystem::path& file) { return parse_xml(read_file(file), file.string()); }

std::string to_xml(const XmlElement& root) {
    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    append_element(xml, root, 0);
    return xml;
}

} // namespace bridge3d::io
