#pragma once

#include "ledger/base/text.h"

namespace tieout::inputs {

/// A text in a statement that announces a total. docs/statements.md lists them.
struct TotalLabel {
  enum class Kind : uint8_t {
    grand,    ///< "Amount due"
    plain,    ///< "Total"
    charges,  ///< "Total charges", which may leave out the credits
    credits,
    part,     ///< "Subtotal", "da_energy Total"
    carried,  ///< "Previous balance": no total, and no charge, though a total may hold it
  };

  Kind kind = Kind::plain;
  std::string word;       ///< the same for labels that differ only in case and spacing
  std::string name = {};  ///< what a part is of, if it says

  /// Empty for any other text. What follows a colon or stands in brackets does not count.
  static std::optional<TotalLabel> of(std::string_view text);
  /// Whether it cannot as well be a name, as "Total Gas" can.
  bool is_certain() const { return name.empty(); }
  bool may_be_of_all() const { return kind == Kind::grand || kind == Kind::plain || kind == Kind::charges; }
};

}  // namespace tieout::inputs
