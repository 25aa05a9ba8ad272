#include "replay/billing/hour_tree.h"

#include "replay/trace/uses.h"

namespace tieout::billing {
namespace {

/// Of each carried value that the settled rules have or use, in the period before the one that holds `hour`.
std::vector<Opening> openings_at(Hour hour, const Strings& settled, engine::Evaluator& evaluator) {
  const Calendar& calendar = evaluator.books().calendar();
  const lang::Program& program = evaluator.books().rules().program(calendar.day_of(hour));
  std::map<std::string_view, const lang::Rule*> rules;
  for (const std::string& name : settled) {
    if (const lang::Rule* rule = program.rule(name)) rules.insert(rule->closure.begin(), rule->closure.end());
  }
  std::vector<Opening> openings;
  const auto add = [&](const lang::Value& value) {
    const engine::When when = engine::When::of(hour).as(value.block->cadence, calendar).before();
    if (!calendar.covers(when.first_day(calendar))) return;
    const size_t earlier = openings.size();
    const engine::Carried& before = evaluator.carried(value, when);
    if (before.value == nullptr || !interchangeable(value, *before.value)) return;
    for (const auto& [key, found] : before.by_key) {
      const auto text = engine::opening_text(found.first, *evaluator.symbols());
      // A key that was left out would look like one that was not there.
      if (!text) return openings.resize(earlier);
      openings.push_back({when.hours(calendar).start, value.full_name(),
                          std::string(evaluator.symbols()->text(key)), *text,
                          trace::digest_of_carried(found.second)});
    }
  };
  for (const auto& entry : rules) {
    for (const auto& named : entry.second->named) {
      if (named.second->carried) add(*named.second);
    }
  }
  std::ranges::sort(openings, {}, &Opening::place);
  return openings;
}

InclusionProof prove_among(const Hashes& leaves, uint64_t index) {
  return prove_inclusion(index, leaves.size(), [&](NodeId id) {
    return tree_root(std::span(leaves).subspan(id.first(), id.end() - id.first()));
  });
}

}  // namespace

HourTree::HourTree(const BillingRun& run, Hour hour, std::span<const Line> lines,
                   engine::Evaluator& evaluator) {
  // Few enough to stay in the processor's nearest caches.
  constexpr size_t kLinesAtOnce = 64;
  salts_.reserve(lines.size());
  leaves_.reserve(lines.size());
  thread_local HashBatch scratch;
  thread_local HashBatch salted;
  const auto start_record = [&](size_t room) {
    char* const message = salted.start(Secret::kSize + room);
    std::memcpy(message, run.secret.bytes.data(), Secret::kSize);
    return message + Secret::kSize;
  };
  const auto add_leaves = [&] {
    const std::span<const Hash> hashes = salted.hashes();
    scratch.clear();
    for (size_t i = 0; i < hashes.size(); ++i) {
      const ByteView record = salted.message(i).substr(Secret::kSize);
      char* const message = scratch.start(1 + kSaltBytes + record.size());
      message[0] = kLeafPrefix[0];
      std::memcpy(salts_.emplace_back().bytes.data(), hashes[i].bytes.data(), kSaltBytes);
      std::memcpy(message + 1, hashes[i].bytes.data(), kSaltBytes);
      scratch.finish(message + 1 + kSaltBytes + record.copy(message + 1 + kSaltBytes, record.size()));
    }
    const std::span<const Hash> leaves = scratch.hashes();
    leaves_.insert(leaves_.end(), leaves.begin(), leaves.end());
  };
  for (size_t first = 0; first < lines.size(); first += kLinesAtOnce) {
    const std::span<const Line> some = lines.subspan(first, std::min(kLinesAtOnce, lines.size() - first));
    scratch.clear();
    trace::add_digest_messages(some, evaluator.books(), scratch);
    const std::span<const Hash> uses = scratch.hashes();
    salted.clear();
    for (size_t i = 0; i < some.size(); ++i) {
      const std::string& charge = some[i].charge->name;
      salted.finish(write_record(start_record(record_room(charge, some[i])), charge, some[i], hour, uses[i]));
    }
    add_leaves();
  }
  if (run.signs_openings) openings_ = openings_at(hour, run.settled, evaluator);
  salted.clear();
  for (const Opening& opening : openings_) {
    const Bytes record = opening_record(opening);
    salted.finish(copy_short(record, start_record(record.size())));
  }
  add_leaves();
  head_ = {leaves_.size(), tree_root(leaves_)};
}

InvoiceProof HourTree::prove(size_t index, size_t hour_index, const Hashes& hour_hashes) const {
  return {salts_.at(index),
          index,
          prove_among(leaves_, index),
          head_,
          hour_index,
          prove_among(hour_hashes, hour_index)};
}

}  // namespace tieout::billing
