#include "replay/trace/outline.h"

namespace tieout::trace {
namespace {

std::string citations(const std::vector<Remark>& remarks, const std::string& rule) {
  Strings tags;
  if (!rule.empty()) tags.push_back(rule);
  for (const Remark& remark : remarks) {
    if (remark.kind == lang::NoteSyntax::Kind::cite) tags.push_back(remark.text);
  }
  return tags.empty() ? "" : fmt::format("  [{}]", join(tags, "; "));
}

void add_readings(const std::vector<Remark>& remarks, const std::string& margin,
                  std::vector<OutlineLine>& lines) {
  for (const Remark& remark : remarks) {
    if (remark.kind != lang::NoteSyntax::Kind::cite)
      lines.push_back({margin, margin + "  ", fmt::format("{}: {}", remark.label(), remark.text)});
  }
}

void add(const Branch& branch, const std::string& margin, const std::string& below,
         std::vector<OutlineLine>& lines) {
  const std::string inner = below + (branch.children.empty() ? "  " : "│ ");
  std::string heading = branch.name;
  if (branch.kind == Branch::Kind::folded)
    heading = fmt::format("… {} (explain --format csv lists their inputs)", branch.name);
  if (!branch.value.empty()) heading += (branch.kind == Branch::Kind::input ? ": " : " = ") + branch.value;
  if (branch.kind == Branch::Kind::opening) heading += ", as the invoice signed it";
  if (branch.kind == Branch::Kind::input && !branch.details.empty())
    heading += ": " + join(branch.details, "; ");
  lines.push_back({margin, inner + "  ",
                   heading + citations(branch.remarks,
                                       branch.kind == Branch::Kind::parameter ? "parameter" : branch.rule)});
  for (const std::string* formula : {&branch.formula, &branch.filled}) {
    if (!formula->empty()) lines.push_back({inner, inner + "  ", "= " + *formula});
  }
  if (branch.input) {
    lines.push_back({inner, inner + "  ", branch.input->origin()});
  } else {
    for (const std::string& detail : branch.details) lines.push_back({inner + "  ", inner + "    ", detail});
  }
  add_readings(branch.remarks, inner, lines);
  for (const Branch& child : branch.children) {
    const bool last = &child == &branch.children.back();
    add(child, below + (last ? "└ " : "├ "), below + (last ? "  " : "│ "), lines);
  }
}

}  // namespace

std::vector<OutlineLine> opening_of(const Explanation& explanation, const Calendar& calendar) {
  const OwnedLine& line = explanation.line;
  const std::string terms =
      line.quantity && line.rate
          ? fmt::format(" for {} at {}", line.quantity_with_unit(), line.rate_with_unit())
          : "";
  return {{"", "  ", line.id.to_string(calendar)},
          {"", "  ",
           explanation.why_zero.empty()
               ? fmt::format("{} pays {} {}{}.", line.payer, line.payee, line.amount.pretty(), terms)
               : fmt::format("Not charged: {}.", explanation.why_zero)},
          {}};
}

std::string signature_of(const UsedRule& rule) {
  if (rule.event == 0) return "not signed";
  return fmt::format("event {}, signed by {}{}", rule.event, rule.provenance.signer,
                     rule.provenance.compromised ? "; KEY COMPROMISED" : "");
}

std::string count_of_inputs(const Explanation& explanation, uint64_t as_of) {
  const size_t suspect = explanation.compromised_inputs;
  return fmt::format("{}, as of {}.{}", count_of(explanation.input_count, "signed input"),
                     count_of(as_of, "event"),
                     suspect == 0 ? "" : fmt::format(" WARNING: {} signed by a compromised key.", suspect));
}

std::vector<OutlineLine> outline(const Explanation& explanation, const Calendar& calendar, uint64_t as_of) {
  std::vector<OutlineLine> lines = opening_of(explanation, calendar);
  for (const Branch& branch : explanation.tree) add(branch, "", "", lines);
  lines.emplace_back();
  for (const UsedRule& rule : explanation.rules) {
    lines.push_back({"", "  ",
                     fmt::format("{}, effective {}: {}{}", rule.label, rule.effective.to_string(),
                                 signature_of(rule), citations(rule.remarks, ""))});
    add_readings(rule.remarks, "  ", lines);
  }
  for (const std::string& opening : explanation.openings) lines.push_back({"", "  ", opening});
  lines.push_back({"", "  ", count_of_inputs(explanation, as_of)});
  return lines;
}

}  // namespace tieout::trace
