#include "replay/audit/vocabulary.h"

#include "ledger/format/damage.h"

namespace tieout::audit {
namespace {

/// Names, gathered into sets that share none.
class JoinedNames {
 public:
  void join(const Strings& names) {
    auto all = std::make_shared<std::set<std::string>>(names.begin(), names.end());
    for (const std::string& name : names) {
      if (const auto found = sets_.find(name); found != sets_.end())
        all->insert(found->second->begin(), found->second->end());
    }
    for (const std::string& name : *all) sets_[name] = all;
  }
  Strings with(const std::string& name) const {
    const auto found = sets_.find(name);
    return found == sets_.end() ? Strings{name} : Strings(found->second->begin(), found->second->end());
  }

 private:
  std::map<std::string, std::shared_ptr<std::set<std::string>>> sets_;
};

/// The rules that have each charge on some day of the period.
using ChargeRules = std::map<std::string, std::vector<const lang::Rule*>>;

ChargeRules rules_by_charge(const Books& books, Period period) {
  ChargeRules found;
  for (const Day day :
       books.rules().turning_days(period.first_day(books.calendar()), period.last_day(books.calendar()))) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      const lang::Rule* rule = program.rule(member.first);
      for (const lang::Charge& charge : rule->charges) found[charge.name].push_back(rule);
    }
  }
  return found;
}

ChargeGroup group_of(const Strings& charges, const ChargeRules& rules, const Settlement& settlement) {
  ChargeGroup group{join(charges, "+"), charges};
  const Strings& asked = settlement.query().rules;
  group.is_monthly = std::ranges::all_of(charges, [&](const std::string& charge) {
    return rules.contains(charge) &&
           rules.at(charge)[0]->find_charge(charge)->block->cadence == Cadence::month;
  });
  std::set<bool> is_asked;
  std::set<std::string> drivers;  // of the rules that have nothing to settle
  for (const std::string& charge : charges) {
    if (!rules.contains(charge)) {
      group.why_unchecked = fmt::format("no rule in force computes {}", charge);
      continue;
    }
    const std::vector<const lang::Rule*>& own = rules.at(charge);
    const auto is_among = [&](const Strings& names) {
      return std::ranges::any_of(own, [&](const lang::Rule* rule) { return contains(names, rule->name()); });
    };
    is_asked.insert(asked.empty() || is_among(asked));
    if (is_among(settlement.charging_rules())) continue;
    for (const lang::Rule* rule : own) {
      for (const Table* table : rule->drivers) drivers.insert(table->name);
    }
  }
  if (is_asked.size() > 1)
    refuse("the statement bills {} as one, and --rule leaves some of them out. Give all of their rules.",
           join(charges));
  group.is_left_out = is_asked.contains(false);
  if (!drivers.empty() && group.why_unchecked.empty())
    group.why_unchecked =
        fmt::format("the ledger has nothing in {} to compute {} from",
                    join({drivers.begin(), drivers.end()}, " or "), charges.size() == 1 ? "it" : "all of it");
  return group;
}

}  // namespace

Strings charges_of(std::string_view code, const Mapping& mapping, const Strings& known) {
  const auto ours = [&](std::string_view name) {
    const auto found = contains(known, name) ? std::ranges::find(known, name)
                                             : std::ranges::find(known, squashed(name), squashed);
    return found == known.end() ? "" : *found;
  };
  std::set<std::string> charges;
  if (const std::optional<Strings> mapped = mapping.charges_of(code)) {
    for (const std::string& name : *mapped) charges.insert(ours(name).empty() ? name : ours(name));
  } else if (!ours(code).empty()) {
    charges.insert(ours(code));
  } else {
    for (const std::string_view part : split(code, '+')) charges.insert(ours(part));
  }
  return charges.contains("") ? Strings() : Strings(charges.begin(), charges.end());
}

Strings mapping_warnings(const Mapping& mapping, const Strings& known) {
  Strings warnings;
  for (const auto& [kind, ours, theirs] : mapping.entries()) {
    if (kind == Mapping::Kind::charge && !ours.empty() && charges_of(ours, {}, known).empty())
      warnings.push_back(fmt::format("warning: {} is mapped to {}, and no rule has such a charge.{}",
                                     '"' + theirs + '"', ours, did_you_mean(ours, known)));
  }
  return warnings;
}

