#pragma once

#include "ledger/base/text.h"

namespace tieout {

/// What an issuer's columns, charge codes and subjects are in our words.
class Mapping {
 public:
  enum class Kind : uint8_t { column, charge, subject };
  struct Entry {
    Kind kind;
    std::string ours;  ///< empty for a code that stands for none of our charges
    std::string theirs;
    bool operator==(const Entry&) const = default;
  };

  /// Takes "column OURS=THEIRS", or the same for a charge or a subject. Several charges may have + or commas
  /// between them. False if the line is none of these.
  bool add(std::string_view line);
  /// Takes from `kept` what this one says nothing of.
  void add_defaults(const Mapping& kept);
  Mapping without_subjects() const;

  const std::vector<Entry>& entries() const { return entries_; }
  /// As add() takes them.
  Strings lines() const;
  /// The charges that a code stands for, whatever its case. Empty if it is not mapped.
  std::optional<Strings> charges_of(std::string_view code) const;

  bool operator==(const Mapping&) const = default;

 private:
  std::vector<Entry> entries_;
};

}  // namespace tieout
