#include "cli/reading_options.h"

namespace tieout::cli {

OptionList reading_options(const Strings& except) {
  OptionList options;
  for (const inputs::OptionSpec& spec : inputs::option_specs()) {
    const bool repeats = contains({"sheet", "column", "ignore"}, spec.name);
    if (!contains(except, spec.name))
      options.push_back({fmt::format("--{}", spec.name), std::string(spec.values), std::string(spec.help),
                         repeats ? Option::repeated : Option::optional});
  }
  return options;
}

inputs::Options reading_options_of(const Args& args) {
  Strings settings;
  for (const inputs::OptionSpec& spec : inputs::option_specs()) {
    for (const std::string& value : args.all(fmt::format("--{}", spec.name)))
      settings.push_back(fmt::format("{}={}", spec.name, spec.values.empty() ? "yes" : value));
  }
  return inputs::Options(settings);
}

std::vector<inputs::GivenFile> given_files(const Strings& paths, Strings& notices) {
  inputs::Diagnostics diagnostics;
  auto files = inputs::gather_files({paths.begin(), paths.end()}, diagnostics);
  for (const std::string& notice : diagnostics.notices()) notices.push_back(notice);
  return files;
}

}  // namespace tieout::cli
