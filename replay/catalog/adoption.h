#pragma once
// Bringing an existing ledger up to the texts that this build carries.

#include "replay/catalog/books.h"
#include "replay/catalog/bundled.h"

namespace tieout {

/// Among a commit's options, it says that its rule texts are a release's, as those of `init` are.
inline constexpr std::string_view kBundledOption = "bundled=yes";

struct Adoption {
  /// To be recorded in this order. Each version that came from an older bundled text gives way to one with
  /// the same dates and with the parameters that the owner changed.
  RuleTexts versions;
  /// What is carried over, and the owner's own texts, which stay.
  Strings notices;

  Strings rule_names() const;
};

/// The bundled rules whose texts the ledger lacks. One that its owner has taken out of force is not among
/// them.
Strings newer_bundled_rules(const Books& books);

/// For those of `names` that are newer, with their parts and the newer rules that they use.
Adoption plan_adoption(const Books& books, const Strings& names);

}  // namespace tieout
