#include "replay/billing/register.h"

#include "ledger/format/damage.h"

namespace tieout::billing {

std::set<std::string> Issue::charges() const {
  std::set<std::string> names;
  for (const Invoice& invoice : invoices) {
    for (const Total& total : invoice.totals) names.insert(total.charge);
  }
  return names;
}

Register::Register(const EventSource& events) {
  events.for_each(stream::kInvoices, [&](const EventView& event) {
    if (kind_of(event) == Kind::billing_run) {
      BillingRun run = decode_run(event);
      if (std::ranges::any_of(issues_, [&](const Issue& issue) { return issue.run.id == run.id; })) {
        damaged(event.position, Fault::malformed_event, "there already is an invoice {}", run.id);
      }
      std::set<std::string> earlier(run.supersedes.begin(), run.supersedes.end());
      for (const std::string& id : run.supersedes) earlier.insert(trued_up_[id].begin(), trued_up_[id].end());
      trued_up_[run.id] = std::move(earlier);
      issues_.push_back({std::move(run), {}, event.position});
      return;
    }
    Invoice invoice = decode_invoice(event);
    if (issues_.empty() || issues_.back().run.id != invoice.id)
      damaged(event.position, Fault::malformed_event, "this invoice follows no billing run of its ID");
    issues_.back().invoices.push_back(std::move(invoice));
    issues_.back().invoice_positions.push_back(event.position);
  });
}

const Issue& Register::find(std::string_view id) const {
  Strings ids;
  for (const Issue& issue : issues_) {
    if (issue.run.id == id) return issue;
    ids.push_back(issue.run.id);
  }
  const auto version = std::ranges::find_if(ids.rbegin(), ids.rend(), [&](const std::string& one) {
    return one.starts_with(fmt::format("{}.v", id));
  });
  refuse("there is no invoice {}.{} {}", id,
         version != ids.rend() ? fmt::format(" Did you mean {}?", *version) : did_you_mean(id, ids),
         ids.empty() ? "`tieout invoice --period P` makes one." : "`tieout status` lists them.");
}

const Issue* Register::replacement(const Issue& issue) const {
  const auto found = std::ranges::find_if(issues_, [&](const Issue& later) {
    const bool took_over = later.run.follows_charges && contains(later.run.supersedes, issue.run.id) &&
                           later.run.scope.with_any_rule().includes(issue.run.scope) &&
                           std::ranges::includes(later.charges(), issue.charges());
    return later.position > issue.position && (took_over || later.run.scope.includes(issue.run.scope));
  });
  return found == issues_.end() ? nullptr : &*found;
}

bool Register::are_related(const Issue& a, const Issue& b) const {
  return trued_up_.at(a.run.id).contains(b.run.id) || trued_up_.at(b.run.id).contains(a.run.id);
}

std::vector<const Issue*> Register::standing(const Scope& scope, uint64_t position) const {
  std::vector<const Issue*> found;
  for (size_t i = issues_.size(); i-- > 0;) {
    const Scope& own = issues_[i].run.scope;
    if (issues_[i].position >= position || !own.meets(scope)) continue;
    const auto hides = [&](const Issue* later) {
      return later->run.scope.includes(own) || later->run.scope.includes(scope);
    };
    if (std::ranges::none_of(found, hides)) found.push_back(&issues_[i]);
  }
  return found;
}

}  // namespace tieout::billing
