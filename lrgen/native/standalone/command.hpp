// The optional main: it prints an S-expression for each input. The twin of
// codegen/python/script.py.
#pragma once

#include "inputs.hpp"
#include "interface.hpp"

namespace lrgen {

inline Status command(int count, char** arguments) {
    Command plain{"[--lines] [FILE ...]",
                  "Parse files or standard input, and print an S-expression for each input.\n\n"
                  "  --lines  take each non-blank line as an input\n",
                  nullptr, [](const std::string&, std::string_view text) {
                      print(generated::parse(text).sexpr() + "\n");
                  }};
    return run_command(plain, count, arguments);
}

}  // namespace lrgen
