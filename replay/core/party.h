#pragma once

#include <algorithm>

#include "ledger/base/text.h"
#include "replay/core/decimal.h"

namespace tieout {

/// One company, under all of its names. With no name, it stands for everyone.
class Party {
 public:
  Party() = default;
  /// Empty names are passed over.
  explicit Party(Strings names);
  explicit Party(const std::string& name) : Party(Strings{name}) {}

  bool empty() const { return names_.empty(); }
  /// In byte order.
  const Strings& names() const { return names_; }
  bool has(std::string_view name) const { return std::binary_search(names_.begin(), names_.end(), name); }
  bool is_between(std::string_view payer, std::string_view payee) const {
    return empty() || has(payer) || has(payee);
  }
  /// What it pays, when `payer` pays `amount` to `payee`. Between two of its own names, that is nothing. For
  /// everyone, it is the amount.
  Money net(Money amount, std::string_view payer, std::string_view payee) const {
    return !has(payee) ? amount : has(payer) ? Money() : -amount;
  }

  bool includes(const Party& other) const;
  /// The names that both stand for. Empty if there are none.
  std::optional<Party> shared_with(const Party& other) const;
  /// "A", "A and B", or the first several.
  std::string to_string() const;
  /// The same, with the form of a verb that fits it.
  std::string with_verb(std::string_view for_one, std::string_view for_several) const {
    return fmt::format("{} {}", to_string(), names_.size() == 1 ? for_one : for_several);
  }
  /// "--party", before each name.
  Strings options() const;

  bool operator==(const Party&) const = default;

 private:
  Strings names_;
};

}  // namespace tieout
