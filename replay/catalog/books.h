#pragma once

#include "replay/catalog/catalog.h"
#include "replay/catalog/rulebook.h"
#include "replay/language/amend.h"

namespace tieout {

/// Changes to the rules that are tried without being recorded.
struct WhatIf {
  std::vector<std::shared_ptr<const lang::RuleSyntax>> drafts = {};
  std::vector<lang::Setting> settings = {};  ///< named RULE.PARAMETER

  bool any() const { return !drafts.empty() || !settings.empty(); }
};

/// The catalog's versions that are approved and not withdrawn.
std::vector<Rulebook::Entry> live_entries(const Catalog& catalog);

/// All that a settlement depends on. The events must outlive it.
class Books {
 public:
  explicit Books(const EventSource& events, const WhatIf& what_if = {});

  const EventSource& events() const { return events_; }
  const Catalog& catalog() const { return catalog_; }
  const Calendar& calendar() const { return catalog_.calendar(); }
  const Rulebook& rules() const { return rules_; }
  bool is_what_if() const { return is_what_if_; }
  /// "uts version 2", or "a draft of uts".
  std::string label(const lang::Rule& rule) const;

 private:
  const EventSource& events_;
  Catalog catalog_;
  Rulebook rules_;
  bool is_what_if_;
};

}  // namespace tieout
