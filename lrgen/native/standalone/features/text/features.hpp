// Features by name, and their values as text. The twin of trees/features.py.
#pragma once

#include <map>

#include "../gramme.hpp"
#include "../interface.hpp"

namespace lrgen {

// A string literal, escaped as in JSON.
inline std::string in_quotes(std::string_view text) {
    constexpr std::string_view kSpecial = "\"\\\b\f\n\r\t";
    std::string written = "\"";
    for (char c : text) {
        if (const std::size_t at = kSpecial.find(c); at != kSpecial.npos)
            written += {'\\', "\"\\bfnrt"[at]};
        else if (static_cast<unsigned char>(c) < 32)
            written += {'\\', 'u', '0', '0', "01"[c >> 4], "0123456789abcdef"[c & 15]};
        else
            written += c;
    }
    return written + '"';
}

inline std::string atom_text(const generated::Atom& atom) {
    if (atom.kind == generated::Atom::Kind::kNumber) return std::string(atom.text);
    const Unicode& unicode = compiled().unicode;
    const std::u32string name = decoded(atom.text);
    const auto is_word = [&](char32_t c) { return unicode.is(Unicode::kWord, c); };
    const bool is_bare = atom.kind == generated::Atom::Kind::kConstant &&
                         !unicode.is(Unicode::kDigit, name[0]) &&
                         std::all_of(name.begin(), name.end(), is_word);
    return is_bare ? std::string(atom.text) : in_quotes(atom.text);
}

inline std::string span_text(const generated::Node& node) {
    return "[" + std::to_string(node.first_word) + ":" + std::to_string(node.end_word) + "]";
}

// The text of any value but a structure.
inline std::string flat_text(const generated::Feature& value) {
    if (value.node) return std::string(value.node->symbol) + span_text(*value.node);
    if (value.atoms.empty()) return value.on ? "+" : "-";
    std::string members;
    for (const generated::Atom& atom : value.atoms) members += ", " + atom_text(atom);
    return value.atoms.size() == 1 ? members.substr(2) : "{" + members.substr(2) + "}";
}

// How often each structure is reached, keyed by the address of its first feature.
inline std::map<const generated::Feature*, Int> visits_in(const generated::Feature& value) {
    std::map<const generated::Feature*, Int> visits;
    for (std::vector<generated::Features> todo{value.structure}; !todo.empty();) {
        const generated::Features structure = todo.back();
        todo.pop_back();
        if (!structure.empty() && ++visits[structure.first] == 1)
            for (const generated::Feature& inner : structure) todo.push_back(inner.structure);
    }
    return visits;
}

}  // namespace lrgen

namespace generated {

const Feature* Features::find(std::string_view name) const {
    for (const Feature& feature : *this)
        if (feature.name == name) return &feature;
    const lrgen::Unicode& unicode = lrgen::compiled().unicode;
    for (const Feature& feature : *this)
        if (unicode.folded(feature.name) == unicode.folded(name)) return &feature;
    return nullptr;
}

// What is reached twice is `(1)[...]` and then `->(1)`.
std::string Feature::text() const {
    if (kind != Kind::kStructure) return lrgen::flat_text(*this);
    auto visits = lrgen::visits_in(*this);
    std::map<const Feature*, std::size_t> tags;
    std::string written = "[";
    for (std::vector<std::pair<Features, std::size_t>> path{{structure, 0}}; !path.empty();) {
        const auto [open, at] = path.back();
        ++path.back().second;
        if (at == open.size()) {
            written += ']';
            path.pop_back();
            continue;
        }
        const Feature& inner = open[at];
        if (at) written += ", ";
        if (inner.kind == Kind::kBinary) written += lrgen::flat_text(inner);
        written += inner.name;
        if (inner.kind == Kind::kBinary) continue;
        if (inner.kind != Kind::kStructure) {
            written += "=" + lrgen::flat_text(inner);
            continue;
        }
        std::string tag;
        bool is_new = true;
        if (visits[inner.structure.first] > 1) {
            const auto tagged = tags.emplace(inner.structure.first, tags.size() + 1);
            tag = "(" + std::to_string(tagged.first->second) + ")";
            is_new = tagged.second;
        }
        written += is_new ? "=" + tag + "[" : "->" + tag;
        if (is_new) path.push_back({inner.structure, 0});
    }
    return written;
}

}  // namespace generated
