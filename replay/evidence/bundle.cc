#include "replay/evidence/bundle.h"

#include <future>
#include <utility>

#include "ledger/store/extract.h"
#include "replay/billing/past.h"
#include "replay/evidence/vouching.h"
#include "replay/trace/trace.h"
#include "replay/trace/uses.h"

namespace tieout::evidence {
namespace {

/// A bundle can be held against the checkpoints of this many of the latest commits without being asked.
constexpr size_t kRecentCommits = 12;

/// A version and those that it uses, with their approvals and their tables' definitions.
void add_rule(const lang::Rule& rule, const Catalog& catalog, std::set<uint64_t>& positions) {
  for (const auto& [name, used] : rule.closure) {
    const std::vector<uint64_t>& approval = catalog.proposals().at(used->position).events;
    positions.insert(approval.begin(), approval.end());
  }
  for (const auto& [position, table] : catalog.definitions()) {
    if (rule.tables.contains(table.name)) positions.insert(position);
  }
}

/// A line's inputs with their files' names, its rules and the calendar.
void add_events(const trace::TracedLine& traced, const Books& books, std::set<uint64_t>& positions) {
  for (const trace::Input* input : traced.inputs()) {
    positions.insert(input->event);
    const CommitNotes& notes = books.events().notes_of(input->event);
    for (uint32_t number = input->source; number != 0; number = notes.source(number, input->event).within)
      positions.insert(notes.source(number, input->event).position);
  }
  for (const lang::Rule* rule : traced.rules()) add_rule(*rule, books.catalog(), positions);
  positions.insert(books.catalog().calendar_position());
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
  // Finding that a key had no value the day before takes that day's rules too.
  for (const lang::Rule* rule : tracer.consulted_rules()) add_rule(*rule, books.catalog(), positions);

  const Commit& head = ledger.commit_of(request.head - 1);
  for (size_t back = 0; back < kRecentCommits && &head - back != ledger.commits().data(); ++back)
    request.checkpoints.insert((&head - back)->first());
  request.checkpoints.insert(bundle.as_of);
  bundle.excerpt = extract(ledger, request.head, std::move(positions), request.checkpoints);
  if (request.issue == nullptr) {
    const KeyRecord* holder = ledger.authority().current(request.maker->public_key(), request.head);
    if (holder == nullptr)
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

}  // namespace tieout::evidence
