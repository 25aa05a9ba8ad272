#include "replay/evidence/bundle.h"

#include <future>
#include <utility>

#include "ledger/store/extract.h"
#include "replay/billing/past.h"
#include "replay/core/cells.h"
#include "replay/trace/trace.h"
#include "replay/trace/uses.h"

namespace tieout::evidence {
namespace {

/// A bundle can be held against the checkpoints of this many of the latest commits without being asked.
constexpr size_t kRecentCommits = 12;

/// Computes lines one at a time, each with the bytes that are signed for it.
class Recomputer {
 public:
  explicit Recomputer(const Books& books) : books_(books), worker_(books, trace::make_digest_recorder()) {}

  std::pair<OwnedLine, Bytes> line(const LineId& id) {
    const Day day = books_.calendar().day_of(id.start);
    if (std::exchange(hour_, id.start) != id.start) worker_.evaluator.release(day);
    worker_.lines.clear();
    Remarks remarks;
    if (!books_.calendar().covers(day) ||
        !Settlement::one_line(worker_, find_charge(books_, id.charge, day), id, remarks) ||
        worker_.lines.empty()) {
      fail_check("the bundle lacks what is needed to compute {}/{}", id.charge, id.subject);
    }
    OwnedLine line = OwnedLine::of(worker_.lines[0], id.start);
    Bytes record = billing::line_record(line, trace::digest_of(worker_.lines[0], books_));
    return {std::move(line), std::move(record)};
  }

 private:
  const Books& books_;
  Worker worker_;
  Hour hour_;
};

std::string maker_statement(const Checkpoint& head, uint64_t as_of, const Hash& records) {
  return fmt::format("tieout lines v1\n{}{}\n{}\n", head.text(), as_of, to_base64(records.view()));
}

/// The events that a line needs: its inputs and their files' names, its rules and their approvals, and
/// definitions.
void add_events(const trace::TracedLine& traced, const Books& books, std::set<uint64_t>& positions) {
  const Catalog& catalog = books.catalog();
  for (const trace::Input* input : traced.inputs()) {
    positions.insert(input->event);
    const CommitNotes& notes = books.events().notes_of(input->event);
    for (uint32_t number = input->source; number != 0; number = notes.source(number, input->event).within)
      positions.insert(notes.source(number, input->event).position);
  }
  for (const lang::Rule* computed : traced.rules()) {
    for (const auto& [name, rule] : computed->closure) {
      const std::vector<uint64_t>& approval = catalog.proposals().at(rule->position).events;
      positions.insert(approval.begin(), approval.end());
    }
    for (const auto& [position, table] : catalog.definitions()) {
      if (computed->tables.contains(table.name)) positions.insert(position);
    }
  }
  positions.insert(catalog.calendar_position());
}

InclusionProof prove_among(const Hashes& leaves, uint64_t index) {
  return prove_inclusion(index, leaves.size(), [&](NodeId id) {
    return tree_root(std::span(leaves).subspan(id.first(), id.end() - id.first()));
  });
}

/// Proves lines under their invoices' root. That takes all the lines of their hours, so give them in order.
class InvoiceProver {
 public:
  InvoiceProver(const Ledger& ledger, const billing::Issue& issue)
      : issue_(issue), run_(issue.run), past_(ledger, run_, trace::make_digest_recorder) {}

  const Books& books() const { return past_.books(); }

  BundledLine prove(const OwnedLine& line) {
    if (line.amount.is_zero() || !run_.scope.covers(line) || !contains(run_.settled, line.rule)) {
      refuse("{} is not on invoice {}{}. To sign for it yourself, give --as-of {} in place of --invoice.",
             line.id.to_string(books().calendar()), run_.id,
             line.amount.is_zero() ? ", as its amount is zero" : "", run_.as_of);
    }
    const auto invoice = std::ranges::find_if(
        issue_.invoices, [&](const auto& one) { return one.payer == line.payer && one.payee == line.payee; });
    const auto index = static_cast<size_t>(std::ranges::lower_bound(ids_, line.id) - ids_.begin());
    const auto hour_index = static_cast<size_t>(line.id.start - run_.scope.period.start);
    if (invoice == issue_.invoices.end() || index == ids_.size() ||
        billing::hour_leaf(tree_) != run_.hour_hashes.at(hour_index)) {
      fail_check("invoice {0} does not replay. Run `tieout replay --invoice {0}`.", run_.id);
    }
    return {line.id,
            issue_.invoice_positions[static_cast<size_t>(invoice - issue_.invoices.begin())],
            salts_[index],
            index,
            prove_among(leaves_, index),
            tree_,
            hour_index,
            prove_among(run_.hour_hashes, hour_index)};
  }

