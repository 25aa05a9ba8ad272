#include "replay/trace/summary.h"

#include <algorithm>

#include "replay/trace/conditions.h"

namespace tieout::trace {
namespace {

using NoteKind = lang::NoteSyntax::Kind;

/// A reading of a whole rule, such as its start, is the same for every line, and is left to the tree.
std::set<Remark> remarks_reached(const TracedLine& traced, const Explanation& explanation) {
  std::set<Remark> remarks;
  traced.for_each_use([&](const Step& step) {
    for (size_t i = 0; step.value != nullptr && i < step.value->notes.size(); ++i) {
      if ((step.notes >> i & 1) != 0)
        remarks.insert({step.value->notes[i].kind, std::string(step.value->notes[i].text)});
    }
    if (step.node == nullptr || step.node->parameter == nullptr) return;
    for (const lang::NoteSyntax& note : step.node->parameter->notes) remarks.insert({note.kind, note.text});
  });
  for (const UsedRule& rule : explanation.rules) {
    std::ranges::copy_if(rule.remarks, std::inserter(remarks, remarks.end()),
                         [](const Remark& remark) { return remark.kind == NoteKind::unconfirmed; });
  }
  std::erase_if(remarks, [](const Remark& remark) { return remark.kind == NoteKind::cite; });
  return remarks;
}

/// "720 rows of loads: loads.csv, signed by root"
std::string many_rows(const std::vector<const Input*>& rows, const EventSource& events) {
  constexpr size_t kNamed = 3;
  std::set<std::string> files;
  std::set<std::string> signers;
  std::set<std::string> reasons;
  bool is_compromised = false;
  for (const Input* row : rows) {
    const Provenance from = provenance_of_input(events, row->event, row->table->name, row->source);
    files.insert(row->retraction ? "retractions" : from.file + from.derived());
    signers.insert(from.signer);
    if (!from.reason.empty()) reasons.insert('"' + from.reason + '"');
    is_compromised = is_compromised || from.compromised;
  }
  const auto list = [](const std::set<std::string>& names) {
    return join_first({names.begin(), names.end()}, kNamed);
  };
  return fmt::format("{} of {}: {}, signed by {}{}{}", count_of(rows.size(), "row"), rows[0]->table->name,
                     list(files), list(signers), reasons.empty() ? "" : " (some for " + list(reasons) + ")",
                     is_compromised ? "; KEY COMPROMISED" : "");
}

/// A table's few rows; or of many, their count and those at a peak.
Strings inputs_by_table(const TracedLine& traced, const std::vector<engine::When>& peaks,
                        const Tracer& tracer) {
  constexpr size_t kRowsListed = 3;
  const Books& books = tracer.books();
  std::map<std::string_view, std::vector<const Input*>> by_table;
  for (const Input* input : traced.inputs()) by_table[input->table->name].push_back(input);
  const std::string own_hour = books.calendar().format(traced.line.id.start);
  Strings lines;
  Strings peak_times;
  for (const engine::When when : peaks) peak_times.push_back(when.to_string(books.calendar()));
  for (auto& [table, rows] : by_table) {
    if (rows.size() > kRowsListed) {
      lines.push_back(many_rows(rows, books.events()));
      std::erase_if(rows, [&](const Input* row) {
        return peaks.empty() || !contains(peak_times, describe(*row, tracer).time);
      });
    }
    for (size_t i = 0; rows.size() <= kRowsListed && i < rows.size(); ++i) {
      const UsedInput row = describe(*rows[i], tracer);
      const bool says_time =
          row.time != own_hour && (rows[i]->table->grain != Grain::effective || row.retraction);
      lines.push_back(fmt::format("{}{}: {}{}", row.row_name(), says_time ? " at " + row.time : "",
                                  row.retraction ? "retracted, " : "", row.origin()));
    }
  }
  return lines;
}

}  // namespace

std::vector<OutlineLine> summary(const TracedLine& traced, const Explanation& explanation,
                                 const Tracer& tracer, uint64_t as_of) {
  std::vector<OutlineLine> lines = opening_of(explanation, tracer.books().calendar());
  const auto add = [&](const std::string& heading, const Strings& items) {
    if (!items.empty() && !heading.empty()) lines.push_back({"", "", heading});
    for (const std::string& item : items) {
      const std::string margin((heading.empty() ? 0 : 2) + item.find_first_not_of(' '), ' ');
      lines.push_back({margin, margin + "    ", std::string(trim(item))});
    }
  };
  const Arithmetic arithmetic(traced, tracer);
  add("", arithmetic.lines());
  add("Because", deciding_conditions(arithmetic, tracer));
  Strings remarks;
  for (const Remark& remark : remarks_reached(traced, explanation))
    remarks.push_back(fmt::format("{}: {}", remark.label(), remark.text));
  add("Resting on", remarks);
  Strings sources = inputs_by_table(traced, arithmetic.peaks(), tracer);
  for (const UsedRule& rule : explanation.rules)
    sources.push_back(fmt::format("{}: {}", rule.label, signature_of(rule)));
  add("From", sources);
  add("", explanation.openings);
  add("", {count_of_inputs(explanation, as_of)});
  return lines;
}

}  // namespace tieout::trace
