// The optional main. It prints what `lrgen parse` prints; see cli/results.py.
#pragma once

#include "../errors.hpp"
#include "../inputs.hpp"
#include "text/feature_text.hpp"

namespace lrgen {

class Results {
public:
    bool take(const std::string& option, const std::function<std::string()>& value) {
        if (option == "--count")
            count_ = true;
        else if (option == "--all")
            every_ = true;
        else if (option == "--analysed" && !compiled().tagged)
            input_ = generated::Input::kAnalysed;
        else if (option == "--format")
            set_format(value());
        else if (option.rfind("--format=", 0) == 0)
            set_format(option.substr(option.find('=') + 1));
        else
            return false;
        if (count_ && every_) throw std::invalid_argument("--count does not go with --all");
        return true;
    }

    // The name is empty if this is the only input.
    void write(const std::string& name, std::string_view text) {
        if (count_) return write_count(text);
        const generated::Forest forest = generated::forest(text, input_);
        const std::string total = every_ ? forest.count() : "1";
        const std::uint64_t most = !every_ ? 1 : total == "inf" ? kEndlessSample : kAll;
        for (std::uint64_t i = 0; i < most && forest.has(i) && !std::ferror(stdout); ++i) {
            if (!lines_) {
                print(forest[i].sexpr() + "\n");
                continue;
            }
            std::string caption = printable(name);
            if (total != "1")
                caption += (name.empty() ? "tree " : ": tree ") + std::to_string(i + 1) + " of " +
                           count_in_words(total);
            if (!caption.empty()) print(gap_ + "# " + caption + "\n");
            print(lines_(forest[i].root()));
            gap_ = "\n";
        }
        if (total != "inf") return;
        std::fflush(stdout);
        std::fprintf(stderr, "note[ambiguous]: there are infinitely many trees; stopped after %d\n",
                     int(most));
    }

private:
    static constexpr std::uint64_t kEndlessSample = 10, kAll = ~std::uint64_t(0);

    void set_format(const std::string& format) {
        lines_ = format == "phrase"       ? phrase_lines
                 : format == "long"       ? long_lines
                 : format == "dependency" ? dependency_lines
                                          : nullptr;
        if (!lines_ && format != "sexpr")
            throw std::invalid_argument("the format is sexpr, phrase, long or dependency, not '" +
                                        format + "'");
        const Ints& is_link = compiled().is_link;
        if (format == "dependency" && !std::count(is_link.begin(), is_link.end(), 1))
            throw std::invalid_argument(
                "--format dependency shows the links of DLINK, and this grammar declares none");
    }

    void write_count(std::string_view text) const {
        try {
            print(generated::forest(text, input_).count() + "\n");
        } catch (const generated::ParseError& error) {
            if (status_of(error) == kRejected) print("0\n");
            throw;
        }
    }

    static std::string count_in_words(const std::string& digits) {
        if (digits == "inf") return "infinitely many";
        if (digits.size() <= 30) return grouped(digits);
        const bool rounds_up = digits >= "31622776601683793";  // the square root of 10
        return "about 10^" + std::to_string(digits.size() - 1 + rounds_up);
    }

    bool count_ = false, every_ = false;
    generated::Input input_ = generated::Input::kText;
    std::string (*lines_)(const generated::Node&) = nullptr;
    std::string gap_;
};

inline Status command(int count, char** arguments) {
    Results results;
    Command featured{
        "[--lines] [--analysed] [--count | --all] [--format NAME] [FILE ...]",
        "Parse files or standard input, and print the preferred tree of each input.\n\n"
        "  --lines        take each non-blank line as an input\n"
        "  --analysed     read an analyser's 'word : CAT(...)'\n"
        "  --count        print only the number of trees\n"
        "  --all          print every tree\n"
        "  --format NAME  sexpr, which is the default, phrase, long or dependency\n",
        [&](const auto& option, const auto& value) { return results.take(option, value); },
        [&](const auto& name, auto text) { results.write(name, text); }};
    return run_command(featured, count, arguments);
}

}  // namespace lrgen
