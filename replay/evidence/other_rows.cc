#include "replay/evidence/other_rows.h"

namespace tieout::evidence {

void OtherRows::add_own(const OwnedLine& line, const Party& party) {
  own_.insert(line.id.subject);
  own_.insert(party.names().begin(), party.names().end());
  if (party.empty()) own_.insert({line.payer, line.payee});
}

void OtherRows::add_shown(const trace::TracedLine& traced, const trace::Tracer& tracer) {
  for (const trace::Input* input : traced.inputs())
    add_shown(input->table->name, tracer.symbols().text(input->key));
}

void OtherRows::merge(const OtherRows& more) {
  own_.insert(more.own_.begin(), more.own_.end());
  for (const auto& [table, keys] : more.shown_) {
    for (const auto& [key, is_anothers] : keys) shown_[table][key] |= is_anothers;
  }
}

Strings OtherRows::list() const {
  Strings found;
  for (const auto& [table, keys] : shown_) {
    Strings others;
    for (const auto& [key, is_anothers] : keys) {
      const bool is_own = own_.contains(show_key(key)) || own_.contains(split(key, kKeySeparator)[0]);
      if (!key.empty() && (is_anothers || !is_own)) others.push_back(show_key(key));
    }
    if (!others.empty()) found.push_back(fmt::format("{}: {}", table, join(others)));
  }
  return found;
}

Strings OtherRows::notices(const Party& party) const {
  const Strings others = list();
  if (party.empty() || others.empty()) return {};
  return {fmt::format("this also shows rows that are not {}'s own, as its formulas need them: {}",
                      party.names().size() == 1 ? party.to_string() : "the party", join(others, "; "))};
}

}  // namespace tieout::evidence
