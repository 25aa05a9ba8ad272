#pragma once

#include "ledger/base/text.h"

namespace tieout::documents {

/// A column's name, and what kind of value stands under it.
struct Heading {
  enum class Kind : uint8_t { text, number, dollars, flag };

  // NOLINTBEGIN(google-explicit-constructor): most columns are of text.
  Heading(std::string text, Kind values = Kind::text) : name(std::move(text)), kind(values) {}
  Heading(const char* text) : name(text) {}
  // NOLINTEND(google-explicit-constructor)

  std::string name;
  Kind kind = Kind::text;
};
using Headings = std::vector<Heading>;

inline Heading numeric(std::string name) { return {std::move(name), Heading::Kind::number}; }
inline Heading in_dollars(std::string name) { return {std::move(name), Heading::Kind::dollars}; }
/// Its values are "true" and "false".
inline Heading true_or_false(std::string name) { return {std::move(name), Heading::Kind::flag}; }
inline Headings text_headings(const Strings& names) { return {names.begin(), names.end()}; }

}  // namespace tieout::documents
