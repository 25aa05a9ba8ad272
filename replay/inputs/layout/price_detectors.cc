#include "replay/inputs/layout/price_detectors.h"

#include <algorithm>

#include "replay/inputs/text/words.h"

namespace tieout::inputs {

CongestionDetector::CongestionDetector(const ReadContext& context)
    : context_(context), is_frame_(!context.layout.only_market.empty()) {
  const Layout& layout = context.layout;
  const std::array<std::string_view, 3> names{"lbmp", "losses", "congestion"};
  for (size_t i = 0; i < names.size() && market_of(layout.table->name) != Market::unsaid &&
                     (is_frame_ || layout.feed == Feed::own);
       ++i) {
    if (const auto column = layout.table->find(names[i])) fields_[i] = layout.columns[*column];
  }
}

void CongestionDetector::see(const Record& record) {
  if (!fields_[2] || (!context_.layout.energy && (!is_frame_ || rows_[0].congested != 0))) return;
  const bool has_comma = std::ranges::any_of(
      fields_, [&](Field field) { return text_at(record, field).find(',') != std::string_view::npos; });
  see(record, DecimalMark::point, rows_[0]);
  if (has_comma || context_.layout.delimiter != ',') see(record, DecimalMark::comma, rows_[1]);
}

void CongestionDetector::see(const Record& record, DecimalMark mark, Rows& rows) const {
  const auto number = [&](Field field) { return try_number(text_at(record, field), mark); };
  const auto note = [&](uint32_t& first) { first = first == 0 ? record.row : first; };
  const std::optional<Decimal> congestion = number(fields_[2]);
  if (!congestion || congestion->is_zero() || !number(fields_[0])) return;
  note(rows.congested);
  const std::array parts{number(fields_[0]), number(fields_[1]), number(context_.layout.energy)};
  if (!parts[0] || !parts[1] || !parts[2]) return;
  const Decimal rest = *parts[0] - *parts[1] - *parts[2];
  // Each of the four may have been rounded to the cent.
  const Decimal slack(2, 2);
  const Decimal if_added = (rest - *congestion).abs();
  const Decimal if_subtracted = (rest + *congestion).abs();
  if (std::min(if_added, if_subtracted) > slack) {
    note(rows.neither);
  } else if (std::max(if_added, if_subtracted) > slack || std::min(if_added, if_subtracted).is_zero()) {
    note(if_added < if_subtracted ? rows.added : rows.subtracted);
  }
}

void CongestionDetector::conclude(Layout& layout) const {
  if (!fields_[2]) return;
  const Rows& rows = rows_[layout.notation.mark == DecimalMark::comma ? 1 : 0];
  const std::string_view option = layout.options.get("congestion");
  const auto place = [&](uint32_t row) { return context_.place(row, fields_[2]); };
  if (is_frame_ && rows.neither != 0)
    refuse(
        "{}: LMP is not Energy and Loss with this added or subtracted. Save the prices again; or give "
        "--ignore {} and --congestion.",
        place(rows.neither), layout.heading(layout.energy));
  // In the user's own file, a column that does not add up is something else.
  const uint32_t added = rows.neither == 0 ? rows.added : 0;
  const uint32_t subtracted = rows.neither == 0 ? rows.subtracted : 0;
  if (added != 0 && subtracted != 0)
    refuse(
        "{}: by the column {}, congestion is added to the price in row {} and subtracted in row {}. Load the "
        "two parts as two files.",
        place(std::max(added, subtracted)), layout.heading(layout.energy), added, subtracted);
  if (const uint32_t against = option == "added"        ? subtracted
                               : option == "subtracted" ? added
                                                        : 0;
      against != 0)
    refuse("{}: by the column {}, it is not {}. Leave out --congestion.", place(against),
           layout.heading(layout.energy), option);
  if (is_frame_ && option.empty() && added == 0 && subtracted == 0 && rows.congested != 0)
    ask(either("congestion", {"added", "subtracted"}),
        "{}: gridstatus adds congestion to the price since June 2024, and subtracted it before. No column "
        "Energy "
        "shows which this is. Give --congestion added or --congestion subtracted.",
        place(rows.congested));
  layout.notation.adds_congestion = added != 0 || option == "added";
  if (!layout.notation.adds_congestion) return;
  context_.notice(
      "congestion",
      "its congestion is added to the price, so its sign was turned to NYISO's, which is subtracted");
  layout.note("congestion=added");
}

void SharedNameDetector::see(const Record& record) {
  if (!layout_.node_id || found_) return;
  const std::string_view name = text_at(record, layout_.columns[0]);
  const std::string_view id = text_at(record, layout_.node_id);
  const auto known = ids_.find(name);
  found_ = known != ids_.end() && known->second != id;
  if (known == ids_.end()) ids_.emplace(name, id);
}

}  // namespace tieout::inputs
