#include "cli/explanation_output.h"

#include <nlohmann/json.hpp>
#include "cli/output/line_listing.h"
#include "replay/trace/outline.h"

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
          {"retraction", input.retraction}};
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
    Json node{{"kind", std::array{"value", "parameter", "input", "absence", "folded"}.at(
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

void print_json(const trace::Explanation& explanation, const Calendar& calendar, uint64_t size) {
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
  print(out.dump(2, ' ', true, Json::error_handler_t::replace) + "\n");
}

void print_inputs(const trace::Explanation& explanation) {
  Listing listing(Format::csv, {"event", "table", "key", "time", "file", "row", "signer", "compromised"});
  for (const trace::UsedInput& input : explanation.inputs) {
    const Provenance& from = input.provenance;
    listing.add({std::to_string(input.event), input.table, input.key, input.time, from.file,
                 std::to_string(input.row), from.signer, from.compromised ? "true" : "false"});
  }
  listing.finish();
}

void print_tree(const trace::Explanation& explanation, const Calendar& calendar, uint64_t size) {
  constexpr size_t kNarrowest = 32;
  const size_t width = terminal_width().value_or(SIZE_MAX - kNarrowest);
  std::string text;
  for (const trace::OutlineLine& line : outline(explanation, calendar, size)) {
    text += wrapped(printable(line.text), line.margin, line.hanging,
                    std::max(width, text_width(line.hanging) + kNarrowest)) +
            "\n";
  }
  print(text);
}

}  // namespace

void print_explanation(const trace::Explanation& explanation, Format format, const Calendar& calendar,
                       uint64_t size) {
  if (format == Format::table) print_tree(explanation, calendar, size);
  if (format == Format::csv) print_inputs(explanation);
  if (format == Format::json) print_json(explanation, calendar, size);
}

}  // namespace tieout::cli
