#include "replay/evidence/checked_bundle.h"

#include "replay/billing/records.h"
#include "replay/core/cells.h"
#include "replay/evidence/vouching.h"

namespace tieout::evidence {

CheckedBundle::CheckedBundle(ByteView bytes)
    : file_(decode_bundle(bytes)), events_(file_.excerpt, file_.as_of), books_(events_) {
  if (file_.lines.empty()) fail_check("the bundle holds no line");
  if (file_.format != events_.format())
    fail_check("the bundle is damaged: its format is not that of its events");
  Recomputer recomputer(books_);
  Hasher records;
  for (const BundledLine& claim : file_.lines) {
    if (!lines_.empty() && claim.id <= lines_.back().id)
      fail_check("the bundle's lines are repeated or out of order");
    try {
      const auto [line, record] = recomputer.line(claim.id);
      if (!file_.maker) check_on_invoice(claim, line, record);
      records.update(record);
      lines_.push_back(line);
    } catch (const Refusal& refusal) {
      fail_check("a line of the bundle cannot be computed: {}", refusal.what());
    }
  }
  if (!file_.maker) return;
  const Checkpoint head = events_.checkpoint();
  voucher_ = events_.authority().current(file_.maker->key, head.tree.size);
  if (voucher_ == nullptr ||
      !voucher_->key.verifies(maker_statement(head, file_.as_of, records.digest()), file_.maker->signature)) {
    fail_check("no current key of the ledger has signed for the lines that the bundle's inputs give");
  }
}

void CheckedBundle::check_on_invoice(const BundledLine& claim, const OwnedLine& line, ByteView record) {
  const billing::Invoice invoice = billing::decode_invoice(events_.event(claim.invoice, stream::kInvoices));

  if (invoice.as_of != file_.as_of || (!invoice_.empty() && invoice.id != invoice_) ||
      invoice.payer != line.payer || invoice.payee != line.payee ||
      !check_inclusion(claim.hour_proof, claim.hour_index, billing::hour_leaf(claim.hour), invoice.hours) ||
      !check_inclusion(claim.proof, claim.index, billing::line_leaf(claim.salt, record), claim.hour)) {
    fail_check("{}, as the bundle's inputs give it, is not a line of invoice {}",
               line.id.to_string(books_.calendar()), invoice.id);
  }
  invoice_ = invoice.id;
  voucher_ = &events_.authority().signer(events_.commit_of(claim.invoice));
}

std::vector<Provenance> CheckedBundle::input_provenances() const {
  std::vector<Provenance> all;
  for (const std::string& table : books_.catalog().table_names()) {
    events_.for_each(table, [&](const EventView& event) {
      all.push_back(provenance_of_input(events_, event.position, table, decode_input(event).source));
    });
  }
  return all;
}

Strings CheckedBundle::files_signed_by_parties() const {
  std::set<std::string> files;
  for (const Provenance& from : input_provenances()) {
    if (!from.recorded_by.empty())
      files.insert(
          fmt::format("{} (signed by {}, recorded by {})", from.file, from.signer, from.recorded_by));
  }
  return {files.begin(), files.end()};
}

Strings CheckedBundle::compromised() const {
  std::set<std::string> flags;
  const auto note = [&](const Provenance& from) {
    if (from.compromised)
      flags.insert(fmt::format("the commit that ends at event {} has a signature by a compromised key ({}).",
                               from.commit_end, from.signer));
  };
  for (const Commit& commit : events_.commits()) note(provenance_of(events_, commit.first()));
  for (const Provenance& from : input_provenances()) note(from);
  return {flags.begin(), flags.end()};
}

OtherRows CheckedBundle::other_rows(const std::string& party) const {
  OtherRows rows;
  for (const OwnedLine& line : lines_) rows.add_own(line, party);
  for (const std::string& table : books_.catalog().table_names()) {
    events_.for_each(table, [&](const EventView& event) {
      rows.add_shown(table, cells::Reader(decode_input(event).cells, event.position).key());
    });
  }
  return rows;
}

}  // namespace tieout::evidence
