// The input as the runtimes read it. The twin of TokenList in trees/tokens.py.
#pragma once

#include "../base/column.hpp"
#include "../base/hashing.hpp"

namespace lrgen {

enum Fault : Int { kUnclosed = 1, kUnwantedGap };

// A list that is complete from the start, or that a scanner fills a little ahead of the parser.
class Tokens {
public:
    Column kinds;         // a terminal, or ~i for the categories in row i; the end of input is last
    Column starts, ends;  // offsets; only a scanner keeps them
    Interner category_sets;
    std::vector<std::pair<Int, Int>> faults;  // an offset and a Fault
    Column skipped;                           // triples of a start, an end and a name
    Ints detours;
    Int length = kNone;  // of one way through the text, if the tokens overlap

    Tokens() = default;
    Tokens(const Tokens&) = default;
    Tokens(Tokens&&) = default;
    Tokens& operator=(Tokens&&) = default;
    virtual ~Tokens() = default;

    Int pull(Int position, Slice states) {
        if (std::size_t(position) == kinds.size()) read(states);
        return kinds[position];
    }
    void exhaust() {
        while (length == kNone && (kinds.empty() || kinds.back() != kEnd)) read({});
    }
    // Replaces a token by the next best match, if there is one. It must be the last one pulled.
    virtual bool retry(Int /*position*/, StateId) { return false; }
    // Whether a scanner takes each best match, whatever the parser's state.
    virtual bool ignores_states() const { return false; }
    // Lets a scanner drop the tokens before a position. Gives how far the others have moved down.
    virtual Int forget_before(Int /*position*/) { return 0; }
    // How much of the input lies before a token that has been pulled, from 0 to 1.
    virtual double share_before(Int position) const { return double(position) / kinds.size(); }
    void add(Int start, Int end, Int kind) {
        starts.push_back(start);
        ends.push_back(end);
        kinds.push_back(kind);
    }
    // Adds the end of input, just after the last token.
    void finish() {
        const Int end = ends.empty() ? 0 : ends.back();
        add(end, end, kEnd);
    }
    void truncate(Int count) {
        for (Column* column : {&kinds, &starts, &ends}) column->resize(count);
    }

    Slice categories(Int position) const { return categories_of(kinds.data()[position]); }
    // The slice may point at the argument.
    Slice categories_of(const Int& kind) const {
        return kind >= 0 ? Slice(&kind, &kind + 1) : category_sets.rows[~kind];
    }
    Int kind_of(Slice categories) {
        return categories.size() == 1 ? categories[0] : ~category_sets.number(categories);
    }

protected:
    virtual void read(Slice /*states*/) { kinds.push_back(kEnd); }
};

}  // namespace lrgen
