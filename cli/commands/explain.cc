#include <nlohmann/json.hpp>
#include "cli/context.h"
#include "cli/key_files.h"
#include "replay/evidence/bundle.h"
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
  const OwnedLine& line = explanation.line;
  Json out{{"line", line.id.to_string(calendar)},
           {"start", calendar.format(line.id.start)},
           {"charge", line.id.charge},
           {"subject", line.id.subject},
           {"payer", line.payer},
           {"payee", line.payee},
           {"quantity", line.quantity ? line.quantity->to_string() : ""},
           {"rate", line.rate ? line.rate->to_string(2) : ""},
           {"amount", line.amount.to_string()},
           {"as_of", size},
           {"not_charged_because", explanation.why_zero},
           {"rules", Json::array()},
           {"inputs", Json::array()},
           {"trace", to_json(explanation.tree)}};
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

void show(const Args& args, const Books& books, const LineId& id, uint64_t size) {
  trace::Tracer tracer(books);
  const trace::Explanation explanation = explain(tracer.trace(id), tracer, args.has("--full"));
  if (format_of(args) == Format::csv) {
    print_inputs(explanation);
  } else {
    (format_of(args) == Format::json ? print_json : print_tree)(explanation, books.calendar(), size);
  }
}

void explain_in_bundle(const Args& args) {
  for (const char* option : {"--set", "--draft", "--as-of", "--invoice"}) {
    if (args.has(option)) refuse("a bundle holds only what its lines used, so it takes no {}.", option);
  }
  const evidence::CheckedBundle bundle(read_file(args.get("--bundle"), evidence::kMaxBundleBytes));
  const Calendar& calendar = bundle.books().calendar();
  if (args.has("--trust")) {
    bundle.events().authority().check_trust(read_public_key(args.get("--trust")), bundle.events().commits());
  } else {
    notice("the bundle was checked only against its own keys. Give --trust ROOT.pub to check whose it is.");
  }
  const LineId id = LineId::parse(args.get("LINE"), calendar);
  if (std::ranges::count(bundle.lines(), id, &OwnedLine::id) == 0)
    refuse("the bundle does not hold that line. `tieout verify {}` lists its lines.", args.get("--bundle"));
  show(args, bundle.books(), id, bundle.as_of());
}

Exit run(const Args& args) {
  if (args.has("--bundle")) {
    explain_in_bundle(args);
    return Exit::done;
  }
  const OpenBooks open(args);
  const LineId id = LineId::parse(args.get("LINE"), open.calendar());
  if (args.has("--invoice")) require_covered(open, id);
  show(args, open.books(), id, open.size());
  return Exit::done;
}

}  // namespace

Command explain_command() {
  return {"explain", "Trace a line through its formulas to each input's file, row and signer",
          "explain uts_pjm/Branchburg-Ramapo/2010-11-01T14:00-04:00",
          OptionList{{"LINE", "", "CHARGE/SUBJECT/START, as replay prints it", Option::required},
                     as_of_option(),
                     {"--invoice", "ID", "As it stood on this invoice"},
                     {"--bundle", "FILE", "From a bundle, with no ledger"},
                     {"--trust", "FILE.pub", "The root key that the bundle must come from"},
                     {"--full", "", "Unfold long sums and carried values"}} +
              what_if_options(),
          run};
}

}  // namespace tieout::cli
