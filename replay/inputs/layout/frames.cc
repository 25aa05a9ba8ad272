#include "replay/inputs/layout/frames.h"

#include "replay/inputs/layout/table_choice.h"
#include "replay/inputs/text/words.h"
#include "replay/inputs/text/zones.h"

namespace tieout::inputs {
namespace {

struct FrameFields {
  Field start, end, time, market, location, type, lmp, energy, congestion, loss;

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
    type = first_of({"locationtype"});
    lmp = first_of({"lmp"});
    energy = first_of({"energy"});
    congestion = first_of({"congestion"});
    loss = first_of({"loss"});
  }
  bool is_frame() const {
    return (start || end || time) && location && lmp && (type || (loss && congestion && (market || start)));
  }
};

enum class Iso : uint8_t { unknown, nyiso, pjm };

struct FrameContent {
  std::map<std::string, std::string> markets;  ///< as first written, by their squashed names
  Iso iso = Iso::unknown;
};

FrameContent content_of(const Document& document, const Layout& layout, const FrameFields& fields) {
  FrameContent content;
  CsvReader reader(document.text, layout.delimiter, layout.body);
  for (Record record; reader.next(record) && content.markets.size() <= kMaxColumns;) {
    if (record.fields == layout.header || text_at(record, fields.lmp).empty()) continue;
    if (fields.market)
      content.markets.try_emplace(squashed(text_at(record, fields.market)), text_at(record, fields.market));
    const std::string_view location = text_at(record, fields.location);
    if (location == "PJM-RTO") content.iso = Iso::pjm;
    if (content.iso == Iso::unknown && location != "PJM" && !location.empty() &&
        zone_named(location) == location)
      content.iso = Iso::nyiso;
  }
  const Strings words = words_of(document.file_name + " " + document.sheet);
  if (content.iso == Iso::unknown && contains(words, "nyiso") != contains(words, "pjm"))
    content.iso = contains(words, "pjm") ? Iso::pjm : Iso::nyiso;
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
    if ((content.iso != Iso::unknown && content.iso != one.iso) ||
        (!content.markets.empty() && !content.markets.contains(std::string(one.market))))
      continue;
    fitting.push_back(one);
    remedies.push_back({"table=" + names.emplace_back(one.table)});
  }
  Strings markets;
  for (const auto& entry : content.markets) markets.push_back(in_quotes(entry.second));
  const std::string said =
      fmt::format("{}: it holds {}prices from gridstatus{}", document.shown,
                  content.iso == Iso::unknown ? ""
                  : content.iso == Iso::pjm   ? "PJM's "
                                              : "NYISO's ",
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
  if (fitting.size() == 1 && content.iso != Iso::unknown) return fitting[0];
  for (const std::string& name : {document.sheet, document.file_name}) {
    const Table* named = table_mentioned(name, tables);
    const auto found = std::ranges::find(fitting, named == nullptr ? "" : named->name, &FrameTable::table);
    if (found != fitting.end() && content.markets.size() <= 1) return *found;
  }
  ask(remedies, "{}. {} Give --table {}.", said,
      content.iso == Iso::unknown ? "Its locations do not show whether they are NYISO's."
                                  : "One command reads one market of them.",
      join(names, " or --table "));
}

void lay_out_frame_time(const Document& document, const FrameFields& fields, Layout& layout) {
  TimeFields& time = layout.time;
  time.stamp = fields.start ? fields.start : fields.time ? fields.time : fields.end;
  time.ending = time.stamp == fields.end;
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

bool is_frame(const Strings& header) { return FrameFields(header).is_frame(); }

bool lay_out_frame(const Document& document, Tables tables, const Headings& headings, Layout& layout) {
  const FrameFields fields(headings.kept());
  const std::string_view chosen = layout.options.get("table");
  // A table of the user's own can take what ours do not.
  if (!fields.is_frame() || (!chosen.empty() && market_of(chosen) == Market::unsaid)) return false;
  const FrameContent content = content_of(document, layout, fields);
  const FrameTable found = table_of_frame(document, tables, content, chosen);
  layout.table = &table_named(found.table, tables, document);
  layout.feed = Feed::published;
  const std::map<std::string, Field> theirs{{"location", fields.location},
                                            {"lbmp", fields.lmp},
                                            {"lmp", fields.lmp},
                                            {"losses", fields.loss},
                                            {"congestion", fields.congestion}};
  for (const Column& column : layout.table->columns) {
    const Field own = theirs.contains(column.name) ? theirs.at(column.name) : Field();
    if (!layout.columns.emplace_back(headings.mapped(column.name) ? headings.mapped(column.name) : own) &&
        !column.optional)
      refuse("{}, row {}: it has no column for {}. Save it again with that column.", document.shown,
             layout.header_row, column.name);
  }
  layout.market = fields.market;
  layout.only_market = found.market;
  layout.energy = fields.energy;
  lay_out_frame_time(document, fields, layout);
  return true;
}

}  // namespace tieout::inputs
