#pragma once

#include <map>

#include "ledger/base/spool.h"
#include "ledger/base/text.h"

namespace tieout::ferc {

/// A check that one row does not pass.
struct Breach {
  std::string rule;  ///< FERC's number for it, or "field 21" for a value's form
  bool is_error;
  std::string text;  ///< with the remedy
};

/// All that FERC's checks found in some files.
class CheckLog {
 public:
  struct RuleTally {
    bool is_error = false;
    uint64_t count = 0;
    Strings first = {};  ///< each with its place
  };

  CheckLog();
  void add(const std::string& place, const Breach& breach);

  /// By rule.
  const std::map<std::string, RuleTally>& tallies() const { return tallies_; }
  /// One for each rule, with its first case.
  Strings summary() const;
  /// Refuses, naming the first cases of each rule, if any is an error.
  void require_no_error() const;
  /// Every case: rule,result,place,finding.
  const Spool& csv() const { return csv_; }

 private:
  std::map<std::string, RuleTally> tallies_;
  Spool csv_;
};

}  // namespace tieout::ferc
