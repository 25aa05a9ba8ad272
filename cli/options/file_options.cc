#include "cli/options/file_options.h"

#include "cli/options/options.h"
#include "cli/output/terminal.h"
#include "replay/inputs/layout/layout_file.h"

namespace tieout::cli {

OptionList file_options(const Strings& except) {
  OptionList options;
  for (const inputs::OptionSpec& spec : inputs::option_specs()) {
    if (!contains(except, spec.name))
      options.push_back({fmt::format("--{}", spec.name), std::string(spec.values), std::string(spec.help),
                         spec.repeats ? Option::repeated : Option::optional});
  }
  options.push_back({"--layout", "FILE", "File options, one on each line; --dry-run prints them"});
  return options;
}

inputs::Options file_options_of(const Args& args) {
  Strings settings;
  for (const inputs::OptionSpec& spec : inputs::option_specs()) {
    for (const std::string& value : args.all(fmt::format("--{}", spec.name)))
      settings.push_back(fmt::format("{}={}", spec.name, spec.values.empty() ? "yes" : value));
  }
  return args.has("--layout") ? inputs::read_layout_file(args.get("--layout")).with(settings)
                              : inputs::Options(settings);
}

std::vector<inputs::GivenFile> given_files(const Strings& paths, Strings& notices) {
  inputs::Diagnostics diagnostics;
  auto files = inputs::gather_files({paths.begin(), paths.end()}, diagnostics);
  for (const std::string& notice : diagnostics.notices()) notices.push_back(notice);
  return files;
}

Option save_layout_option() {
  return {"--save-layout", "FILE", "Write how the files were read, for --layout next time"};
}

std::string layout_text(const std::string& heading, const Strings& settings) {
  std::string text = fmt::format("# {}\n", replace_all(printable(heading), "\n", " "));
  for (const std::string& setting : settings) text += inputs::as_typed(setting) + "\n";
  return text;
}

namespace {

/// Each different one, and how many documents have it.
std::vector<std::pair<const ingest::ShownLayout*, size_t>> distinct(
    const std::vector<ingest::ShownLayout>& layouts) {
  std::vector<std::pair<const ingest::ShownLayout*, size_t>> kinds;
  for (const ingest::ShownLayout& layout : layouts) {
    auto kind = std::ranges::find_if(kinds, [&](const auto& known) {
      return std::ranges::is_permutation(known.first->settings, layout.settings);
    });
    ++(kind == kinds.end() ? kinds.emplace_back(&layout, 0) : *kind).second;
  }
  return kinds;
}

std::string text_of(const ingest::ShownLayout& layout, size_t documents) {
  return layout_text(
      fmt::format("The layout of {}, whose header is in row {}{}", layout.document, layout.header_row,
                  documents > 1 ? fmt::format(", and of {} more", grouped(documents - 1)) : ""),
      layout.settings);
}

}  // namespace

void show_layouts(const Args& args, const std::vector<ingest::ShownLayout>& layouts) {
  for (const auto& [layout, documents] : distinct(layouts)) {
    const std::string text = "\n" + text_of(*layout, documents);
    format_of(args) == Format::table ? print(text) : print_error(text);
  }
  if (format_of(args) == Format::table) print("\n");
}

void save_layout(const Args& args, const std::vector<ingest::ShownLayout>& layouts) {
  if (!args.has("--save-layout")) return;
  const Path path = args.get("--save-layout");
  // What one document leaves unsaid, another may say; only a contradiction matters.
  ingest::ShownLayout shared = layouts.empty() ? ingest::ShownLayout() : layouts[0];
  for (const ingest::ShownLayout& layout : layouts) {
    const Strings joined = inputs::Options(shared.settings).with(layout.settings).settings();
    if (!std::ranges::all_of(shared.settings,
                             [&](const std::string& setting) { return contains(joined, setting); }))
      refuse("{} and {} have different layouts. Give --save-layout with one of them.", shared.document,
             layout.document);
    shared.settings = joined;
  }
  std::error_code ignored;
  if (std::filesystem::exists(path, ignored) && !read_file(path, SIZE_MAX).starts_with("# The layout of"))
    refuse("{} exists, and is no layout that Tieout wrote. Choose another --save-layout.", path.string());
  replace_file(path, text_of(shared, layouts.size()));
}

std::string with_commands(const inputs::Undecided& refusal, const Command& command, const Args& args) {
  const OptionList options = options_of(command);
  Strings lines;
  for (const Strings& remedy : refusal.remedies()) {
    const auto is_set = [&](const std::string& option, const std::string& value) {
      return std::ranges::any_of(remedy, [&](const std::string& setting) {
        const auto [name, given] = inputs::sides_of(setting);
        return "--" + name == option && (!inputs::option_named(name)->repeats ||
                                         inputs::sides_of(given).first == inputs::sides_of(value).first);
      });
    };
    const auto is_taken = [&](const std::string& setting) {
      return std::ranges::count(options, "--" + inputs::sides_of(setting).first, &Option::name) > 0;
    };
    if (!std::ranges::all_of(remedy, is_taken)) continue;
    Strings words{"tieout", command.name};
    for (const Option& option : options) {
      // An option applies to every file, so a table's file is loaded by itself. A statement's files belong
      // together.
      const bool is_alone = option.is_argument() && !refusal.path().empty() &&
                            std::ranges::count(options, "--table", &Option::name) > 0;
      for (const std::string& value : is_alone ? Strings{refusal.path()} : args.all(option.name)) {
        if (is_set(option.name, value)) continue;
        if (!option.is_argument()) words.push_back(option.name);
        if (option.is_argument() || !option.value.empty())
          words.push_back(
              inputs::shell_word(option.is_argument() && value.starts_with('-') ? "./" + value : value));
      }
    }
    std::ranges::transform(remedy, std::back_inserter(words), inputs::as_typed);
    lines.push_back(join(words, " "));
  }
  if (lines.empty()) return refusal.what();
  return fmt::format("{}\n{}:\n  {}", refusal.what(),
                     lines.size() == 1 ? "If that fits, run" : "Run the one that fits", join(lines, "\n  "));
}

}  // namespace tieout::cli
