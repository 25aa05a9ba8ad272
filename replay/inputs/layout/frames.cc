#include "replay/inputs/layout/frames.h"

#include "replay/inputs/layout/table_choice.h"
#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/words.h"
#include "replay/inputs/text/zones.h"

#include <algorithm>
#include <set>

namespace tieout::inputs {
namespace {

struct FrameFields {
  Field start, end, time, market, location, id, type, lmp, energy, congestion, loss;

  explicit FrameFields(const Strings& header) {
    Strings names;
    std::ranges::transform(header, std::back_inserter(names), squashed);
    const auto first_of = [&](std::initializer_list<std::string_view> wanted) -> Field {
      for (const std::string_view name : wanted) {
        if (const auto found = std::ranges::find(names, name); found != names.end())
          return found - names.begin();
      }
      return std::nullopt;
    };
    start = first_of({"intervalstartutc", "intervalstart", "intervalstartlocal"});
    end = first_of({"intervalendutc", "intervalend", "intervalendlocal"});
    time = first_of({"time", "timeutc"});
    market = first_of({"market"});
    location = first_of({"location", "locationname", "locationid"});
    id = first_of({"locationid"});
    type = first_of({"locationtype"});
    lmp = first_of({"lmp"});
    energy = first_of({"energy"});
    congestion = first_of({"congestion"});
    loss = first_of({"loss"});
  }
  /// With a Market, its values decide.
  bool may_be_frame() const {
    return (start || end || time) && location && lmp &&
           (market || (energy && loss && congestion && (type || start)));
  }
};

enum class Iso : uint8_t { unknown, nyiso, pjm, not_nyiso, neither };

struct FrameContent {
  std::map<std::string, std::string> markets;  ///< as first written, by their squashed names
  Iso iso = Iso::unknown;
};

/// The two ISOs keep Eastern time, and their frames say so or are in UTC.
bool is_from_elsewhere(std::string_view stamp) {
  if (stamp.size() < 6 || stamp[stamp.size() - 6] != '-' || stamp.ends_with("-04:00")) return false;
  const auto time = parse_time(stamp);
  return time && time->offset &&
         (!stamp.ends_with("-05:00") || (!time->swappable && time->month > 4 && time->month < 10));
}

FrameContent content_of(const Document& document, const Layout& layout, const FrameFields& fields) {
  FrameContent content;
  std::set<Iso> signs;
  if (fields.id) signs.insert(Iso::not_nyiso);
  CsvReader reader(document.text, layout.delimiter, layout.body);
  for (Record record; reader.next(record) && content.markets.size() <= kMaxColumns;) {
    if (record.fields == layout.header || text_at(record, fields.lmp).empty()) continue;
    if (fields.market)
      content.markets.try_emplace(market_in_frame(text_at(record, fields.market)),
                                  text_at(record, fields.market));
    const std::string_view location = text_at(record, fields.location);
    if (location == "PJM-RTO") signs.insert(Iso::pjm);
    if (location != "PJM" && !location.empty() && zone_named(location) == location) signs.insert(Iso::nyiso);
    if (!contains({"", "zone", "generator"}, lower_case(text_at(record, fields.type))))
      signs.insert(Iso::not_nyiso);
    if (is_from_elsewhere(text_at(record, fields.start ? fields.start : fields.time)))
      signs.insert(Iso::neither);
  }
  const Strings words = words_of(document.file_name + " " + document.sheet);
  if (signs.empty() && contains(words, "nyiso")) signs.insert(Iso::nyiso);
  if (!signs.contains(Iso::nyiso) && contains(words, "pjm")) signs.insert(Iso::pjm);
  for (const Iso iso : {Iso::not_nyiso, Iso::nyiso, Iso::pjm, Iso::neither})
    content.iso = signs.contains(iso) ? iso : content.iso;
  return content;
}

struct FrameTable {
  std::string_view table;
  std::string_view market;
  Iso iso;
};
constexpr std::array<FrameTable, 4> kFrameTables{{{"da_prices", "dayaheadhourly", Iso::nyiso},
                                                  {"rt_hourly_prices", "realtimehourly", Iso::nyiso},
                                                  {"rt_prices", "realtime5min", Iso::nyiso},
                                                  {"pjm_prices", "realtimehourly", Iso::pjm}}};

FrameTable table_of_frame(const Document& document, Tables tables, const FrameContent& content,
                          std::string_view chosen) {
  std::vector<FrameTable> fitting;
  Remedies remedies;
  Strings names;
  for (const FrameTable& one : kFrameTables) {
    const bool is_of_iso =
        content.iso == Iso::unknown || one.iso == (content.iso == Iso::not_nyiso ? Iso::pjm : content.iso);
    if (!is_of_iso || (!content.markets.empty() && !content.markets.contains(std::string(one.market))))
      continue;
    fitting.push_back(one);
    remedies.push_back({"table=" + names.emplace_back(one.table)});
  }
  Strings markets;
  for (const auto& entry : content.markets) markets.push_back(in_quotes(entry.second));
  const std::string said =
      fmt::format("{}: it holds {}prices from gridstatus{}", document.shown,
                  std::array{"", "NYISO's ", "PJM's ", "PJM's or another ISO's ", "another time zone's "}.at(
                      static_cast<size_t>(content.iso)),
                  markets.empty() ? ", with no Market" : ", whose Market is " + join_first(markets, 4));
  if (fitting.empty()) {
    refuse(
        "{}. Nothing here is settled on those{}. Save DAY_AHEAD_HOURLY, REAL_TIME_5_MIN or REAL_TIME_HOURLY "
        "for NYISO, or REAL_TIME_HOURLY for PJM.",
        said, content.markets.contains("realtime15min") ? ", which are advisory" : "");
  }
  if (const auto found = std::ranges::find(fitting, chosen, &FrameTable::table); found != fitting.end())
    return *found;
  if (!chosen.empty()) ask(remedies, "{}. They belong in {}, not in {}.", said, join(names, " or "), chosen);
  const bool is_iso_known = content.iso == Iso::nyiso || content.iso == Iso::pjm;
  if (fitting.size() == 1 && is_iso_known) return fitting[0];
  for (const std::string& name : {document.sheet, document.file_name}) {
    const Table* named = table_mentioned(name, tables);
    const auto found = std::ranges::find(fitting, named == nullptr ? "" : named->name, &FrameTable::table);
    if (found != fitting.end() && content.markets.size() <= 1) return *found;
  }
  ask(remedies, "{}. {} Give --table {}.", said,
      !is_iso_known ? "Its locations do not show whose they are." : "One command reads one market of them.",
      join(names, " or --table "));
}

void lay_out_frame_time(const Document& document, const FrameFields& fields, Layout& layout) {
  TimeFields& time = layout.time;
  time.stamp = fields.start ? fields.start : fields.time ? fields.time : fields.end;
  if (time.stamp != fields.time) time.ending = time.stamp == fields.end;
  if (layout.table->grain == Grain::hour && fields.start) time.end = fields.end;
  if (layout.table->grain == Grain::interval) {
    // A frame's starts are only its ends less five minutes.
    if (fields.end) time.stamp = fields.end;
    if (!fields.end && !fields.start && !layout.options.has("hours"))
      ask(either("hours", {"beginning", "ending"}),
          "{}: its column Time holds intervals' starts or their ends, by the version of gridstatus. "
          "Give --hours beginning or --hours ending.",
          document.shown);
    const bool is_by_start = !fields.end && (fields.start || layout.options.get("hours") == "beginning");
    layout.feed = Feed::frame_intervals;
    layout.notation.ends_short_by = is_by_start ? kDispatchSeconds : 0;
    time.ending = false;
  }
  time.clock = clock_named(layout.heading(time.stamp));
}

}  // namespace

bool is_frame(const Strings& header) { return FrameFields(header).may_be_frame(); }

std::string market_in_frame(std::string_view text) {
  return squashed(text.substr(text.starts_with("Markets.") ? text.find('.') : 0));
}

bool lay_out_frame(const Document& document, Tables tables, const Headings& headings, Layout& layout) {
  const FrameFields fields(headings.kept());
  const std::string_view chosen = layout.options.get("table");
  // A table of the user's own can take what ours do not.
  if (!fields.may_be_frame() || (!chosen.empty() && market_of(chosen) == Market::unsaid)) return false;
  const FrameContent content = content_of(document, layout, fields);
  const auto is_frames = [](const auto& market) {
    return market.first.starts_with("dayaheadhourly") ||
           (market.first.starts_with("realtime") && (market.first.find("min") != std::string::npos ||
                                                     market.first.find("hourly") != std::string::npos));
  };
  // With no Market, nothing says that its intervals are NYISO's dispatches.
  if (fields.market ? std::ranges::none_of(content.markets, is_frames) : chosen == "rt_prices") return false;
  const FrameTable found = table_of_frame(document, tables, content, chosen);
  layout.table = &table_named(found.table, tables, document);

  const std::map<std::string, Field> theirs{{"location", fields.location},
                                            {"lbmp", fields.lmp},
                                            {"lmp", fields.lmp},
                                            {"losses", fields.loss},
                                            {"congestion", fields.congestion}};
  for (const Column& column : layout.table->columns) {
    const Field own = theirs.contains(column.name) ? theirs.at(column.name) : Field();
    if (!layout.columns.emplace_back(headings.mapped(column.name) ? headings.mapped(column.name) : own) &&
        !column.optional)
      refuse("{}, row {}: it has no column for {}. Save it again with that column, or give --constant.",
             document.shown, layout.header_row, column.name);
  }
  layout.market = fields.market;
  layout.only_market = found.market;
  layout.energy = fields.energy;
  if (fields.id != layout.columns[0]) layout.node_id = fields.id;
  const TimeFields own = headings.match(*layout.table).time;
  layout.time.date = own.date;
  layout.time.label = own.label;
  lay_out_frame_time(document, fields, layout);
  return true;
}

}  // namespace tieout::inputs
