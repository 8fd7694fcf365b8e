// Lark's tokens. The position is kept in Lark's `LexerState`, where a user's code may move it.
#pragma once

#include <map>

#include "matching.hpp"

namespace lrgen::binding::lark {

class TokenReader : public Owner {
public:
    // `host` is the `Lexer` of lark/lexer.py, which compiles patterns for `re` and raises errors.
    TokenReader(nb::handle host, FirstMatchAutomaton automaton, nb::list terminals,
                std::vector<std::pair<TerminalSet, TerminalSet>> contexts, Ints context_of,
                nb::tuple classes, bool reads_bytes)
        : host_(keep(host)),
          automaton_(std::move(automaton)),
          context_of_(std::move(context_of)),
          reads_bytes_(reads_bytes),
          tokens_(*this, classes[0]),
          text_(*this, classes[1], "text"),
          counter_(*this, classes[1], "line_ctr"),
          last_token_(*this, classes[1], "last_token"),
          place_{{{*this, classes[2], "line"},
                  {*this, classes[2], "column"},
                  {*this, classes[2], "char_pos"}}},
          line_start_(*this, classes[2], "line_start_pos"),
          states_(*this, classes[3], "state_stack") {
        for (nb::handle t : terminals) {
            numbers_[t[0]] = terminals_.size();
            terminals_.push_back({keep(t[0]), t[1].is_none() ? nb::handle() : keep(t[1]),
                                  nb::cast<bool>(t[2]), nb::cast<bool>(t[3]), nb::cast<Ints>(t[4]),
                                  nb::cast<Int>(t[5])});
        }
        for (auto& [allowed, scanned] : contexts)
            contexts_.push_back({std::move(allowed), {std::move(scanned), {}}, {}, {}});
    }

    // With no parser, every terminal is looked for. At the end it raises `StopIteration`.
    nb::object next_token(nb::handle lexer, nb::handle parser) {
        const Int number = parser.is_none() || context_of_.empty() ? 0 : context_for(parser);
        const nb::object slice = text_.get(lexer), counter = counter_.get(lexer);
        const nb::object source = get_attribute(slice, text_name_);
        const InputText text(source);
        const Py_ssize_t end = std::min(to_number(get_attribute(slice, end_name_)), text.size);
        Position start{place_[0].get(counter), place_[1].get(counter), place_[2].get(counter)};
        for (InterruptPoller poller;; poller.step()) {
            const Py_ssize_t at = to_number(start[2]);
            if (at < 0) throw nb::value_error("the lexer's position lies before the text");
            if (at >= end) return checked((PyErr_SetNone(PyExc_StopIteration), nullptr));
            const TerminalMatch found = match(number, text, at, end);
            if (found.terminal == TerminalMatch::kNone) return host_.attr("refuse")(lexer, parser);
            const Terminal& terminal = terminals_[found.terminal];
            Position stop = advance(counter, start[0], text, at, found.end, terminal.spans_lines);
            if (terminal.is_ignored && !terminal.callback) {
                start = std::move(stop);
                continue;
            }
            const nb::object value = text.slice(at, found.end);
            const auto [kind, calls_back] = classify(number, found, value);
            nb::object token = tokens_.make(terminals_[kind].name, value, start, stop);
            if (calls_back) token = terminal.callback(token);
            if (!terminal.is_ignored) {
                if (!is_instance(token, tokens_.type)) host_.attr("refuse_result")(token);
                last_token_.set(lexer, token);
                return token;
            }
            for (int i = 0; i < 3; ++i) start[i] = place_[i].get(counter);
        }
    }

private:
    struct Terminal {
        nb::handle name, callback;
        bool is_ignored, spans_lines;
        Ints keywords;   // the strings that this pattern matches, in order
        Int calls_back;  // where keywords are allowed, the type for which the callback is called
    };
    struct Context {
        TerminalSet allowed;
        Candidates scanned;
        nb::handle match;
        std::map<Int, nb::handle> keyword_matches;
    };

    Int context_for(nb::handle parser) const {
        const nb::object stack = states_.get(parser);
        return context_of_.at(to_number(checked(PySequence_GetItem(stack.ptr(), -1))));
    }

    TerminalMatch match(Int number, const InputText& text, Py_ssize_t at, Py_ssize_t end) {
        Context& context = contexts_[number];
        if (text.is_bytes == reads_bytes_) {  // otherwise `re` raises the error
            const TerminalMatch found = automaton_.match(context.scanned, text, at, end);
            if (found.terminal != TerminalMatch::kUnsure) return found;
        }
        if (!context.match) context.match = keep(host_.attr("scanner")(number));
        const nb::object found = context.match(text.object(), at, end);
        if (found.is_none()) return {};
        return {terminal_of(found), to_number(found.attr(end_name_)()), 0};
    }

    Int terminal_of(nb::handle match) const {
        return to_number(nb::object(numbers_[get_attribute(match, group_name_)]));
    }

    // The type of a match, which may be a keyword, and whether the callback gets it.
    std::pair<Int, bool> classify(Int number, const TerminalMatch& found, nb::handle value) {
        Context& context = contexts_[number];
        const Terminal& terminal = terminals_[found.terminal];
        const Ints& keywords = terminal.keywords;
        const auto is_allowed = [&](Int keyword) { return context.allowed.has(keyword); };
        Int kind = found.terminal;
        if (keywords.empty()) return {kind, bool(terminal.callback)};
        if (found.state) {
            for (const Int other : automaton_.accepts[found.state])
                if (std::binary_search(keywords.begin(), keywords.end(), other) &&
                    is_allowed(other)) {
                    kind = other;
                    break;
                }
        } else {
            nb::handle& match = context.keyword_matches[kind];
            if (!match) match = keep(host_.attr("keyword_scanner")(number, kind));
            if (const nb::object keyword = match(value); !keyword.is_none())
                kind = terminal_of(keyword);
        }
        return {kind, terminal.callback && (kind == terminal.calls_back ||
                                            std::none_of(keywords.begin(), keywords.end(), is_allowed))};
    }

    Position advance(nb::handle counter, nb::object line, const InputText& text, Py_ssize_t at,
                     Py_ssize_t end, bool spans_lines) const {
        Py_ssize_t breaks = 0, line_start = to_number(line_start_.get(counter));
        for (; spans_lines && at < end; ++at)
            if (text[at] == '\n') ++breaks, line_start = at + 1;
        if (breaks) {
            line = to_object(to_number(line) + breaks);
            line_start_.set(counter, to_object(line_start));
        }
        Position stop{std::move(line), to_object(end - line_start + 1), to_object(end)};
        for (int i = 0; i < 3; ++i) place_[i].set(counter, stop[i]);
        return stop;
    }

    nb::handle host_;
    FirstMatchAutomaton automaton_;
    Ints context_of_;
    bool reads_bytes_;
    TokenClass tokens_;
    SlotAttribute text_, counter_, last_token_;
    std::array<SlotAttribute, 3> place_;
    SlotAttribute line_start_, states_;
    std::vector<Terminal> terminals_;
    std::vector<Context> contexts_;
    nb::handle numbers_ = keep(nb::dict());
    nb::handle text_name_ = intern("text"), end_name_ = intern("end"),
               group_name_ = intern("lastgroup");
};

}  // namespace lrgen::binding::lark
