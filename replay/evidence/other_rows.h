#pragma once
// The input rows that some evidence shows although they are not its own: another customer's, or the market's.

#include <set>

#include "replay/trace/trace.h"

namespace tieout::evidence {

class OtherRows {
 public:
  /// Rows keyed by its subject, payer or payee are the evidence's own.
  void add_own(const OwnedLine& line);
  void add_shown(const std::string& table, std::string_view key) { shown_[table].emplace(key); }
  void add_shown(const trace::TracedLine& traced, const trace::Tracer& tracer);
  void merge(const OtherRows& more);

  /// For each table: "station_power: L2, L3".
  Strings list() const;
  /// One sentence, or none, for a document that was limited to `party`.
  Strings notices(const std::string& party) const;

 private:
  std::set<std::string, std::less<>> own_;
  std::map<std::string, std::set<std::string>> shown_;
};

}  // namespace tieout::evidence
