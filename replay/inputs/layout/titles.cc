#include "replay/inputs/layout/titles.h"

#include <algorithm>

#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/words.h"
#include "replay/inputs/text/zones.h"

namespace tieout::inputs {
namespace {

bool holds_values(const Record& record, const Layout& layout) {
  for (size_t i = 0; i < layout.columns.size(); ++i) {
    const Field field =
        layout.across && layout.across->column == i ? layout.across->headings[0].field : layout.columns[i];
    if (!layout.table->columns[i].optional && field < layout.header.size() && text_at(record, field).empty())
      return false;
  }
  return parse_time(text_at(record, layout.leading_time())).has_value() &&
         std::ranges::none_of(record.fields, [](const std::string& text) { return text.ends_with(':'); });
}

/// Of a heading that goes on in the row under it: "Hour", and then "Ending".
Edge edge_under_heading(const std::vector<Record>& first, const Layout& layout) {
  const std::string_view text =
      first.empty() ? "" : text_at(first[0], layout.time.joined ? layout.time.joined : layout.time.stamp);
  return std::ranges::any_of(text, is_digit) ? Edge::unsaid : edge_named(text);
}

}  // namespace

void read_titles(const Document& document, const std::vector<Record>& titles,
                 const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics) {
  TimeFields& time = layout.time;
  if (layout.feed == Feed::own && is_hourly(layout.table->grain) && !time.ending &&
      edge_under_heading(first, layout) == Edge::end)
    time.ending = true;
  const ReadContext context{document, layout, diagnostics};
  for (const Record& title : titles) {
    if (holds_values(title, layout))
      refuse(
          "{}, row {}: it holds values, and stands above the header in row {}. Move the header to the top.",
          document.shown, title.row, layout.header_row);
    if (!layout.is_users() || !is_hourly(layout.table->grain)) continue;
    const std::string text = join(title.fields, " ");
    if (const std::string clock = clock_in_title(text);
        !clock.empty() && time.clock.empty() && !layout.options.has("timezone")) {
      time.clock = clock;
      if (time.clock != "et")
        context.notice("title clock",
                       fmt::format("its times were read as {}, as row {} says", in_quotes(clock), title.row));
    }
    const Edge edge = time.end || layout.feed != Feed::own || layout.options.has("hours")
                          ? Edge::unsaid
                          : edge_in_title(text);
    if (edge == Edge::unsaid) continue;
    const Edge headed = time.ending == true ? Edge::end
                        : time.ending == false || edge_named(layout.heading(time.stamp)) == Edge::start
                            ? Edge::start
                            : edge;
    if (headed != edge)
      ask(either("hours", {headed == Edge::end ? "ending" : "beginning"}),
          "{}, row {}: it names hours by their {}, and the column {} by their {}. If the column is right, "
          "give --hours {}.",
          document.shown, title.row, edge == Edge::end ? "ends" : "beginnings",
          in_quotes(layout.heading(time.stamp)), edge == Edge::end ? "beginnings" : "ends",
          headed == Edge::end ? "ending" : "beginning");
    time.ending = edge == Edge::end;
  }
  if (is_hourly(layout.table->grain) && !WrittenTime().take_zone(time.clock))
    refuse("{}, row {}: its times are headed as {}. Convert them to Eastern time or UTC.", document.shown,
           layout.header_row, in_quotes(time.clock));
  if (titles.empty()) return;
  context.notice("title",
                 fmt::format("what stands above the header in row {} was not read as rows, starting with {}",
                             layout.header_row,
                             in_quotes(*std::ranges::find_if_not(titles[0].fields, &std::string::empty))));
}

void check_market(const Document& document, const std::vector<Record>& titles,
                  const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics) {
  const Table& table = *layout.table;
  const Market ours = market_of(table.name);
  if (ours == Market::unsaid) return;
  for (const Record& record :
       layout.is_table_guessed&& table.name == "pjm_prices" ? first : std::vector<Record>()) {
    const std::string_view location = text_at(record, layout.columns[0]);
    if (location != "PJM" && !location.empty() && zone_named(location) == location)
      refuse(
          "{}, row {}: its columns fit pjm_prices, and {} is a zone of NYISO's. Say which prices they are "
          "with --table.",
          document.shown, record.row, location);
  }
  const auto objection = [&](const std::string& text, uint32_t row) {
    const Market theirs = market_named(text);
    return theirs == Market::unsaid || theirs == ours
               ? ""
               : fmt::format("{}, row {}: {} names {} prices, and {} holds {} ones", document.shown, row,
                             in_quotes(trim(text)), describe(theirs), table.name, describe(ours));
  };
  if (const std::string text =
          objection(layout.heading(layout.columns[table.key_count()]), layout.header_row);
      !text.empty())
    refuse("{}. Choose another table or another column.", text);
  for (const Record& title : titles) {
    const std::string text = objection(join(title.fields, " "), title.row);
    if (text.empty()) continue;
    if (!layout.options.has("table")) refuse("{}. Say which they are with --table.", text);
    diagnostics.notice("market", "warning: " + text);
  }
  for (const size_t field : std::vector(layout.unread)) {
    const std::string name =
        squashed(layout.header[field].substr(0, layout.header[field].find_first_of("([")));
    if (contains({"market", "markettype", "marketrun", "marketrunid"}, name)) layout.market = field;
    if (contains({"energy", "energycomponent", "energyprice", "marginalcostenergy", "marginalcostofenergy",
                  "systemenergyprice"},
                 name))
      layout.energy = field;
    if (layout.market == field) std::erase(layout.unread, field);
  }
}

void check_time_remark(const Record& remark, const ReadContext& context) {
  const Layout& layout = context.layout;
  if (!is_hourly(layout.table->grain)) return;
  const std::string text = join(remark.fields, " ");
  if (edge_in_title(text) == Edge::end && !layout.notation.stamps_are_ends && !layout.time.end &&
      !layout.options.has("hours"))
    context.problem(remark.row, 0,
                    "this remark says that hours are named by their ends. Give --hours ending, or --hours "
                    "beginning if it is wrong.",
                    either("hours", {"ending", "beginning"}));
  const std::string clock = clock_in_title(text);
  if (!contains({"", "et", "est", layout.time.clock}, clock) && layout.notation.has_clockless_times &&
      !layout.options.has("timezone"))
    context.problem(remark.row, 0,
                    fmt::format("this remark says that times are in {}. Give --timezone.", in_quotes(clock)),
                    either("timezone", {"utc", "est", "eastern"}));
}

}  // namespace tieout::inputs
