#include "replay/evidence/invoice_prover.h"

#include "replay/trace/uses.h"

namespace tieout::evidence {

InvoiceProver::InvoiceProver(const Ledger& ledger, const billing::Issue& issue)
    : issue_(issue), run_(issue.run), past_(ledger, run_, trace::make_digest_recorder) {}

uint64_t InvoiceProver::invoice_of(const OwnedLine& line) const {
  if (line.amount.is_zero() || !run_.scope.covers(line) || !contains(run_.settled, line.rule)) {
    refuse("{} is not on invoice {}{}. To sign for it yourself, give --as-of {} in place of --invoice.",
           line.id.to_string(books().calendar()), run_.id,
           line.amount.is_zero() ? ", as its amount is zero" : "", run_.as_of);
  }
  const auto invoice = std::ranges::find_if(
      issue_.invoices, [&](const auto& one) { return one.payer == line.payer && one.payee == line.payee; });
  if (invoice == issue_.invoices.end()) does_not_replay();
  return issue_.invoice_positions[static_cast<size_t>(invoice - issue_.invoices.begin())];
}

billing::HourTree InvoiceProver::tree_of(Hour hour, const std::function<void(std::span<const Line>)>& take) {
  if (!run_.scope.period.holds(hour)) does_not_replay();
  std::optional<billing::HourTree> tree;
  Remarks remarks;
  past_.visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
    tree.emplace(run_, hour, lines, evaluator);
    take(lines);
  });
  if (!tree || tree->hash() != run_.hour_hashes.at(static_cast<size_t>(hour - run_.scope.period.start)))
    does_not_replay();
  return std::move(*tree);
}

std::vector<billing::InvoiceProof> InvoiceProver::prove(const std::vector<LineId>& ids) {
  std::vector<billing::InvoiceProof> proofs;
  while (proofs.size() < ids.size()) {
    const Hour hour = ids[proofs.size()].start;
    std::vector<size_t> indexes;
    const billing::HourTree tree = tree_of(hour, [&](std::span<const Line> lines) {
      for (size_t i = proofs.size(); i < ids.size() && ids[i].start == hour; ++i) {
        const Line* line = line_among(lines, ids[i]);
        if (line == nullptr) does_not_replay();
        indexes.push_back(static_cast<size_t>(line - lines.data()));
      }
    });
    for (const size_t index : indexes)
      proofs.push_back(
          tree.prove(index, static_cast<size_t>(hour - run_.scope.period.start), run_.hour_hashes));
  }
  return proofs;
}

std::span<const Opening> InvoiceProver::openings_of(engine::When when) {
  const Calendar& calendar = books().calendar();
  if (!calendar.covers(when.after().first_day(calendar))) return {};
  // Every hour of the next period has them.
  const Period next = when.after().hours(calendar);
  if (!next.overlaps(run_.scope.period)) return {};
  const Hour hour = std::max(next.start, run_.scope.period.start);
  auto tree = opened_.find(hour);
  if (tree == opened_.end()) tree = opened_.emplace(hour, tree_of(hour, [](std::span<const Line>) {})).first;
  return tree->second.openings();
}

billing::InvoiceProof InvoiceProver::prove(const Opening& opening) const {
  for (auto entry = opened_.upper_bound(opening.start); entry != opened_.end(); ++entry) {
    const auto& [hour, tree] = *entry;
    const auto own = std::ranges::lower_bound(tree.openings(), opening.place(), {}, &Opening::place);
    if (own != tree.openings().end() && own->place() == opening.place())
      return tree.prove(tree.opening_index(*own), static_cast<size_t>(hour - run_.scope.period.start),
                        run_.hour_hashes);
  }
  throw std::logic_error("an opening is of no hour that was opened");
}

void InvoiceProver::does_not_replay() const {
  fail_check("invoice {0} does not replay. Run `tieout replay --invoice {0}`.", run_.id);
}

}  // namespace tieout::evidence
