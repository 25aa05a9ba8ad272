#include "replay/evidence/other_rows.h"

namespace tieout::evidence {

void OtherRows::add_own(const OwnedLine& line) {
  for (const std::string* name : {&line.id.subject, &line.payer, &line.payee}) own_.insert(*name);
}

void OtherRows::add_shown(const trace::TracedLine& traced, const trace::Tracer& tracer) {
  for (const trace::Input* input : traced.inputs())
    add_shown(input->table->name, tracer.symbols().text(input->key));
}

void OtherRows::merge(const OtherRows& more) {
  own_.insert(more.own_.begin(), more.own_.end());
  for (const auto& [table, keys] : more.shown_) shown_[table].insert(keys.begin(), keys.end());
}

Strings OtherRows::list() const {
  Strings found;
  for (const auto& [table, keys] : shown_) {
    Strings others;
    for (const std::string& key : keys) {
      if (!key.empty() && !own_.contains(show_key(key)) && !own_.contains(split(key, kKeySeparator)[0]))
        others.push_back(show_key(key));
    }
    if (!others.empty()) found.push_back(fmt::format("{}: {}", table, join(others)));
  }
  return found;
}

Strings OtherRows::notices(const std::string& party) const {
  const Strings others = list();
  if (party.empty() || others.empty()) return {};
  return {fmt::format("this also shows rows that are not {}'s own, as its formulas need them: {}", party,
                      join(others, "; "))};
}

}  // namespace tieout::evidence
