#include "replay/inputs/layout/layout_file.h"

#include <algorithm>

#include "replay/inputs/grid/encoding.h"
#include "replay/inputs/text/diagnostics.h"

namespace tieout::inputs {
namespace {

/// Without a shell's quotes and a comment at its end. A value with spaces needs no quotes, as it ends with
/// its line.
std::string unquoted(std::string_view text) {
  std::string value;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool follows_space = i == 0 || text[i - 1] == ' ';
    const size_t close = c == '\'' || c == '"' ? text.find(c, i + 1) : std::string_view::npos;
    if (follows_space &&
        (text.substr(i).starts_with("# ") || text.substr(i) == "#" || text.substr(i) == "\\"))
      break;
    if (follows_space && text.substr(i).starts_with("--"))
      bad_value("it has more than one option. Put each on a line of its own.");
    if (close != std::string_view::npos) {
      value += text.substr(i + 1, close - i - 1);
      i = close;
    } else {
      value += c == '\\' && i + 1 < text.size() ? text[++i] : c;
    }
  }
  return std::string(trim(value));
}

std::string setting_in(std::string line) {
  // What a word processor, a mail program or a spreadsheet makes of a typed line.
  if (line.starts_with('"') && line.ends_with('"'))
    line = replace_all(line.substr(1, line.size() - 2), "\"\"", "\"");
  for (const auto& [fancy, plain] :
       {std::pair("\u2018", "'"), std::pair("\u201C", "\""), std::pair("\u201D", "\""),
        std::pair("\u00A0", " "), std::pair("\t", " ")})
    line = replace_all(line, fancy, plain);
  if (line.find('\'') != std::string::npos && line.ends_with("\u2019")) line.replace(line.size() - 3, 3, "'");
  if (line.starts_with("\u2013") || line.starts_with("\u2014")) line.erase(0, 3);
  line.erase(0, line.find_first_not_of('-'));
  const std::string name = line.substr(0, line.find_first_of(" ="));
  const OptionSpec* spec = option_named(name);
  if (spec == nullptr) {
    Strings names;
    for (const OptionSpec& known : option_specs()) names.push_back(fmt::format("--{}", known.name));
    bad_value("{} is not a file option.{} `tieout ingest --help` lists them.", in_quotes("--" + name),
              did_you_mean("--" + name, names));
  }
  const std::string value = unquoted(trim(line.substr(std::min(name.size() + 1, line.size()))));
  if (value.empty() != spec->values.empty())
    bad_value("--{} takes {}.", name,
              spec->values.empty() ? "no value" : replace_all(spec->values, "|", " or "));
  return Options({fmt::format("{}={}", name, value.empty() ? "yes" : value)}).settings()[0];
}

}  // namespace

Options read_layout_file(const Path& path) {
  constexpr size_t kMaxLayoutBytes = size_t{1} << 20;
  const std::string text = read_text(path, kMaxLayoutBytes);
  Options options;
  size_t row = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++row;
    if (trim(line).empty() || trim(line).starts_with('#')) continue;
    try {
      const std::string setting = setting_in(std::string(trim(line)));
      const Options more = options.with({setting});
      if (more.settings().size() == options.settings().size() && !contains(options.settings(), setting))
        bad_value("{} contradicts a line above it. Remove one.", as_typed(setting));
      options = more;
    } catch (const Refusal& refusal) {
      refuse("{}, row {}: {}", path.string(), row, refusal.what());
    }
  }
  return options;
}

std::string shell_word(std::string_view text) {
  const auto is_safe = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("_-=./:,+@%").find(c) != std::string_view::npos;
  };
  return !text.empty() && std::ranges::all_of(text, is_safe)
             ? std::string(text)
             : fmt::format("'{}'", replace_all(text, "'", "'\\''"));
}

std::string as_typed(std::string_view setting) {
  const std::string_view name = setting.substr(0, setting.find('='));
  const OptionSpec* spec = option_named(name);
  return spec != nullptr && spec->values.empty()
             ? fmt::format("--{}", name)
             : fmt::format("--{} {}", name,
                           shell_word(setting.substr(std::min(name.size() + 1, setting.size()))));
}

}  // namespace tieout::inputs
