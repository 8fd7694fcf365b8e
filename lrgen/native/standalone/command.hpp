// The optional main: it prints an S-expression for each input. The twin of codegen/script.py.
#pragma once

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "interface.hpp"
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

inline Status print_tree(const std::string& name, std::string_view text, int lines_before) {
    try {
        const std::string line = generated::parse(text).sexpr() + "\n";
        std::fwrite(line.data(), 1, line.size(), stdout);
        return kParsed;
    } catch (const generated::ParseError& error) {
        const std::string place = name + ":" + std::to_string(lines_before + error.line) + ":" +
                                  std::to_string(error.column) + ": " + error.hint;
        const Status status = error.code == "bad-encoding" ? kBadCall : kRejected;
        return complain(status, error.code, error.message, place);
    }
}

inline Status print_trees(const std::string& path, bool lines) {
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
    std::string_view text = bytes;
    if (text.substr(0, 3) == "\xEF\xBB\xBF") text.remove_prefix(3);
    if (!lines) return print_tree(name, text, 0);
    Status status = kParsed;
    for (int before = 0; !text.empty(); ++before) {
        const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
        if (!is_blank(line)) status = std::max(status, print_tree(name, line, before));
        text.remove_prefix(line.size());
        if (!text.empty()) text.remove_prefix(text.substr(0, 2) == "\r\n" ? 2 : 1);
    }
    return status;
}

inline Status command(int count, char** arguments) {
    std::vector<std::string> paths;
    bool lines = false, options = true;
    for (int i = 1; i < count; ++i) {
        const std::string argument = arguments[i];
        if (!options || argument.size() < 2 || argument[0] != '-') {
            paths.push_back(argument);
        } else if (argument == "--") {
            options = false;
        } else if (argument == "--lines") {
            lines = true;
        } else if (argument == "-h" || argument == "--help") {
            std::printf(
                "usage: %s [--lines] [FILE ...]\n\n"
                "Parse files or standard input, and print an S-expression for each input.\n\n"
                "  --lines  take each non-blank line as an input\n",
                arguments[0]);
            return kParsed;
        } else {
            return complain(kBadCall, "bad-argument", "there is no option " + argument);
        }
    }
    if (paths.empty()) paths.push_back("-");
    Status status = kParsed;
    try {
        for (const std::string& path : paths) status = std::max(status, print_trees(path, lines));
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
