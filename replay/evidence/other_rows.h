#pragma once
// The input rows that some evidence shows although they are not its own: another customer's, or the market's.

#include <set>

#include "replay/trace/trace.h"

namespace tieout::evidence {

class OtherRows {
 public:
  /// Rows keyed by its subject or by `party` are the evidence's own; with no party, by its payer or payee
  /// too.
  void add_own(const OwnedLine& line, const Party& party);
  /// A row that is or was another's, whatever its key.
  void add_anothers(const std::string& table, std::string_view key) {
    shown_[table][std::string(key)] = true;
  }
  void add_shown(const std::string& table, std::string_view key) {
    shown_[table].try_emplace(std::string(key));
  }
  void add_shown(const trace::TracedLine& traced, const trace::Tracer& tracer);
  void merge(const OtherRows& more);

  /// For each table: "station_power: L2, L3".
  Strings list() const;
  /// One sentence, or none, for a document that was limited to `party`.
  Strings notices(const Party& party) const;

 private:
  std::set<std::string, std::less<>> own_;
  std::map<std::string, std::map<std::string, bool>>
      shown_;  ///< by table and key: whether it is known to be another's
};

}  // namespace tieout::evidence
