#pragma once

#include "replay/catalog/catalog.h"
#include "replay/catalog/opening.h"
#include "replay/catalog/rulebook.h"
#include "replay/language/amend.h"

namespace tieout {

/// Changes to the rules that are tried without being recorded.
struct WhatIf {
  std::vector<std::shared_ptr<const lang::RuleSyntax>> drafts = {};
  std::vector<lang::Setting> settings = {};  ///< named RULE.PARAMETER
  /// As if recorded: unlike a draft, each gives way to a version with a later effective date.
  std::vector<std::shared_ptr<const lang::RuleSyntax>> additions = {};

  bool any() const { return !drafts.empty() || !settings.empty() || !additions.empty(); }
};

/// The catalog's versions that are approved and not withdrawn.
std::vector<Rulebook::Entry> live_entries(const Catalog& catalog);
/// For a version that would be recorded next.
Rulebook::Entry new_entry(const Catalog& catalog, const std::shared_ptr<const lang::RuleSyntax>& rule);

/// All that a settlement depends on. The events must outlive it.
class Books {
 public:
  /// `openings` are in order. Each takes the place of what the events would give.
  explicit Books(const EventSource& events, const WhatIf& what_if = {}, std::vector<Opening> openings = {});

  const EventSource& events() const { return events_; }
  const Catalog& catalog() const { return catalog_; }
  const Calendar& calendar() const { return catalog_.calendar(); }
  const Rulebook& rules() const { return rules_; }
  bool is_what_if() const { return is_what_if_; }
  const std::vector<Opening>& openings() const { return openings_; }
  /// "uts version 2", or "a draft of uts".
  std::string label(const lang::Rule& rule) const;

 private:
  const EventSource& events_;
  Catalog catalog_;
  Rulebook rules_;
  bool is_what_if_;
  std::vector<Opening> openings_;
};

}  // namespace tieout
