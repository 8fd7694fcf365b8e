// The optional main: it prints an S-expression for each input. The twin of
// codegen/python/script.py.
#pragma once

#include "inputs.hpp"
#include "interface.hpp"

namespace lrgen {

inline Status command(int count, char** arguments) {
    bool recovers = false;
    Command plain{"[--lines] [--recover] [FILE ...]",
                  "Parse files or standard input, and print an S-expression for each input.\n\n"
                  "  --lines    take each non-blank line as an input\n"
                  "  --recover  report every syntax error, and print a repaired tree\n",
                  [&](const std::string& option, const auto&) {
                      return option == "--recover" && (recovers = true);
                  },
                  [&](const std::string&, std::string_view text) {
                      if (!recovers) return print(generated::parse(text).sexpr() + "\n");
                      const generated::Recovered found = generated::recover(text);
                      print(found.tree.sexpr() + "\n");
                      if (!found.errors.empty()) throw found.errors;
                  }};
    return run_command(plain, count, arguments);
}

}  // namespace lrgen
