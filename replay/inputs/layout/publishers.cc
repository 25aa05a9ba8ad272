#include "replay/inputs/layout/publishers.h"

#include <algorithm>

#include "replay/inputs/layout/frames.h"
#include "replay/inputs/layout/table_choice.h"

namespace tieout::inputs {
namespace {

/// Squashed headings, of which the first that is there counts. A * stands for any text at that end.
using Patterns = std::vector<std::string_view>;

struct Publisher {
  std::vector<Patterns> signature;
  /// Empty where the header does not say.
  std::string_view table = {};
  Feed feed = Feed::published;
  /// For our columns; also for "stamp", "stamp_utc", "zone label", "current" and "node".
  std::map<std::string_view, Patterns> fields = {};
  std::string_view refusal = {};
};

constexpr std::string_view kAdvisory =
    "RTC prices are advisory, and nothing is settled on them. Download the RTD report or the realtime file.";

/// The first whose signature fits counts.
const std::vector<Publisher>& publishers() {
  static const auto all = [] {
    const Patterns report{"rtdendtimestamp", "rtcendtimestamp", "easterndatehour"};
    const std::map<std::string_view, Patterns> report_fields{
        {"stamp", report},
        {"zone label", {"*timezone"}},
        {"location", {"zonename", "generatorname", "genname", "*ptid"}},
        {"lbmp", {"*lbmp"}},
        {"losses", {"*losses"}},
        {"congestion", {"*congestion"}}};
    const Patterns pjm_times{"datetimebeginningutc", "datetimebeginningept"};
    const Patterns nodes{"pnodename", "pnodeid"};
    const Publisher pjm{{pjm_times, nodes, {"totallmprt"}},
                        "pjm_prices",
                        Feed::published,
                        {{"stamp_utc", {pjm_times[0]}},
                         {"stamp", {pjm_times[1]}},
                         {"location", nodes},
                         {"node", {nodes[1]}},
                         {"lmp", {"totallmprt"}},
                         {"current", {"rowiscurrent"}}}};
    return std::vector<Publisher>{
        {.signature = {{"timestamp"}, {"ptid"}, {"load"}},
         .refusal =
             "NYISO's five-minute loads do not add up to its settled hourly ones. Download palIntegrated."},
        {{{"timestamp"}, {"name", "ptid"}, {"lbmpmwh*"}},
         "",
         Feed::published,
         {{"stamp", {"timestamp"}},
          {"zone label", {"timezone"}},
          {"location", {"name", "ptid"}},
          {"lbmp", {"lbmpmwh*"}},
          {"losses", {"marginalcostlosses*"}},
          {"congestion", {"marginalcostcongestion*"}}}},
        {.signature = {report, {"*lbmp"}, {"rtc*"}}, .refusal = kAdvisory},
        {{{report[0]}, {"*lbmp"}}, "rt_prices", Feed::nyiso_report, report_fields},
        {{report, {"*lbmp"}, {"dam*"}}, "da_prices", Feed::published, report_fields},
        {{report, {"*lbmp"}, {"twi*"}}, "rt_hourly_prices", Feed::published, report_fields},
        {.signature = {report, {"*lbmp"}},
         .refusal = "this report's market is not known. Download the DAM or the RTD report."},
        {{{"easterndatehour"}, {"twiactualload"}},
         "zone_loads",
         Feed::nyiso_loads,
         {{"stamp", report},
          {"zone label", {"*timezone"}},
          {"zone", {"zonename", "zoneptid"}},
          {"mwh", {"twiactualload"}}}},
        {.signature = {{"rtdendtimestamp"}, {"rtdactualload"}},
         .refusal = "NYISO's five-minute loads do not add up to its settled hourly ones. Download the report "
                    "of weighted integrated load."},
        {{{"integratedload"}},
         "zone_loads",
         Feed::nyiso_loads,
         {{"stamp", {"timestamp"}},
          {"zone label", {"timezone"}},
          {"zone", {"name", "ptid"}},
          {"mwh", {"integratedload"}}}},
        {{{"interfacename"}, {"flowmwh"}},
         "interface_flows",
         Feed::nyiso_flows,
         {{"stamp", {"timestamp"}},
          {"interface", {"interfacename"}},
          {"flow_mw", {"flowmwh"}},
          {"positive_limit_mw", {"positivelimit*"}},
          {"negative_limit_mw", {"negativelimit*"}}}},
        pjm,
        {.signature = {pjm_times, nodes, {"totallmpda"}},
         .refusal =
             "these are PJM's day-ahead prices, and pjm_prices holds real-time ones. Download rt_hrl_lmps."},
        {{pjm_times, nodes}, pjm.table, pjm.feed, pjm.fields},
        {{{"date", "observationdate"}, {"mprime", "value"}},
         "prime_rates",
         Feed::fred,
         {{"stamp", {"date", "observationdate"}}, {"percent", {"mprime", "value"}}}},
    };
  }();
  return all;
}

class Header {
 public:
  explicit Header(const Strings& fields) {
    std::ranges::transform(fields, std::back_inserter(names_), squashed);
  }

