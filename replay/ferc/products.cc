#include "replay/ferc/products.h"

#include <algorithm>

namespace tieout::ferc {
namespace {

using engine::Cell;

/// A text, or a gap. Unset if `source` names nothing that the ledger or the charge's block has.
Cell location_from(std::string_view source, const lang::Charge* charge, engine::Symbol key, Hour hour,
                   engine::Evaluator& evaluator) {
  const engine::When when = engine::When::of(hour);
  const auto parts = split(source, '.');
  const lang::Tables& tables = evaluator.books().rules().tables();
  if (const auto table = tables.find(parts[0]); parts.size() == 2 && table != tables.end()) {
    const engine::Slice& rows = evaluator.slice(*table->second, when);
    const auto column = table->second->find(parts[1]);
    if (!column)
      refuse("eqr_products names {}, and that table has no such column. Correct its location.", source);
    return rows.find(key) == nullptr ? rows.absent(key) : rows.find(key)->field(*column);
  }
  if (charge == nullptr) return Cell::unset();
  const lang::Block& block = *charge->block;
  if (const auto part = std::ranges::find(block.keys, source); part != block.keys.end()) {
    engine::Symbols& symbols = *evaluator.symbols();
    const auto index = static_cast<size_t>(part - block.keys.begin());
    return index < split(symbols.text(key), kKeySeparator).size() ? Cell::text(symbols.part(key, index))
                                                                  : Cell::unset();
  }
  const lang::Value* value = block.rule->find(source);
  if (value == nullptr || value->block != &block) return Cell::unset();
  engine::Frame& frame = evaluator.frame(block, when);
  return evaluator.value(*value, frame, std::array{frame.row_of(key)})[0];
}

}  // namespace

Products::Products(FormsRule& forms, const Strings& charges, Period period, const Calendar& calendar)
    : remedy_(forms.remedy("eqr_products")) {
  for (Day day = period.first_day(calendar); day <= period.last_day(calendar); ++day) {
    for (const std::string& charge : charges) products_[charge][day] = forms.product(charge, day);
  }
}

bool Products::is_left_out(const std::string& charge) const {
  return std::ranges::all_of(products_.at(charge),
                             [](const auto& entry) { return entry.second.is_left_out(); });
}

void Products::refuse_unmapped(const Strings& charges) const {
  refuse("{} {} no product. Give each a row in eqr_products, with the product none if it is no sale. {}",
         join(charges), charges.size() == 1 ? "has" : "have", remedy_);
}

std::string location_of(const Product& product, const lang::Charge* charge, engine::Symbol key, Hour hour,
                        engine::Evaluator& evaluator) {
  const std::string sources = replace_all(product.location, " or ", "\n");
  for (const std::string_view source : split(sources, '\n')) {
    if (source.empty()) continue;
    const Cell found = location_from(source, charge, key, hour, evaluator);
    if (found.is(Cell::kText)) return std::string(evaluator.symbols()->text(found.as_text()));
    if (found.is(Cell::kUnset) && sources.size() == source.size()) return product.location;
  }
  return "";
}

}  // namespace tieout::ferc
