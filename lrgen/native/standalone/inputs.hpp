// What every main does: it reads options and inputs, and reports errors.
#pragma once

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <functional>

#include "results.hpp"
#include "source.hpp"

namespace lrgen {

enum Status : int { kParsed, kRejected, kBadCall };

inline Status complain(Status status, const std::string& code, const std::string& message,
                       const std::string& place = "") {
    std::fflush(stdout);
    std::fprintf(stderr, "error[%s]: %s\n", code.c_str(), printable(message).c_str());
    if (!place.empty()) std::fprintf(stderr, "  %s\n", printable(place).c_str());
    return status;
}

inline Status status_of(const generated::ParseError& error) {
    for (const char* code : {"bad-encoding", "too-deep", "chart-limit", "structure-limit"})
        if (error.code == code) return kBadCall;
    return kRejected;
}

inline void print(const std::string& text) { std::fwrite(text.data(), 1, text.size(), stdout); }

struct Command {
    const char *usage, *help;
    // Takes an option of the parser's own, or says false. `value` gives the next argument.
    std::function<bool(const std::string& option, const std::function<std::string()>& value)> take;
    // Prints what is asked for about one input, which has no name if it is the only one.
    // It may throw ParseError, or a vector of those that it recovered from.
    std::function<void(const std::string& name, std::string_view text)> print;
    std::vector<std::string> paths = {};
    bool lines = false;
};

inline Status answer(const Command& command, const std::string& name, std::string_view text,
                     int lines_before, bool is_alone) {
    const auto report = [&](const generated::ParseError& error) {
        const std::string place = name + ":" + std::to_string(lines_before + error.line) + ":" +
                                  std::to_string(error.column) + ": " + error.hint;
        return complain(status_of(error), error.code, error.message, place);
    };
    try {
        const std::string line = command.lines ? ":" + std::to_string(lines_before + 1) : "";
        command.print(is_alone ? "" : name + line, text);
        return kParsed;
    } catch (const generated::ParseError& error) {
        return report(error);
    } catch (const std::vector<generated::ParseError>& errors) {
        for (const generated::ParseError& error : errors) report(error);
        return kRejected;
    }
}

// Without byte-order marks, of which joined files have several, or a last Ctrl-Z.
// The twin is base/io/decoding.py.
inline std::string without_marks(std::string_view bytes) {
    constexpr std::string_view kMark = "\xEF\xBB\xBF";
    const bool is_marked = bytes.substr(0, 3) == kMark;
    std::string text;
    for (std::size_t at = 0; at < bytes.size();) {
        const bool starts_line = text.empty() || text.back() == '\n' || text.back() == '\r';
        if ((is_marked || starts_line) && bytes.substr(at, 3) == kMark)
            at += 3;
        else
            text += bytes[at++];
    }
    const std::size_t last = text.find_last_not_of("\r\n");
    if (last != text.npos && text[last] == '\x1A' && text.size() - last <= 3) text.resize(last);
    return text;
}

inline Status answer_file(const Command& command, const std::string& path) {
    const std::string name = path == "-" ? "<stdin>" : path;
    std::FILE* file = path == "-" ? stdin : std::fopen(path.c_str(), "rb");
    std::string bytes;
    char block[4096];
    while (const std::size_t size = file ? std::fread(block, 1, sizeof block, file) : 0)
        bytes.append(block, size);
    const std::string failure = !file || std::ferror(file) ? std::strerror(errno) : "";
    if (file && file != stdin) std::fclose(file);
    if (!failure.empty())
        return complain(kBadCall, "cannot-read", "cannot read " + name + ": " + failure);
    bytes = without_marks(bytes);
    std::string_view text = bytes;
    if (!command.lines) return answer(command, name, text, 0, command.paths.size() == 1);
    Status status = kParsed;
    for (int before = 0; !text.empty(); ++before) {
        const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
        text.remove_prefix(line.size());
        if (!is_blank(line)) status = std::max(status, answer(command, name, line, before, false));
        if (!text.empty()) text.remove_prefix(text.substr(0, 2) == "\r\n" ? 2 : 1);
    }
    return status;
}

// Says false if the help is asked for. Throws std::invalid_argument.
inline bool read_arguments(Command& command, int count, char** arguments) {
    bool options = true;
    for (int i = 1; i < count; ++i) {
        const std::string argument = arguments[i];
        const auto value = [&]() -> std::string {
            if (++i == count) throw std::invalid_argument(argument + " needs a value");
            return arguments[i];
        };
        if (!options || argument.size() < 2 || argument[0] != '-')
            command.paths.push_back(argument);
        else if (argument == "--")
            options = false;
        else if (argument == "--lines")
            command.lines = true;
        else if (argument == "-h" || argument == "--help")
            return false;
        else if (!command.take || !command.take(argument, value))
            throw std::invalid_argument("there is no option " + argument);
    }
    if (command.paths.empty()) command.paths.push_back("-");
    return true;
}

inline Status run_command(Command& command, int count, char** arguments) {
    Status status = kParsed;
    try {
        if (!read_arguments(command, count, arguments))
            std::printf("usage: %s %s\n\n%s", arguments[0], command.usage, command.help);
        else
            for (const std::string& path : command.paths)
                status = std::max(status, answer_file(command, path));
    } catch (const std::invalid_argument& error) {
        return complain(kBadCall, "bad-argument", error.what());
    } catch (const std::bad_alloc&) {
        return complain(kBadCall, "out-of-memory", "there is not enough memory");
    } catch (const std::length_error& error) {
        return complain(kBadCall, "too-large", error.what());
    }
    if (std::fflush(stdout) || std::ferror(stdout))
        return complain(kBadCall, "cannot-write", "cannot write the output");
    return status;
}

}  // namespace lrgen