  /// Call it before proving a line of that hour.
  void prepare(Hour hour) {
    if (std::exchange(hour_, hour) == hour) return;
    ids_.clear();
    salts_.clear();
    leaves_.clear();
    Remarks remarks;
    past_.visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator&) {
      for (const Line& line : lines) {
        OwnedLine owned = OwnedLine::of(line, hour);
        const Bytes record = billing::line_record(owned, trace::digest_of(line, books()));
        leaves_.push_back(
            billing::line_leaf(salts_.emplace_back(billing::line_salt(run_.secret, record)), record));
        ids_.push_back(std::move(owned.id));
      }
    });
    tree_ = {leaves_.size(), tree_root(leaves_)};
  }

 private:
  const billing::Issue& issue_;
  const billing::BillingRun& run_;
  billing::PastLines past_;
  std::optional<Hour> hour_;
  std::vector<LineId> ids_;
  std::vector<billing::LineSalt> salts_;
  Hashes leaves_;
  TreeHead tree_;
};

}  // namespace

Bytes make_bundle(const Ledger& ledger, BundleRequest request) {
  std::ranges::sort(request.lines);
  request.lines.erase(std::unique(request.lines.begin(), request.lines.end()), request.lines.end());
  BundleFile bundle{{}, request.issue != nullptr ? request.issue->run.as_of : request.as_of, {}, {}};
  std::optional<InvoiceProver> prover;
  std::optional<billing::PastBooks> past;
  const Books& books = request.issue != nullptr ? prover.emplace(ledger, *request.issue).books()
                                                : past.emplace(ledger, bundle.as_of).books;
  trace::Tracer tracer(books);
  Recomputer recomputer(books);
  std::set<uint64_t> positions;
  Hasher records;
  for (const LineId& id : request.lines) {
    // The other lines of its hour are computed meanwhile.
    auto hour = std::async(prover ? std::launch::async : std::launch::deferred, [&] {
      if (prover) prover->prepare(id.start);
    });
    const trace::TracedLine traced = tracer.trace(id);
    hour.get();
    add_events(traced, books, positions);
    if (prover) {
      positions.insert(bundle.lines.emplace_back(prover->prove(traced.line)).invoice);
    } else {
      bundle.lines.push_back({id});
      records.update(recomputer.line(id).second);
    }
  }
  const Commit& head = ledger.commit_of(request.head - 1);
  for (size_t back = 0; back < kRecentCommits && &head - back != ledger.commits().data(); ++back)
    request.checkpoints.insert((&head - back)->first());
  request.checkpoints.insert(bundle.as_of);
  bundle.excerpt = extract(ledger, request.head, std::move(positions), request.checkpoints);
  if (request.issue == nullptr) {
    const KeyRecord* holder = ledger.authority().find(request.maker->public_key());
    if (holder == nullptr || !holder->valid_at(request.head))
      refuse(
          "this key is not a current key of the ledger, so it cannot sign for lines. Use another, or give "
          "--invoice.");
    bundle.maker = Maker{holder->key, request.maker->sign(maker_statement({ledger.origin(), head.tree},
                                                                          bundle.as_of, records.digest()))};
  }
  Bytes bytes = encode(bundle);
  if (bytes.size() > kMaxBundleBytes)
    refuse("the bundle would be larger than the limit of 256 MiB. Put fewer lines in it.");
  return bytes;
}

CheckedBundle::CheckedBundle(ByteView bytes)
    : file_(decode_bundle(bytes)), events_(file_.excerpt, file_.as_of), books_(events_) {
  if (file_.lines.empty()) fail_check("the bundle holds no line");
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
  voucher_ = events_.authority().find(file_.maker->key);
  const Checkpoint head = events_.checkpoint();
  if (voucher_ == nullptr || !voucher_->valid_at(head.tree.size) ||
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

Strings CheckedBundle::compromised() const {
  std::set<std::string> flags;
  const auto note = [&](const Provenance& from) {
    if (from.compromised)
      flags.insert(fmt::format("the commit that ends at event {} has a signature by a compromised key ({}).",
                               from.commit_end, from.signer));
  };
  for (const Commit& commit : events_.commits()) note(provenance_of(events_, commit.first()));
  for (const std::string& table : books_.catalog().table_names()) {
    events_.for_each(table, [&](const EventView& event) {
      note(provenance_of_input(events_, event.position, table, decode_input(event).source));
    });
  }
  return {flags.begin(), flags.end()};
}

Strings CheckedBundle::other_rows() const {
  std::set<std::string, std::less<>> own;
  for (const OwnedLine& line : lines_) own.insert({line.id.subject, line.payer, line.payee});
  Strings found;
  for (const std::string& table : books_.catalog().table_names()) {
    std::set<std::string> keys;
    events_.for_each(table, [&](const EventView& event) {
      const ByteView key = cells::Reader(decode_input(event).cells, event.position).key();
      if (!key.empty() && !own.contains(show_key(key)) &&
          !own.contains(key.substr(0, key.find(kKeySeparator))))
        keys.insert(show_key(key));
    });
    if (!keys.empty()) found.push_back(fmt::format("{}: {}", table, join({keys.begin(), keys.end()})));
  }
  return found;
}

}  // namespace tieout::evidence
