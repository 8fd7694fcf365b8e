// Yacc's token number 0. The twin of lexing/end_token.py, which explains it.
#pragma once

#include "../trees/tokens.hpp"

namespace lrgen {

// Offers the end token for a refused end of input, and the other way round.
class WithEndToken : public Tokens {
public:
    WithEndToken(Tokens tokens, SymbolId end_token, Int most_supplied)
        : Tokens(std::move(tokens)),
          end_token_(end_token),
          most_(count_of(kinds) - 1 + most_supplied) {}

    bool retry(Int position, StateId) override {
        const Int rest = count_of(kinds) - 1 - position;
        const Int* from = kinds.data() + position;
        if (position >= most_ || std::count(from, from + rest, end_token_) < rest) return false;
        const Int start = starts[position], end = ends[position];
        truncate(position);
        if (!rest) add(start, end, end_token_);
        add(rest ? start : end, end, kEnd);
        return std::exchange(swapped_at_, position) != position;
    }

private:
    SymbolId end_token_;
    Int most_, swapped_at_ = kNone;
};

}  // namespace lrgen
