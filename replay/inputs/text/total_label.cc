#include "replay/inputs/text/total_label.h"

namespace tieout::inputs {

std::optional<TotalLabel> TotalLabel::of(std::string_view text) {
  static const std::vector<std::pair<Kind, Strings>> known{
      {Kind::grand,
       {"grandtotal", "netamountdue", "netdue", "balancedue", "invoicetotal", "statementtotal",
        "invoiceamount", "amountpayable", "totalpayable"}},
      {Kind::plain, {"total", "totals", "sum", "net", "nettotal", "totalnet", "netamount", "totalamount"}},
      {Kind::charges, {"totalcharges", "totalcurrentcharges", "totaldebits"}},
      {Kind::credits, {"totalcredits"}},
      {Kind::part, {"subtotal"}},
      {Kind::carried,
       {"previousbalance", "priorbalance", "balanceforward", "balancebroughtforward", "paymentreceived",
        "paymentsreceived"}}};
  const std::string word = squashed(text.substr(0, text.find_first_of(":([")));
  for (const auto& [kind, words] : known) {
    if (contains(words, word)) return TotalLabel{kind, word};
  }
  for (const std::string_view start : {"amountdue", "totalamountdue", "totaldue", "pleasepay"}) {
    if (word.starts_with(start)) return TotalLabel{Kind::grand, word};
  }
  if (text.ends_with(':')) text.remove_suffix(1);
  const std::string lower = lower_case(text);
  for (const std::string_view part :
       {"total for ", "subtotal for ", "total ", "subtotal ", " total", " subtotal"}) {
    const bool leads = part.back() == ' ';
    if (leads ? lower.starts_with(part) : lower.ends_with(part))
      return TotalLabel{Kind::part, squashed(text),
                        std::string(trim(text.substr(leads ? part.size() : 0, text.size() - part.size())))};
  }
  return std::nullopt;
}

}  // namespace tieout::inputs
