// The tokens that GLR asks for when no match beats another. The twin of `read_dynamic` in
// lexing/lattice.py, which explains it.
#pragma once

#include <set>

#include "scanner.hpp"

namespace lrgen {

class DynamicLexer {
public:
    static std::vector<Scanned> read_dynamic(Scanner& scanner, const Cursor& cursor, Bits wanted,
                                             bool every) {
        std::vector<Scanned> found;
        std::vector<std::pair<Int, Int>> matches;
        std::set<std::pair<Int, SymbolId>> known;
        std::set<Int> starts{cursor.offset};
        Int start = cursor.offset;
        wanted.add(kEnd);
        while (!starts.empty()) {
            scanner.poller_.step();
            start = starts.extract(starts.begin()).value();
            matches.clear();
            scanner.matching_.candidates(start, 0, wanted, every, [&](Int end, Int number) {
                matches.emplace_back(end, number);
            });
            std::sort(matches.begin(), matches.end());
            for (auto match = matches.begin(); match != matches.end(); ++match) {
                const Int end = match->first;
                const SymbolId terminal = scanner.lexicon_.matchers[match->second].terminal;
                const auto is_same = [&](auto other) { return other.second == match->second; };
                if (!(every && terminal != kEnd) && std::any_of(match + 1, matches.end(), is_same))
                    continue;
                if (terminal == kEnd)
                    starts.insert(end);
                else if (known.emplace(end, terminal).second)
                    found.push_back({start, end, terminal, {end, end}});
            }
        }
        if (start == scanner.text_.size) found.push_back({start, start, kEnd, {start, start}});
        found.push_back({start, start, scanner.tokens_.kind_of({}), {start, start}});
        return found;
    }
};

}  // namespace lrgen
