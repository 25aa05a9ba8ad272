#include "cli/output/explanation_output.h"

#include <nlohmann/json.hpp>
#include "cli/output/statement_listing.h"

namespace tieout::cli {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const trace::UsedInput& input) {
  const Provenance& from = input.provenance;
  return {{"event", input.event},
          {"table", input.table},
          {"key", input.key},
          {"time", input.time},
          {"file", from.file},
          {"sheet", from.sheet},
          {"row", input.row},
          {"file_sha256", from.file.empty() ? "" : to_hex(from.file_sha256.view())},
          {"signer", from.signer},
          {"signer_key", from.key_fingerprint},
          {"recorded_by", from.recorded_by.empty() ? from.signer : from.recorded_by},
          {"reason", from.reason},
          {"compromised", from.compromised},
          {"retraction", input.retraction},
          {"derivations", from.derivations}};
}

Json to_json(const std::vector<trace::Remark>& remarks) {
  Json list = Json::array();
  for (const trace::Remark& remark : remarks)
    list.push_back({{"kind", remark.label()}, {"text", remark.text}});
  return list;
}

Json to_json(const std::vector<trace::Branch>& branches) {
  Json list = Json::array();
  for (const trace::Branch& branch : branches) {
    Json node{{"kind", std::array{"value", "parameter", "input", "absence", "folded", "opening"}.at(
                           static_cast<size_t>(branch.kind))},
              {"name", branch.name}};
    for (const auto& [name, text] : {std::pair{"value", &branch.value},
                                     {"formula", &branch.formula},
                                     {"filled", &branch.filled},
                                     {"rule", &branch.rule}}) {
      if (!text->empty()) node[name] = *text;
    }
    if (branch.input) node["event"] = branch.input->event;
    if (!branch.remarks.empty()) node["notes"] = to_json(branch.remarks);
    if (!branch.details.empty()) node["details"] = branch.details;
    if (!branch.children.empty()) node["uses"] = to_json(branch.children);
    list.push_back(std::move(node));
  }
  return list;
}

Json to_json(const trace::Explanation& explanation, const Calendar& calendar, uint64_t size) {
  Json out;
  const Strings values = line_values(explanation.line, calendar);
  for (size_t i = 0; i < values.size(); ++i) out[line_columns()[i]] = values[i];
  out["as_of"] = size;
  out["not_charged_because"] = explanation.why_zero;
  out["rules"] = Json::array();
  out["inputs"] = Json::array();
  out["trace"] = to_json(explanation.tree);
  for (const trace::UsedRule& rule : explanation.rules) {
    out["rules"].push_back({{"version", rule.label},
                            {"effective", rule.effective.to_string()},
                            {"event", rule.event},
                            {"signer", rule.provenance.signer},
                            {"compromised", rule.provenance.compromised},
                            {"notes", to_json(rule.remarks)}});
  }
  for (const trace::UsedInput& input : explanation.inputs) out["inputs"].push_back(to_json(input));
  return out;
}

trace::UsedInput as_input(const audit::PairedRow& row, const Books& books) {
  return {row.place.event,
          row.statement->table_name(),
          row.code + ":" + row.subject,
          row.span.to_string(books.calendar()),
          row.place.row,
          false,
          RecordedRows(books.events(), *row.statement).provenance(row.place)};
}

Json to_json(const audit::Examined& examined, const Books& books) {
  const Strings values =
      difference_values(examined.difference.value_or(audit::Difference{examined.pairing}), books.calendar());
  Json out;
  for (size_t i = 0; i < values.size(); ++i) out[audit::difference_columns()[i]] = values[i];
  if (!examined.difference) out["cause"] = "";
  out["lines"] = examined.pairing.ours.lines;
  out["our_charges"] = examined.pairing.group->charges;
  out["our_subjects"] = examined.pairing.subjects;
  if (const std::optional<uint64_t> size = agreed_as_of(examined, books.events()))
    out["agreed_as_of"] = *size;
  out["rows"] = Json::array();
  for (const audit::PairedRow& row : examined.pairing.billed.rows) {
    Json entry = to_json(as_input(row, books));
    entry["statement"] = row.statement->id;
    entry["quantity"] = row.quantity ? row.quantity->to_string() : "";
    entry["rate"] = row.rate ? row.rate->to_string(2) : "";
    entry["amount"] = row.amount.to_string(2);
    out["rows"].push_back(std::move(entry));
  }
  return out;
}

void print_json(const std::vector<Explained>& all, bool is_list, const Calendar& calendar, uint64_t size,
                const billing::PastBooks* now) {
  Json list = Json::array();
  for (const Explained& one : all) {
    Json out = one.ours ? to_json(*one.ours, calendar, size) : Json::object();
    for (const trace::OutlineLine& line : one.text) out["summary"].push_back(line.margin + line.text);
    if (one.theirs != nullptr) out["statement"] = to_json(*one.theirs, now->books);
    list.push_back(std::move(out));
  }
  print((is_list || all.size() != 1 ? list : list[0]).dump(2, ' ', true, Json::error_handler_t::replace) +
        "\n");
}

void print_inputs(const std::vector<Explained>& all, const billing::PastBooks* now) {
  Listing listing(Format::csv,
                  {"event", "table", "key", "time", "file", "row", "signer", "compromised", "derivations"});
  std::set<uint64_t> listed;
  const auto add = [&](const trace::UsedInput& input) {
    const Provenance& from = input.provenance;
    if (listed.insert(input.event).second)
      listing.add({std::to_string(input.event), input.table, input.key, input.time, from.file,
                   std::to_string(input.row), from.signer, from.compromised ? "true" : "false",
                   join(from.derivations, "; ")});
  };
  for (const Explained& one : all) {
    for (size_t i = 0; one.theirs != nullptr && i < one.theirs->pairing.billed.rows.size(); ++i)
      add(as_input(one.theirs->pairing.billed.rows[i], now->books));
    if (one.ours) std::ranges::for_each(one.ours->inputs, add);
  }
  listing.finish();
}

void print_text(const std::vector<trace::OutlineLine>& lines) {
  constexpr size_t kNarrowest = 32;
  const size_t width = page_width();
  std::string text;
  for (const trace::OutlineLine& line : lines) {
    text += wrapped(printable(line.text), line.margin, line.hanging,
                    std::max(width, text_width(line.hanging) + kNarrowest)) +
            "\n";
  }
  print(text);
}

}  // namespace

void print_explained(const std::vector<Explained>& all, bool is_list, Format format, const Calendar& calendar,
                     uint64_t size, const billing::PastBooks* now) {
  if (format == Format::csv) print_inputs(all, now);
  if (format == Format::json) print_json(all, is_list, calendar, size, now);
  for (size_t i = 0; format == Format::table && i < all.size(); ++i) {
    const Explained& one = all[i];
    if (i > 0) say("");
    if (one.theirs != nullptr && (i == 0 || all[i - 1].theirs != one.theirs)) {
      print_examined(*one.theirs, *now);
      if (one.ours) say("");
    }
    print_text(one.text);
  }
}

}  // namespace tieout::cli
