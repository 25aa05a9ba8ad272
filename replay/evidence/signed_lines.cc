#include "replay/evidence/signed_lines.h"

#include <utility>
#include "replay/billing/line_record.h"
#include "replay/trace/uses.h"

namespace tieout::evidence {

Recomputer::Recomputer(const Books& books) : books_(books), worker_(books, trace::make_digest_recorder()) {}

std::pair<OwnedLine, Bytes> Recomputer::line(const LineId& id) {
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

Bytes pairings_record(const BundleFile& bundle, const Statement& statement, const Statements& statements) {
  Bytes record;
  const auto put_list = [&](const auto& numbers) {
    append_big_endian(record, numbers.size(), 8);
    for (const uint64_t number : numbers) append_big_endian(record, number, 8);
  };
  std::vector<uint64_t> terms;
  for (const Statement* one : statements.with_adjusted(statement))
    terms.push_back(std::max(one->position, one->amended));
  put_list(terms);
  for (const BundledPairing& pairing : bundle.pairings) {
    put_list(pairing.rows);
    put_list(pairing.lines);
    record.push_back(pairing.is_whole ? 1 : 0);
  }
  return record;
}

std::string maker_message(const Checkpoint& head, uint64_t as_of, const Hash& records) {
  return fmt::format("tieout lines v1\n{}{}\n{}\n", head.text(), as_of, to_base64(records.view()));
}

}  // namespace tieout::evidence
