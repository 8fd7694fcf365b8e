// The input as recovery mends it. The twin of parsing/recovery/draft.py.
//
// Most words are tokens for the parser as they stand, so only the others are listed apart.
#pragma once

#include <map>

#include "streams.hpp"

namespace lrgen {

using Popped = std::vector<std::pair<SymbolId, Node>>;

class RepairedInput {
public:
    struct Deleted {
        Int before;  // the slot that comes next
        StreamToken word;
    };
    // Yacc's `error` token: it stands for the words from `first` to before `last`.
    struct ErrorSlot {
        Int first, last;
        Popped popped;
    };

    Tokens& slots;  // the tokens for the parser, popped ones too
    std::vector<Deleted> deleted;
    Ints missing;                     // the slots that were inserted
    std::map<Int, ErrorSlot> errors;  // by slot
    Column records;                   // of popped phrases, where a leaf is ~slot

    explicit RepairedInput(Tokens& tokens) : slots(tokens) {}

    Int slot_count() const { return count_of(slots.kinds); }
    // The number of words.
    Int size() const { return slot_count() + count_of(deleted) - count_of(error_slots_); }

    // The slots that have not been popped.
    Ints& kept() {
        for (; listed_ < slot_count(); ++listed_) kept_.push_back(listed_);
        return kept_;
    }

    void shift(const StreamToken& word) { slots.add(word.start, word.end, word.kind); }
    void remove(const StreamToken& word) { deleted.push_back({slot_count(), word}); }
    void insert(SymbolId terminal, bool is_missing = true) {
        if (is_missing) missing.push_back(slot_count());
        const Int at = offset();
        slots.add(at, at, terminal);
    }
    void keep_error(SymbolId error, ErrorSlot slot) {
        error_slots_.push_back(slot_count());
        errors.emplace(slot_count(), std::move(slot));
        insert(error, false);
    }

    // How many of the slots before this one have not been popped.
    Int position_of(Int slot) {
        if (errors.empty()) return slot;
        return Int(std::lower_bound(kept().begin(), kept().end(), slot) - kept().begin());
    }

    // The position among `tokens` and the terminal of each that was inserted.
    std::vector<std::pair<Int, SymbolId>> missing_tokens() {
        std::vector<std::pair<Int, SymbolId>> found;
        for (Int slot : missing)
            if (position_of(slot) < position_of(slot + 1))
                found.emplace_back(position_of(slot), slots.kinds[slot]);
        return found;
    }

    // The index of a slot's word among all the words.
    Int word_of(Int slot) const {
        const auto is_before = [slot](const Deleted& gone) { return gone.before <= slot; };
        const auto gone = std::partition_point(deleted.begin(), deleted.end(), is_before);
        return slot + Int(gone - deleted.begin()) - error_slots_before(slot);
    }
    Int first_word(Int slot) const {
        const auto error = errors.find(slot);
        return error == errors.end() ? word_of(slot) : error->second.first;
    }

    // All the words, in order, with the inserted ones. They are made in place from the slots.
    Tokens words(Tokens all) const {
        const Int count = count_of(all.kinds), real = count - count_of(error_slots_);
        for (Column* column : {&all.kinds, &all.starts, &all.ends}) {
            column->reserve(count + deleted.size() + 1);
            Int *const first = column->data(), *to = first, *end = first + real;
            for (Int slot = 0; real < count && slot < count; ++slot)
                if (!errors.count(slot)) *to++ = first[slot];
            for (Int i = count_of(deleted); i-- > 0;) {
                const auto& [before, word] = deleted[i];
                Int* const gap = first + before - error_slots_before(before);
                std::copy_backward(gap, end, end + i + 1);
                gap[i] = column == &all.kinds    ? word.kind
                         : column == &all.starts ? word.start
                                                 : word.end;
                end = gap;
            }
            column->resize(real + deleted.size());
        }
        all.finish();
        return all;
    }

    // Those that the parser is to get.
    Tokens tokens() {
        if (errors.empty()) return finished(slots);
        const Tokens all = words(slots);
        Tokens left;
        for (Int slot : kept()) {
            Int start = slots.starts[slot], end = slots.ends[slot];
            if (const auto error = errors.find(slot); error != errors.end()) {
                const Int first = error->second.first, last = error->second.last;
                end = last ? all.ends[last - 1] : 0;
                start = first < last ? all.starts[first] : end;
            }
            left.add(start, end, slots.kinds[slot]);
        }
        return finished(std::move(left));
    }

private:
    Int error_slots_before(Int slot) const {
        return Int(std::lower_bound(error_slots_.begin(), error_slots_.end(), slot) -
                   error_slots_.begin());
    }

    Tokens finished(Tokens list) const {
        list.category_sets = slots.category_sets;
        list.skipped = slots.skipped;
        list.finish();
        return list;
    }

    // The end of the last word.
    Int offset() const {
        if (!deleted.empty() && deleted.back().before == slot_count())
            return deleted.back().word.end;
        return slots.ends.empty() ? 0 : slots.ends.back();
    }

    Ints kept_, error_slots_;
    Int listed_ = 0;
};

}  // namespace lrgen