Vocabulary::Vocabulary(const Settlement& settlement, const std::vector<BilledRows>& billed) {
  std::vector<Mapping> mappings;
  for (const BilledRows& one : billed) {
    Mapping& mapping = mappings.emplace_back(one.statement->mapping);
    for (auto other = billed.rbegin(); other != billed.rend(); ++other)
      mapping.add_defaults(other->statement->mapping);
  }
  warnings_ = mapping_warnings(mappings.back(), settlement.books().catalog().charge_names());
  name_charges(settlement, billed, mappings);
  name_subjects(mappings);
}

void Vocabulary::name_charges(const Settlement& settlement, const std::vector<BilledRows>& billed,
                              const std::vector<Mapping>& mappings) {
  const ChargeRules rules = rules_by_charge(settlement.books(), settlement.query().period);
  const Strings known = keys_of(rules);
  JoinedNames joined;
  for (size_t i = 0; i < billed.size(); ++i) {
    for (const auto& entry : billed[i].statement->codes)
      joined.join(charges_of(entry.first, mappings[i], known));
  }
  ByName<std::shared_ptr<ChargeGroup>> groups;
  const auto add = [&](ChargeGroup group) {
    return groups.try_emplace(group.name, std::make_shared<ChargeGroup>(group)).first->second;
  };
  for (const std::string& charge : known) {
    add(group_of({charge}, rules, settlement));
    by_charge_[charge] = add(group_of(joined.with(charge), rules, settlement));
  }
  by_code_.resize(billed.size());
  for (size_t i = 0; i < billed.size(); ++i) {
    for (const auto& [code, total] : billed[i].statement->codes) {
      const Strings charges = charges_of(code, mappings[i], known);
      by_code_[i][code] =
          charges.empty()
              ? add({rules.contains(code) ? code + " (not ours)" : code, {}, "no rule computes this charge"})
              : add(group_of(joined.with(charges[0]), rules, settlement));
    }
  }
  for (const auto& [name, group] : groups) {
    group->rank = static_cast<uint32_t>(ranked_.size());
    ranked_.push_back(by_name_[name] = group);
  }
}

void Vocabulary::name_subjects(const std::vector<Mapping>& mappings) {
  JoinedNames joined;
  for (const Mapping& mapping : mappings) {
    ByName<std::string>& theirs = their_subjects_.emplace_back();
    for (const Mapping::Entry& entry : mapping.entries()) {
      if (entry.kind == Mapping::Kind::subject)
        joined.join({theirs.try_emplace(entry.theirs, entry.ours).first->second, entry.ours});
    }
  }
  for (const ByName<std::string>& theirs : their_subjects_) {
    for (const auto& entry : theirs) {
      const Strings members = joined.with(entry.second);
      if (members.size() < 2) continue;
      subject_members_[join(members, "+")] = members;
      for (const std::string& member : members) joined_subjects_[member] = join(members, "+");
    }
  }
}

const Vocabulary::Group& Vocabulary::of_code(size_t statement, const StatementRow& row) const {
  const auto found = by_code_[statement].find(row.code);
  if (found == by_code_[statement].end())
    damaged(row.place.event, Fault::malformed_event, "its statement does not count it");
  return found->second;
}

std::string_view Vocabulary::their_subject(size_t statement, std::string_view written) const {
  const auto found = their_subjects_[statement].find(written);
  return our_subject(found == their_subjects_[statement].end() ? written : found->second);
}

std::string_view Vocabulary::our_subject(std::string_view subject) const {
  const auto found = joined_subjects_.find(subject);
  return found == joined_subjects_.end() ? subject : found->second;
}

Strings Vocabulary::subjects_of(std::string_view name) const {
  if (name == kAllSubjects) return {};
  const auto found = subject_members_.find(name);
  return found == subject_members_.end() ? Strings{std::string(name)} : found->second;
}

}  // namespace tieout::audit
