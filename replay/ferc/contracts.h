#pragma once
// Which of the filer's contracts a sale is made under.

#include <set>

#include "replay/core/party.h"
#include "replay/ferc/filer_files.h"

namespace tieout::ferc {

struct Contract {
  std::string id;
  std::string seller;
  std::string customer;
  std::string tariff;
  std::string agreement;
  std::string class_name;
  std::string term;
  std::string peaking;
  std::string product;
  Day first;
  Day last;

  bool holds_on(Day day) const { return first <= day && day <= last; }
};

/// Safe on several threads.
class Contracts {
 public:
  /// `operator_names` are the ISO's: ours, then those that a contract may give it. `chosen` are IDs that come
  /// before any others. The file must have passed its checks.
  Contracts(const FilerFile& file, Party party, const Strings& operator_names, const Strings& chosen);

  /// `seller` and `customer` are our names for them. Refuses if there is no such contract, or several fit.
  const Contract& find(const std::string& product, const std::string& seller, const std::string& customer,
                       Day day) const;
  /// Whether the contract is another seller's, while the file has one of `seller`'s own.
  bool is_anothers(const Contract& contract, const std::string& seller) const;
  /// Whether one has a transaction's seller, customer, tariff, agreement and product.
  bool cover(const Strings& transaction) const;
  bool is_operator(std::string_view customer) const;

 private:
  std::string file_name_;
  Party party_;
  Strings operator_names_;  ///< squashed
  Strings chosen_;
  std::vector<Contract> all_;
  std::set<std::string> keys_;  ///< for cover()
};

}  // namespace tieout::ferc
