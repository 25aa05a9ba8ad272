#include "replay/catalog/books.h"

namespace tieout {
namespace {

void apply(const lang::Setting& setting, std::vector<Rulebook::Entry>& entries, const Catalog& catalog) {
  const size_t dot = setting.name.find('.');
  if (dot == std::string::npos)
    refuse("say which rule's parameter to set, as in --set RULE.{}={}.", setting.name, setting.value);
  const std::string rule = setting.name.substr(0, dot);
  const lang::Amendment amendment{.settings = {{setting.name.substr(dot + 1), setting.value}}};
  const lang::RuleSyntax* lacking = nullptr;
  bool applied = false;
  for (Rulebook::Entry& entry : entries) {
    const lang::RuleSyntax& syntax = *entry.member.syntax;
    if (syntax.name.word != rule) continue;
    if (syntax.parameter(amendment.settings[0].name) == nullptr) {
      lacking = &syntax;
      continue;
    }
    entry.member = {lang::amend(syntax, amendment), 0};
    applied = true;
  }
  if (applied) return;
  if (lacking != nullptr) lang::amend(*lacking, amendment);
  catalog.refuse_rule(rule);
}

std::vector<Rulebook::Entry> entries_for(const Catalog& catalog, const WhatIf& what_if) {
  std::vector<Rulebook::Entry> entries = live_entries(catalog);
  for (const auto& added : what_if.additions) entries.push_back(new_entry(catalog, added));
  for (const auto& draft : what_if.drafts) entries.push_back({{draft, 0}, true});
  for (const lang::Setting& setting : what_if.settings) apply(setting, entries, catalog);
  return entries;
}

}  // namespace

std::vector<Rulebook::Entry> live_entries(const Catalog& catalog) {
  std::vector<Rulebook::Entry> entries;
  for (const RuleVersion& version : catalog.versions()) {
    if (version.live())
      entries.push_back({{version.syntax, version.position}, false, catalog.end_of(version)});
  }
  return entries;
}

Rulebook::Entry new_entry(const Catalog& catalog, const std::shared_ptr<const lang::RuleSyntax>& rule) {
  return {{rule, 0}, false, catalog.endings(rule->name.word).end_of({UINT64_MAX, rule->effective})};
}

Books::Books(const EventSource& events, const WhatIf& what_if, std::vector<Opening> openings)
    : events_(events),
      catalog_(events),
      rules_(entries_for(catalog_, what_if), catalog_.tables()),
      is_what_if_(what_if.any()),
      openings_(std::move(openings)) {
  if (is_what_if_) rules_.check_all();
}

std::string Books::label(const lang::Rule& rule) const {
  const RuleVersion* version = catalog_.version_at(rule.position);
  return version != nullptr ? version->label() : "a what-if draft of " + rule.name();
}

}  // namespace tieout