  std::vector<size_t> find(const Patterns& patterns) const {
    std::vector<size_t> found;
    for (auto pattern = patterns.begin(); pattern != patterns.end() && found.empty(); ++pattern) {
      for (size_t i = 0; i < names_.size(); ++i) {
        if (matches(names_[i], *pattern)) found.push_back(i);
      }
    }
    return found;
  }
  bool has(const Patterns& patterns) const { return !find(patterns).empty(); }

  const Publisher* publisher() const {
    const auto is_freds = [](const std::string& name) {
      return contains({"", "date", "observationdate", "value", "realtimestart", "realtimeend"}, name);
    };
    for (const Publisher& publisher : publishers()) {
      if (std::ranges::all_of(publisher.signature, [&](const Patterns& patterns) { return has(patterns); }) &&
          (publisher.feed != Feed::fred || has({"mprime"}) || std::ranges::all_of(names_, is_freds)))
        return &publisher;
    }
    return nullptr;
  }

 private:
  static bool matches(std::string_view name, std::string_view pattern) {
    if (pattern.starts_with('*')) return name.ends_with(pattern.substr(1));
    return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : name == pattern;
  }

  Strings names_;
};

struct PriceFile {
  std::string_view mark;
  std::string_view table;
  Feed feed;
};
constexpr std::array<PriceFile, 3> kPriceFiles{{{"damlbmp", "da_prices", Feed::published},
                                                {"rtlbmp", "rt_hourly_prices", Feed::nyiso_hourly},
                                                {"realtime", "rt_prices", Feed::nyiso_intervals}}};

PriceFile price_file(const Document& document, std::string_view table) {
  const std::string file = squashed(document.file_name);
  const std::string_view after_date =
      std::string_view(file).substr(std::min(file.find_first_not_of("0123456789"), file.size()));
  if (after_date.starts_with("rtc") || after_date.starts_with("hamlbmp"))
    refuse("{}: {}", document.shown, kAdvisory);
  std::vector<PriceFile> named;
  for (const std::string& name : {squashed(document.sheet), file}) {
    if (!named.empty()) break;
    std::ranges::copy_if(kPriceFiles, std::back_inserter(named), [&](const PriceFile& kind) {
      return name.find(kind.mark) != std::string::npos || name.starts_with(squashed(kind.table));
    });
  }
  const auto* const chosen = std::ranges::find(kPriceFiles, table, &PriceFile::table);
  if (named.size() != 1 && chosen == kPriceFiles.end()) {
    ask(either("table", {"da_prices", "rt_prices", "rt_hourly_prices"}),
        "{}: NYISO's three kinds of price file have the same columns, and this one's name does not say which "
        "it is. Give --table "
        "da_prices (damlbmp), --table rt_prices (realtime) or --table rt_hourly_prices (rtlbmp).",
        document.shown);
  }
  // --table overrules a word in a name that someone chose, but not NYISO's own name for the file.
  const bool is_nyiso_name =
      after_date.size() < file.size() &&
      std::ranges::any_of(
          kPriceFiles, [&](const PriceFile& kind) { return after_date.starts_with(kind.mark); });
  return named.size() == 1 && (is_nyiso_name || chosen == kPriceFiles.end()) ? named[0] : *chosen;
}

void take_fields(const Publisher& publisher, const Document& document, const Headings& headings,
                 Layout& layout) {
  const Header header(headings.kept());
  const auto field = [&](const std::string& name) -> Field {
    const std::vector<size_t> found =
        publisher.fields.contains(name) ? header.find(publisher.fields.at(name)) : std::vector<size_t>();
    if (!found.empty() && layout.is_constant(headings.mapped(name)))
      refuse("{}: it has a column for {}, and --constant gives that too. Load this file without it.",
             document.shown, name);
    if (found.size() > 1)
      refuse("{}: columns {} and {} can both be {}. Remove one, or leave it out with --ignore.",
             document.shown, found[0] + 1, found[1] + 1, name);
    return headings.mapped(name) || found.empty() ? headings.mapped(name) : found[0];
  };
  Strings missing;
  for (const Column& column : layout.table->columns) {
    if (!layout.columns.emplace_back(field(column.name)) && !column.optional) missing.push_back(column.name);
  }
  layout.time.clock = field("stamp_utc") ? "utc" : "";
  layout.time.stamp = field(layout.time.clock.empty() ? "stamp" : "stamp_utc");
  layout.time.label = field("zone label");
  layout.time.ending = false;
  layout.current = field("current");
  if (field("node") != layout.columns[0]) layout.node_id = field("node");
  if (!layout.time.stamp) missing.emplace_back("the time stamp");
  if (!missing.empty())
    refuse("{}, row {}: it has no column for {}. Download it again with that column.", document.shown,
           layout.header_row, join(missing));
}

}  // namespace

bool is_published(const Strings& header) { return Header(header).publisher() != nullptr || is_frame(header); }

bool lay_out_published(const Document& document, Tables tables, const Headings& headings, Layout& layout) {
  const Header header(headings.kept());
  const Publisher* publisher = header.publisher();
  if (publisher == nullptr) return lay_out_frame(document, tables, headings, layout);
  if (!publisher->refusal.empty()) refuse("{}: {}", document.shown, publisher->refusal);
  const std::string_view chosen = layout.options.get("table");
  const bool is_named_prime =
      squashed(document.file_name + document.sheet).find("prime") != std::string::npos;
  if (publisher->feed == Feed::fred && !header.has({"mprime"}) && chosen != publisher->table &&
      !(is_named_prime && chosen.empty()))
    return false;
  const PriceFile kind = publisher->table.empty() ? price_file(document, chosen)
                                                  : PriceFile{"", publisher->table, publisher->feed};
  if (!chosen.empty() && chosen != kind.table)
    ask({{fmt::format("table={}", kind.table)}},
        "{}: its name and header show that it belongs in {}, not in {}. Load it without --table.",
        document.shown, kind.table, chosen);
  layout.table = &table_named(kind.table, tables, document);
  layout.feed = kind.feed;
  take_fields(*publisher, document, headings, layout);
  return true;
}

void refuse_if_like_published(const Strings& fields, const Document& document) {
  const Header header(fields);
  if (!header.has({"timestamp"}) || !header.has({"ptid", "pointid"})) return;
  std::string_view kind = "price files";
  std::string_view column = "LBMP ($/MWHr)";
  if (header.has({"pointid"})) std::tie(kind, column) = std::pair("ExternalLimitsFlows", "Flow (MWH)");
  if (squashed(document.file_name).find("palintegrated") != std::string::npos ||
      (header.has({"timezone"}) && !header.has({"marginal*"})))
    std::tie(kind, column) = std::pair("palIntegrated", "Integrated Load");
  refuse(
      "{}: it looks like NYISO's {}, but has no column \"{}\". Download it again; or, if it is your own, "
      "give --table and --column.",
      document.shown, kind, column);
}

}  // namespace tieout::inputs
