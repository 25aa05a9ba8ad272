#pragma once
// How a user settles what a file leaves open. Options are kept in the commit as NAME=VALUE.

#include <span>

#include "ledger/base/text.h"

namespace tieout::inputs {

struct OptionSpec {
  std::string_view name;
  std::string_view values;  ///< choices with | between them, a placeholder in capitals, or empty for a switch
  std::string_view help;
  bool repeats = false;
};
std::span<const OptionSpec> option_specs();
/// Null for an unknown name.
const OptionSpec* option_named(std::string_view name);

/// The two sides of the first equals sign, without the spaces around them.
std::pair<std::string, std::string> sides_of(std::string_view text);

class Options {
 public:
  Options() = default;
  /// Refuses an unknown name or value.
  explicit Options(Strings settings);

  const Strings& settings() const { return settings_; }
  /// The last one given, or empty.
  std::string_view get(std::string_view name) const;
  bool has(std::string_view name) const { return !get(name).empty(); }
  Strings all(std::string_view name) const;
  /// Of an option that is given as COLUMN=VALUE: the last value for that column, or empty.
  std::string for_column(std::string_view name, std::string_view column) const;
  /// With each of `more` in place of any that it would contradict.
  Options with(const Strings& more) const;

 private:
  Strings settings_;
};

}  // namespace tieout::inputs
