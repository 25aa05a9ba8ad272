#include "replay/inputs/layout/decimal_mark_detector.h"

namespace tieout::inputs {

void DecimalMarkDetector::see(const Record& record, Field across) {
  const Layout& layout = context_.layout;
  for (size_t i = 0; i < layout.columns.size() && !places_.contains(MarkEvidence::point); ++i) {
    const Field field = layout.columns[i];
    if (layout.table->columns[i].kind != ColumnKind::number || layout.is_constant(field)) continue;
    const std::string_view text = text_at(record, field);
    const MarkEvidence evidence =
        mark_evidence(split_unit(layout.table->is_statement() ? split_side(text).number : text).first);
    if (evidence != MarkEvidence::none && !places_.contains(evidence))
      places_[evidence] =
          fmt::format("{}: {}", context_.place(record.row, field >= layout.header.size() ? across : field),
                      in_quotes(text));
  }
}

void DecimalMarkDetector::conclude(bool has_dotted_dates, Layout& layout) const {
  if (!layout.options.has("decimal") &&
      (places_.contains(MarkEvidence::point) || places_.contains(MarkEvidence::comma)))
    layout.note(places_.contains(MarkEvidence::point) ? "decimal=point" : "decimal=comma");
  layout.notation.mark = layout.options.get("decimal") == "comma" ? DecimalMark::comma : DecimalMark::point;
  if (layout.options.has("decimal")) return;
  auto open = places_.find(MarkEvidence::lone_comma);
  const bool looks_european = layout.delimiter == ';' || (has_dotted_dates && layout.delimiter != ',');
  if (open == places_.end() && looks_european) open = places_.find(MarkEvidence::lone_point);
  if (open == places_.end()) return;
  ask(either("decimal", {"point", "comma"}),
      "{} can be read as thousands or as decimals, and no other number shows which. Give --decimal point or "
      "--decimal comma.",
      open->second);
}

}  // namespace tieout::inputs
