#include "replay/evidence/checked_bundle.h"

#include "replay/billing/past.h"
#include "replay/billing/records.h"
#include "replay/catalog/held.h"
#include "replay/core/cells.h"
#include "replay/evidence/signed_lines.h"
#include "replay/trace/explanation.h"

namespace tieout::evidence {

namespace {

/// Makes the pairing's name take one more row or line.
void widen(CheckedPairing& pairing, const Selector& more) {
  Selector& name = pairing.name;
  if (pairing.rows.empty() && pairing.lines == 0) name = more;
  if (name.charge != more.charge) name.charge = Selector::kAny;
  if (name.subject != more.subject) name.subject = Selector::kAny;
  name.period = name.period.joined(more.period);
}

}  // namespace

CheckedBundle::CheckedBundle(ByteView bytes)
    : file_(decode_bundle(bytes)),
      events_(file_.excerpt, file_.as_of),
      books_(events_, {}, file_.bare_openings()) {
  if (file_.lines.empty() && file_.pairings.empty()) fail_check("the bundle holds no line");
  if (file_.format != (file_.openings.empty() ? events_.format() : 2))
    fail_check("the bundle is damaged: its format is not that of its events");
  for (const std::string& table : books_.catalog().table_names()) {
    events_.for_each(table, [&](const EventView& event) {
      validate_input(event, books_.catalog().definition(decode_input(event).definition, event.position));
    });
  }
  check_openings();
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
  records_ = records.digest();
  if (!file_.maker) return;
  if (file_.statement != 0) {
    check_pairings();
    records.update(pairings_record(file_, *statement_, books_.catalog().statements()));
  }
  const Checkpoint head = events_.checkpoint();
  line_signer_ = events_.authority().current(file_.maker->key, head.tree.size);
  if (line_signer_ == nullptr ||
      !line_signer_->key.verifies(maker_message(head, file_.as_of, records.digest()),
                                  file_.maker->signature)) {
    fail_check("no current key of the ledger has signed for the lines that the bundle's inputs give");
  }
}

void CheckedBundle::check_openings() const {
  if (file_.openings.empty()) return;
  const billing::Invoice invoice =
      billing::decode_invoice(events_.event(file_.lines.at(0).invoice, stream::kInvoices));
  for (size_t i = 0; i < file_.openings.size(); ++i) {
    const auto& [opening, proof] = file_.openings[i];
    if (i > 0 && opening.place() <= file_.openings[i - 1].opening.place())
      fail_check("the bundle's openings are repeated or out of order");
    if (!proof.holds(billing::opening_record(opening), invoice.hours))
      fail_check("the bundle starts from a value of {} that invoice {} does not sign", opening.value,
                 invoice.id);
  }
}

Strings CheckedBundle::openings() const {
  Strings texts;
  if (file_.openings.empty()) return texts;
  trace::Tracer tracer(books_);
  for (const OwnedLine& line : lines_) {
    for (const trace::Step* step : tracer.trace(line.id).openings()) {
      if (std::string text = describe_opening(*step, tracer); !contains(texts, text))
        texts.push_back(std::move(text));
    }
  }
  return texts;
}

void CheckedBundle::check_against(const Ledger& ledger) const {
  ledger.check_extends(events_.checkpoint());
  if (ledger.commit_ending_at(as_of()) == nullptr)
    fail_check("the bundle is as of event {}, where no commit of the ledger ends", as_of());
  const billing::PastBooks whole(ledger, as_of());
  Recomputer recomputer(whole.books);
  Hasher records;
  bool is_computed = true;
  try {
    for (const OwnedLine& line : lines_) records.update(recomputer.line(line.id).second);
  } catch (const Refusal&) {
    is_computed = false;
  }
  if (!is_computed || records.digest() != records_)
    fail_check(
        "the whole ledger gives other lines than the bundle, which leaves out something that decides them. "
        "Compare `tieout explain LINE --as-of {}` with `tieout explain LINE --bundle FILE`.",
        as_of());
}

Strings CheckedBundle::changed_since(const Ledger& ledger) const {
  const billing::PastBooks latest(ledger, ledger.size());
  Recomputer recomputer(latest.books);
  Strings changes;
  for (const OwnedLine& line : lines_) {
    const std::string name = line.id.to_string(books_.calendar());
    try {
      const OwnedLine now = recomputer.line(line.id).first;
      if (line_values(now, books_.calendar()) != line_values(line, books_.calendar()))
        changes.push_back(
            fmt::format("{} is now {} from {} to {}", name, now.amount.pretty(), now.payer, now.payee));
    } catch (const Refusal&) {
      changes.push_back(name + " can no longer be computed");
    }
  }
  return changes;
}

void CheckedBundle::check_on_invoice(const BundledLine& claim, const OwnedLine& line, ByteView record) {
  const billing::Invoice invoice = billing::decode_invoice(events_.event(claim.invoice, stream::kInvoices));

  if (invoice.as_of != file_.as_of || (!invoice_.empty() && invoice.id != invoice_) ||
      invoice.payer != line.payer || invoice.payee != line.payee ||
      !claim.proof.holds(record, invoice.hours)) {
    fail_check("{}, as the bundle's inputs give it, is not a line of invoice {}",
               line.id.to_string(books_.calendar()), invoice.id);
  }
  invoice_ = invoice.id;
  line_signer_ = &events_.authority().signer(events_.commit_of(claim.invoice));
}

void CheckedBundle::add_row(uint64_t position, CheckedPairing& pairing) const {
  const std::vector<const Statement*> chain = books_.catalog().statements().with_adjusted(*statement_);
  // A statement's rows follow it at once.
  const auto after = std::ranges::upper_bound(chain, position, {}, &Statement::position);
  if (after == chain.begin())
    fail_check("event {} of the bundle is no row of statement {}", position, statement_->id);
  const Statement& owner = **std::prev(after);
  const RecordedRows rows(events_, owner);
  const StatementRow row = rows.checked_row(events_.event(position, owner.table_name()));
  widen(pairing, {std::string(row.code), std::string(row.subject), row.span});
  pairing.rows.push_back(rows.describe(row.place));
  pairing.billed = pairing.billed + owner.as_billed(row.amount);
}

void CheckedBundle::check_pairings() {
  statement_ = books_.catalog().statements().named(
      decode_statement(events_.event(file_.statement, stream::kStatements)).id);
  if (statement_ == nullptr || statement_->position != file_.statement)
    fail_check("the bundle's statement is not among its events");
  std::set<uint64_t> rows;
  std::set<uint32_t> lines;
  for (const BundledPairing& claim : file_.pairings) {
    CheckedPairing& pairing = pairings_.emplace_back(CheckedPairing{{}, {}, 0, {}, {}, claim.is_whole});
    for (const uint64_t position : claim.rows) {
      if (!rows.insert(position).second) fail_check("the bundle counts a row twice");
      add_row(position, pairing);
    }
    for (const uint32_t index : claim.lines) {
      if (index >= lines_.size() || !lines.insert(index).second)
        fail_check("the bundle counts a line twice, or one that it lacks");
      const OwnedLine& line = lines_[index];
      if (!line.concerns(statement_->party) || !line.concerns(Party(statement_->issuer)) ||
          !(claim.rows.empty() ? statement_->period : pairing.name.period).holds(line.id.start))
        fail_check("{} is not a line that its rows in statement {} can cover",
                   line.id.to_string(books_.calendar()), statement_->id);
      if (claim.rows.empty()) widen(pairing, Selector::of(line.id));
      ++pairing.lines;
      pairing.computed += line.net(statement_->party);
    }
    if (claim.rows.empty() && claim.lines.empty()) fail_check("the bundle sets no row against no line");
  }
}

std::vector<Provenance> CheckedBundle::input_provenances() const {
  std::vector<Provenance> all;
  Strings tables = books_.catalog().table_names();
  for (const Statement& statement : books_.catalog().statements().all())
    tables.push_back(statement.table_name());
  for (const std::string& table : tables) {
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

OtherRows CheckedBundle::other_rows(const Party& party) const {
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
