#pragma once
// How a user settles what a file leaves open. Options are kept in the commit as NAME=VALUE.

#include <span>

#include "ledger/base/text.h"

namespace tieout::inputs {

struct OptionSpec {
  std::string_view name;
  std::string_view values;  ///< choices with | between them, a placeholder in capitals, or empty for a switch
  std::string_view help;
};
std::span<const OptionSpec> option_specs();

class Options {
 public:
  Options() = default;
  /// Refuses an unknown name or value.
  explicit Options(Strings settings);

  const Strings& settings() const { return settings_; }
  /// The last one given, or empty.
  std::string_view get(std::string_view name) const;
  Strings all(std::string_view name) const;

 private:
  Strings settings_;
};

}  // namespace tieout::inputs
