// An error that was recovered from, with what was done about it in its hint. The twin of
// parsing/recovery/wording.py.
#pragma once

#include "../engine/parsing/recovery/repairer.hpp"
#include "messages.hpp"

namespace lrgen {

inline std::string and_more(std::size_t count, const std::string& noun) {
    return grouped(count) + " more " + noun + (count == 1 ? "" : "s");
}

inline std::string shown_tokens(const Language& parsed, const Source& source, const Tokens& sets,
                                const std::vector<StreamToken>& words) {
    constexpr std::size_t kMostTokens = 6;
    constexpr Int kMostQuoted = 24;
    std::string names;
    for (std::size_t i = 0; i < std::min(words.size(), kMostTokens); ++i) {
        const StreamToken& word = words[i];
        const Slice categories = sets.categories_of(word.kind);
        const Int cut = std::min(word.end, word.start + kMostQuoted);
        names += i ? " " : "";
        if (word.start == word.end)
            names += categories.empty() ? "the indentation" : parsed.shown[categories[0]];
        else
            names += "'" + std::string(source.between(word.start, cut)) +
                     (cut < word.end ? "...'" : "'");
    }
    if (words.size() > kMostTokens)
        names += " and " + and_more(words.size() - kMostTokens, "token");
    return names;
}

inline std::string repair_note(const Language& parsed, const Source& source, const Tokens& sets,
                               const Incident& incident) {
    constexpr std::size_t kMostChanges = 4;
    std::vector<std::string> changes;
    std::vector<StreamToken> deleted, inserted;
    const auto end_change = [&] {
        const std::string old = shown_tokens(parsed, source, sets, std::exchange(deleted, {}));
        const std::string now = shown_tokens(parsed, source, sets, std::exchange(inserted, {}));
        if (!old.empty())
            changes.push_back(now.empty() ? "deleted " + old : "replaced " + old + " with " + now);
        else if (!now.empty())
            changes.push_back("inserted " + now);
    };
    for (const auto& [kind, token] : incident.edits) {
        if (kind == RepairEdit::kShift)
            end_change();
        else
            (kind == RepairEdit::kDelete ? deleted : inserted).push_back(token);
    }
    end_change();
    if (const std::size_t count = changes.size(); count > kMostChanges) {
        changes.resize(kMostChanges);
        changes.push_back("made " + and_more(count - kMostChanges, "change"));
    }
    std::string note = incident.by_rule ? "took an error rule" : "";
    for (const std::string& change : changes) note += (note.empty() ? "" : ", then ") + change;
    return "; " + (note.empty() ? "found no repair" : note);
}

// The parser had taken the first `count` tokens of `read`.
inline generated::ParseError recovered_error(const Language& parsed, const Source& source,
                                             const Tokens& sets, const Incident& incident,
                                             ReadTokens& read, Int count) {
    const StreamToken& token = incident.token;
    Run run{{}, Outcome(false)};
    run.tokens.add(token.start, token.end, run.tokens.kind_of(sets.categories_of(token.kind)));
    run.tokens.faults.emplace_back(token.start, token.fault);
    run.outcome.expected = incident.expected;
    return parse_error(parsed, source, run, read, count,
                       repair_note(parsed, source, sets, incident));
}

}  // namespace lrgen
