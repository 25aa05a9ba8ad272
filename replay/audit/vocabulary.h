#pragma once
// The names under which statements' rows and our lines meet. Where one of their names stands for several of
// ours, those are compared as one, along with whatever else stands for any of them.

#include "replay/audit/pairing.h"

namespace tieout::audit {

/// Safe on several threads.
class Vocabulary {
 public:
  using Group = std::shared_ptr<const ChargeGroup>;

  /// A statement's own mapping comes first, and then the others', the last first.
  Vocabulary(const Settlement& settlement, const std::vector<BilledRows>& billed);

  /// By rank.
  const std::vector<Group>& groups() const { return ranked_; }
  /// `statement` is an index into `billed`. Throws Damage for a code that it does not count.
  const Group& of_code(size_t statement, const StatementRow& row) const;
  const Group& of_charge(std::string_view charge) const { return by_charge_.find(charge)->second; }
  /// The charge by itself.
  const Group& alone(std::string_view charge) const { return by_name_.find(charge)->second; }

  std::string_view their_subject(size_t statement, std::string_view written) const;
  std::string_view our_subject(std::string_view subject) const;
  /// Our subjects behind a name that those two gave; none for kAllSubjects.
  Strings subjects_of(std::string_view name) const;

  const Strings& warnings() const { return warnings_; }

 private:
  void name_charges(const Settlement& settlement, const std::vector<BilledRows>& billed,
                    const std::vector<Mapping>& mappings);
  void name_subjects(const std::vector<Mapping>& mappings);

  template <typename Value>
  using ByName = std::map<std::string, Value, std::less<>>;

  ByName<Group> by_name_;
  std::vector<Group> ranked_;
  ByName<Group> by_charge_;
  std::vector<ByName<Group>> by_code_;
  std::vector<ByName<std::string>> their_subjects_;  ///< to one of ours
  ByName<std::string> joined_subjects_;              ///< from ours, where it is compared with others
  ByName<Strings> subject_members_;
  Strings warnings_;
};

/// What a code stands for: by the mapping, or else the charges among `known` that it names, whatever its case
/// and spacing.
Strings charges_of(std::string_view code, const Mapping& mapping, const Strings& known);

/// Of each code that is mapped to a charge which is not among `known`.
Strings mapping_warnings(const Mapping& mapping, const Strings& known);

}  // namespace tieout::audit
