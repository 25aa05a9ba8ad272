#include "replay/evidence/bundle.h"

#include <future>
#include <utility>

#include "ledger/store/extract.h"
#include "replay/billing/past.h"
#include "replay/evidence/deciding_rows.h"
#include "replay/evidence/vouching.h"
#include "replay/trace/trace.h"
#include "replay/trace/uses.h"

namespace tieout::evidence {
namespace {

/// A bundle can be held against the checkpoints of this many of the latest commits without being asked.
constexpr size_t kRecentCommits = 12;

/// A version and those that it uses, with their approvals, their endings and their tables' definitions.
void add_rule(const lang::Rule& rule, const Catalog& catalog, std::set<uint64_t>& positions) {
  for (const auto& [name, used] : rule.closure) {
    const std::vector<uint64_t>& approval = catalog.proposals().at(used->position).events;
    positions.insert(approval.begin(), approval.end());
    const Endings endings = catalog.endings(name);
    for (const Endings::Dated ending : endings.standing()) {
      const std::vector<uint64_t>& events = catalog.proposals().at(ending.position).events;
      positions.insert(events.begin(), events.end());
    }
  }
  for (const auto& [position, table] : catalog.definitions()) {
    if (rule.tables.contains(table.name)) positions.insert(position);
  }
}

/// An input, with its file's name.
void add_input(uint64_t event, uint32_t source, const Books& books, std::set<uint64_t>& positions) {
  positions.insert(event);
  const CommitNotes& notes = books.events().notes_of(event);
  for (uint32_t number = source; number != 0; number = notes.source(number, event).within)
    positions.insert(notes.source(number, event).position);
}

/// The statement's terms and rows. Returns what its maker signs for them.
Bytes add_pairings(const BundleRequest& request, const Books& books, BundleFile& bundle,
                   std::set<uint64_t>& positions) {
  const Statements& statements = books.catalog().statements();
  const Statement& statement = statements.find(request.statement);
  bundle.statement = statement.position;
  for (const Statement* one : statements.with_adjusted(statement))
    positions.insert({one->position, std::max(one->position, one->amended)});
  positions.insert(books.catalog().calendar_position());
  for (const RowsAndLines& asked : request.pairings) {
    BundledPairing& pairing = bundle.pairings.emplace_back(BundledPairing{{}, {}, asked.is_whole});
    for (const RowPlace& row : asked.rows) {
      add_input(row.event, row.source, books, positions);
      pairing.rows.push_back(row.event);
    }
    for (const LineId& id : asked.lines)
      pairing.lines.push_back(
          static_cast<uint32_t>(std::ranges::lower_bound(request.lines, id) - request.lines.begin()));
  }
  return pairings_record(bundle, statement, statements);
}

/// A line's inputs with their files' names, its rules and the calendar.
void add_events(const trace::TracedLine& traced, const Books& books, std::set<uint64_t>& positions) {
  for (const trace::Input* input : traced.inputs()) add_input(input->event, input->source, books, positions);
  for (const lang::Rule* rule : traced.rules()) add_rule(*rule, books.catalog(), positions);
  positions.insert(books.catalog().calendar_position());
}

InclusionProof prove_among(const Hashes& leaves, uint64_t index) {
  return prove_inclusion(index, leaves.size(), [&](NodeId id) {
    return tree_root(std::span(leaves).subspan(id.first(), id.end() - id.first()));
  });
}

/// Proves lines under their invoices' root. Its two calls may run at the same time.
class InvoiceProver {
 public:
  InvoiceProver(const Ledger& ledger, const billing::Issue& issue)
      : issue_(issue), run_(issue.run), past_(ledger, run_, trace::make_digest_recorder) {}

  const Books& books() const { return past_.books(); }

