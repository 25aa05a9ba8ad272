#pragma once
// A page's path and parameters. Most parameters are the options of the same name.

#include "ledger/base/text.h"

namespace tieout::explorer {

class Address {
 public:
  using Parameters = std::vector<std::pair<std::string, std::string>>;

  /// Empty values, which a form sends for its blank fields, are dropped, and so are repeats and the spaces
  /// around a value. Charges may have commas between them, as in --charge.
  explicit Address(std::string path, const Parameters& parameters = {});

  const std::string& path() const { return path_; }
  /// By name, so that one page has one address.
  const Parameters& parameters() const { return parameters_; }
  bool has(std::string_view name) const { return !get(name).empty(); }
  /// Empty if there is none.
  std::string get(std::string_view name) const;
  Strings all(std::string_view name) const;

  /// With these values in place of any that it has, and at the start of its lists.
  [[nodiscard]] Address with(const std::string& name, const Strings& values) const;
  [[nodiscard]] Address with(const std::string& name, const std::string& value) const {
    return with(name, Strings{value});
  }
  [[nodiscard]] Address without(const std::string& name) const { return with(name, Strings()); }
  /// With one of its lists shown from a row on, counting from 1.
  [[nodiscard]] Address listing_from(const std::string& list, size_t row) const;

  /// Percent-encoded.
  std::string text() const;

 private:
  std::string path_;
  Parameters parameters_;
};

}  // namespace tieout::explorer
