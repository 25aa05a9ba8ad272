#include "replay/ferc/contracts.h"

#include <algorithm>

namespace tieout::ferc {
namespace {

std::string contract_key(const std::string& seller, const std::string& customer, const std::string& tariff,
                         const std::string& agreement, const std::string& product) {
  return lower_case(fmt::format("{}\n{}\n{}\n{}\n{}", seller, customer, tariff, agreement, product));
}

/// "Empire Hydro, LLC" is Empire Hydro.
bool is_name_of(std::string_view filed, std::string_view ours) {
  return !squashed(ours).empty() && squashed(filed).starts_with(squashed(ours));
}

}  // namespace

Contracts::Contracts(const FilerFile& file, Party party, const Strings& operator_names, const Strings& chosen)
    : file_name_(file.given.name), party_(std::move(party)) {
  std::ranges::transform(operator_names, std::back_inserter(operator_names_), squashed);
  std::ranges::transform(chosen, std::back_inserter(chosen_), upper_case);
  for (size_t i = 0; i < file.rows.size(); ++i) {
    const auto text = [&](const char* column) { return file.value(i, column); };
    const auto day = [&](const char* column, Day otherwise) {
      return parse_eqr_time(text(column)).value_or(ClockTime{otherwise}).day;
    };
    const Contract& one = all_.emplace_back(Contract{
        text("contract_unique_id"), text("seller_company_name"), text("customer_company_name"),
        text("ferc_tariff_reference"), text("contract_service_agreement_id"), text("class_name"),
        text("term_name"), text("increment_peaking_name"), text("product_name"),
        std::max(day("commencement_date_of_contract_term", Day::first()), day("begin_date", Day::first())),
        std::min(day("actual_termination_date", day("contract_termination_date", Day::last())),
                 day("end_date", Day::last()))});
    keys_.insert(contract_key(one.seller, one.customer, one.tariff, one.agreement, one.product));
  }
  for (const std::string& id : chosen_) {
    if (std::ranges::count(all_, id, &Contract::id) == 0)
      refuse("{} has no contract {}. Give --contract an ID from its first column.", file_name_, id);
  }
}

bool Contracts::is_operator(std::string_view customer) const {
  const std::string name = squashed(customer);
  return std::ranges::any_of(operator_names_,
                             [&](const std::string& known) { return name.find(known) != std::string::npos; });
}

bool Contracts::cover(const Strings& transaction) const {
  return keys_.contains(contract_key(transaction[field::seller], transaction[field::customer],
                                     transaction[field::tariff], transaction[field::agreement],
                                     transaction[field::product]));
}

bool Contracts::is_anothers(const Contract& contract, const std::string& seller) const {
  return !is_name_of(contract.seller, seller) &&
         std::ranges::any_of(all_, [&](const Contract& one) { return is_name_of(one.seller, seller); });
}

const Contract& Contracts::find(const std::string& product, const std::string& seller,
                                const std::string& customer, Day day) const {
  std::vector<const Contract*> fitting;
  for (const Contract& one : all_) {
    if (one.product == product) fitting.push_back(&one);
  }
  const auto keep = [&](const auto& fits) {
    const bool any = std::ranges::any_of(fitting, fits);
    if (any) std::erase_if(fitting, std::not_fn(fits));
    return any;
  };
  const bool is_chosen = keep([&](const Contract* one) { return contains(chosen_, one->id); });
  const bool to_operator = is_operator(customer);
  if (!keep([&](const Contract* one) {
        return to_operator ? is_operator(one->customer) : is_name_of(one->customer, customer);
      }) &&
      !is_chosen)
    refuse(
        "F.25.18: {} has no contract for {} with {}, so FERC would reject these sales. Add one; or, if the "
        "customer has another name there, give its ID with --contract.",
        file_name_, product, customer);
  keep([&](const Contract* one) { return is_name_of(one->seller, seller); });
  keep([&](const Contract* one) { return one->holds_on(day); });
  keep([&](const Contract* one) {
    return std::ranges::any_of(party_.names(),
                               [&](const std::string& name) { return is_name_of(one->seller, name); });
  });
  if (fitting.size() == 1) return *fitting[0];
  Strings ids;
  for (const Contract* one : fitting) ids.push_back(one->id);
  constexpr size_t kNamed = 5;
  refuse("{} has several contracts for {} with {} on {}: {}. Choose one with --contract.", file_name_,
         product, customer, day.to_string(), join_first(ids, kNamed));
}

}  // namespace tieout::ferc