  /// The position of the line's invoice. Refuses a line that is on none.
  uint64_t invoice_of(const OwnedLine& line) const {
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

  /// All but `invoice`. It takes every line of their hours, so `ids` must be in order.
  std::vector<BundledLine> prove(const std::vector<LineId>& ids) {
    std::vector<BundledLine> proved;
    HourTree hour;
    for (const LineId& id : ids) {
      if (!run_.scope.period.holds(id.start)) does_not_replay();
      if (proved.empty() || proved.back().id.start != id.start) hour = compute(id.start);
      const auto found = std::ranges::lower_bound(hour.ids, id);
      const auto index = static_cast<size_t>(found - hour.ids.begin());
      const auto hour_index = static_cast<size_t>(id.start - run_.scope.period.start);
      if (found == hour.ids.end() || *found != id ||
          billing::hour_leaf(hour.head) != run_.hour_hashes.at(hour_index))
        does_not_replay();
      proved.push_back({id, 0, hour.salts[index], index, prove_among(hour.leaves, index), hour.head,
                        hour_index, prove_among(run_.hour_hashes, hour_index)});
    }
    return proved;
  }

 private:
  struct HourTree {
    std::vector<LineId> ids;
    std::vector<billing::LineSalt> salts;
    Hashes leaves;
    TreeHead head;
  };

  HourTree compute(Hour hour) {
    HourTree tree;
    Remarks remarks;
    past_.visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator&) {
      tree.ids.reserve(lines.size());
      for (const Line& line : lines) {
        OwnedLine owned = OwnedLine::of(line, hour);
        const Bytes record = billing::line_record(owned, trace::digest_of(line, books()));
        tree.leaves.push_back(
            billing::line_leaf(tree.salts.emplace_back(billing::line_salt(run_.secret, record)), record));
        tree.ids.push_back(std::move(owned.id));
      }
    });
    tree.head = {tree.leaves.size(), tree_root(tree.leaves)};
    return tree;
  }

  [[noreturn]] void does_not_replay() const {
    fail_check("invoice {0} does not replay. Run `tieout replay --invoice {0}`.", run_.id);
  }

  const billing::Issue& issue_;
  const billing::BillingRun& run_;
  billing::PastLines past_;
};

}  // namespace

Bytes make_bundle(const Ledger& ledger, BundleRequest request) {
  for (const RowsAndLines& pairing : request.pairings)
    std::ranges::copy(pairing.lines, std::back_inserter(request.lines));
  std::ranges::sort(request.lines);
  request.lines.erase(std::unique(request.lines.begin(), request.lines.end()), request.lines.end());
  BundleFile bundle{{}, request.issue != nullptr ? request.issue->run.as_of : request.as_of, {}, {}};
  std::optional<InvoiceProver> prover;
  std::optional<billing::PastBooks> past;
  const Books& books = request.issue != nullptr ? prover.emplace(ledger, *request.issue).books()
                                                : past.emplace(ledger, bundle.as_of).books;
  std::future<std::vector<BundledLine>> proofs;
  if (prover) proofs = std::async(std::launch::async, [&] { return prover->prove(request.lines); });

  trace::Tracer tracer(books);
  Recomputer recomputer(books);
  std::set<uint64_t> positions;
  Hasher records;
  bool searches = false;
  for (const LineId& id : request.lines) {
    const trace::TracedLine traced = tracer.trace(id);
    add_events(traced, books, positions);
    if (!searches)
      traced.for_each_step([&](const trace::Step& step) {
        searches = searches || (step.node != nullptr && step.node->searches());
      });
    bundle.lines.push_back({id, prover ? prover->invoice_of(traced.line) : 0});
    if (prover) {
      positions.insert(bundle.lines.back().invoice);
    } else {
      records.update(recomputer.line(id).second);
    }
  }
  if (!request.statement.empty()) records.update(add_pairings(request, books, bundle, positions));
  // Finding that a key had no value the day before takes that day's rules too.
  for (const lang::Rule* rule : tracer.consulted_rules()) add_rule(*rule, books.catalog(), positions);

  const Commit& head = ledger.commit_of(request.head - 1);
  for (size_t back = 0; back < kRecentCommits && &head - back != ledger.commits().data(); ++back)
    request.checkpoints.insert((&head - back)->first());
  request.checkpoints.insert(bundle.as_of);

  for (size_t extracted = 0; positions.size() > extracted;) {
    extracted = positions.size();
    bundle.excerpt = extract(ledger, request.head, positions, request.checkpoints);
    if (!searches) break;
    const CheckedExcerpt part(bundle.excerpt, bundle.as_of);
    for (const SoughtRow& row : deciding_rows(Books(part), books, request.lines))
      add_input(row.event, row.source, books, positions);
  }
  for (const ByteView leaf : bundle.excerpt.leaves)
    bundle.format = std::max(bundle.format, format_of({0, leaf.substr(kLeafHeadBytes)}));

  if (prover) {
    const std::vector<BundledLine> placed = std::exchange(bundle.lines, proofs.get());
    for (size_t i = 0; i < placed.size(); ++i) bundle.lines[i].invoice = placed[i].invoice;
  } else {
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
