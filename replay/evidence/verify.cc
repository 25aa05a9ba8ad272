#include "replay/evidence/verify.h"

#include "ledger/format/damage.h"
#include "ledger/store/auditor.h"
#include "replay/billing/disputes.h"
#include "replay/billing/register.h"
#include "replay/catalog/held.h"
#include "replay/catalog/statement_rows.h"
#include "replay/signed_files/check.h"

namespace tieout::evidence {
namespace {

std::string inspect(const Catalog& catalog, const Events& inputs) {
  const Table* table = nullptr;
  for (const EventView& event : inputs.list()) {
    const InputEvent input = decode_input(event);
    if (table == nullptr || table->position != input.definition) {
      const Table& named = catalog.definition(input.definition, event.position);
      if (table != nullptr && table->name != named.name)
        damaged(event.position, Fault::wrong_block_list, "it stands in a block of another table");
      table = &named;
    }
    validate_input(event, *table);
  }
  return table == nullptr ? "" : table->name;
}

Strings flag_compromised(const Auditor& auditor) {
  Strings flags;
  const Authority& authority = auditor.authority();
  for (const Commit& commit : auditor.commits()) {
    std::vector<const KeyRecord*> keys{&authority.signer(commit)};
    for (auto [party, end] = auditor.file_signers().equal_range(commit.end()); party != end; ++party)
      keys.push_back(authority.find(party->second));
    Strings streams;
    for (const Section& section : commit.seal.sections) {
      if (section.stream != stream::kNotes) streams.push_back(section.stream);
    }
    for (const KeyRecord* key : keys) {
      if (!key->suspect(commit.end())) continue;
      flags.push_back(fmt::format(
          "events {} to {} ({}) {} key {} of {}, which is compromised since event {}.", commit.first(),
          commit.end() - 1, join(streams), key == keys[0] ? "were signed by" : "hold a file signed by",
          key->key.fingerprint(), key->name, key->compromised_since.value_or(0)));
    }
  }
  return flags;
}

}  // namespace

Verified verify_ledger(const Path& path, bool deep, unsigned threads) {
  Verified verified;
  std::optional<Catalog> catalog;
  std::exception_ptr opening_fault;
  try {
    verified.ledger = std::make_unique<Ledger>(path);
    catalog.emplace(*verified.ledger);
  } catch (const std::runtime_error&) {
    // Opening starts from the head, so there may be an earlier fault.
    opening_fault = std::current_exception();
  }
  // A commit that lands meanwhile may name tables that the catalog lacks, and is not reported on.
  const uint64_t size = catalog ? verified.ledger->size() : 0;
  Auditor auditor({.threads = threads, .inspect = [&](const Events& inputs) {
                     return catalog && inputs.list()[0].position < size ? inspect(*catalog, inputs) : "";
                   }});
  verified.unsigned_records = audit_ledger(path, auditor).unsigned_records;
  if (opening_fault) std::rethrow_exception(opening_fault);
  const Ledger& ledger = *verified.ledger;
  if (auditor.commits().size() < ledger.commits().size() ||
      auditor.commits()[ledger.commits().size() - 1].tree != ledger.head().tree) {
    fail_check("the ledger was replaced while it was being checked. Run this again.");
  }
  const billing::Register invoices(ledger);
  billing::list_disputes(ledger);
  for (const Statement& statement : catalog.value().statements().all())
    RecordedRows(ledger, statement).check_totals();
  verified.timestamps = timestamps_of(ledger, ledger.size());
  verified.size = ledger.size();
  verified.commits = ledger.commits().size();
  verified.files = auditor.files_checked();
  verified.compromised = flag_compromised(auditor);
  for (const Commit& commit : ledger.commits()) {
    signed_files::check_commit(ledger, commit, catalog.value());
    if (deep) ingest::read_again(ledger, commit, catalog.value(), threads, verified.reread);
  }
  return verified;
}

}  // namespace tieout::evidence
