#include "replay/inputs/publishers.h"

#include <algorithm>

namespace tieout::inputs {
namespace {

/// A * stands for any text at that end.
bool matches(std::string_view name, std::string_view pattern) {
  if (pattern.starts_with('*')) return name.ends_with(pattern.substr(1));
  return pattern.ends_with('*') ? name.starts_with(pattern.substr(0, pattern.size() - 1)) : name == pattern;
}

[[noreturn]] void refuse_advisory(const Document& document) {
  refuse(
      "{}: RTC prices are advisory, and nothing is settled on them. Download the RTD report or the "
      "realtime file.",
      document.shown);
}

class Header {
 public:
  explicit Header(const Strings& fields, std::string shown = "") : shown_(std::move(shown)) {
    for (const std::string& field : fields) names_.push_back(squashed(field));
  }

  /// The fields that match the first of the patterns that any does.
  std::vector<size_t> find(std::initializer_list<std::string_view> patterns) const {
    std::vector<size_t> found;
    for (const std::string_view pattern : patterns) {
      for (size_t i = 0; i < names_.size(); ++i) {
        if (matches(names_[i], pattern)) found.push_back(i);
      }
      if (!found.empty()) break;
    }
    return found;
  }
  bool has(std::initializer_list<std::string_view> patterns) const { return !find(patterns).empty(); }
  void map(Publication& publication, const std::string& ours,
           std::initializer_list<std::string_view> patterns) const {
    const std::vector<size_t> found = find(patterns);
    if (found.size() > 1) {
      refuse("{}: columns {} and {} can both be {}. Remove one, or leave it out with --ignore.", shown_,
             found[0] + 1, found[1] + 1, ours);
    }
    if (!found.empty()) publication.fields[ours] = found[0];
  }

  bool is_price_file() const { return has({"timestamp"}) && has({"name", "ptid"}) && has({"lbmpmwh*"}); }
  bool is_report() const {
    return has({"rtdendtimestamp", "rtcendtimestamp", "easterndatehour"}) && has({"*lbmp"});
  }
  bool is_load() const { return has({"integratedload"}); }
  bool is_sampled_load() const { return has({"timestamp"}) && has({"ptid"}) && has({"load"}); }
  bool is_flows() const { return has({"interfacename"}) && has({"flowmwh"}); }
  bool is_pjm() const {
    return has({"datetimebeginningutc", "datetimebeginningept"}) && has({"pnodename", "pnodeid"});
  }
  bool is_fred() const {
    return has({"date", "observationdate"}) && (has({"mprime"}) || (has({"value"}) && only_fred_columns()));
  }

 private:
  bool only_fred_columns() const {
    return std::ranges::all_of(names_, [](const std::string& name) {
      return contains({"", "date", "observationdate", "value", "realtimestart", "realtimeend"}, name);
    });
  }

  std::string shown_;
  Strings names_;
};

Publication price_file(const Header& header, const Document& document, std::string_view table) {
  const std::array<Publication, 3> kinds{{{Feed::nyiso_day_ahead, "da_prices", {}},
                                          {Feed::nyiso_hourly, "rt_hourly_prices", {}},
                                          {Feed::nyiso_intervals, "rt_prices", {}}}};
  const std::array<std::string_view, 3> marks{"damlbmp", "rtlbmp", "realtime"};
  const std::string file = squashed(document.file_name);
  const std::string_view after_date =
      std::string_view(file).substr(std::min(file.find_first_not_of("0123456789"), file.size()));
  if (after_date.starts_with("rtc") || after_date.starts_with("hamlbmp")) refuse_advisory(document);
  std::vector<Publication> named;
  for (const std::string& name : {squashed(document.sheet), file}) {
    if (!named.empty()) break;
    for (size_t i = 0; i < kinds.size(); ++i) {
      if (name.find(marks[i]) != std::string::npos || name.starts_with(squashed(kinds[i].table)))
        named.push_back(kinds[i]);
    }
  }
  const auto chosen = std::ranges::find(kinds, table, &Publication::table);
  if (named.size() != 1 && chosen == kinds.end()) {
    refuse(
        "{}: NYISO's three kinds of price file have the same columns, and this one's name does not say which "
        "it is. Give --table da_prices (damlbmp), --table rt_prices (realtime) or --table rt_hourly_prices "
        "(rtlbmp).",
        document.shown);
  }
  // --table overrules a word in a name that someone chose, but not NYISO's own name for the file.
  const bool is_nyiso_name =
      after_date.size() < file.size() &&
      std::ranges::any_of(marks, [&](std::string_view mark) { return after_date.starts_with(mark); });
  Publication found = named.size() == 1 && (is_nyiso_name || chosen == kinds.end()) ? named[0] : *chosen;
  header.map(found, "stamp", {"timestamp"});
  header.map(found, "zone label", {"timezone"});
  header.map(found, "location", {"name", "ptid"});
  header.map(found, "lbmp", {"lbmpmwh*"});
  header.map(found, "losses", {"marginalcostlosses*"});
  header.map(found, "congestion", {"marginalcostcongestion*"});
  return found;
}

Publication report(const Header& header, const Document& document) {
  if (header.has({"rtc*"})) refuse_advisory(document);
  Publication found{Feed::nyiso_report, "rt_prices", {}};
  if (!header.has({"rtdendtimestamp"})) {
    found = {Feed::nyiso_day_ahead, header.has({"dam*"}) ? "da_prices" : "rt_hourly_prices", {}};
    if (!header.has({"dam*", "twi*"}))
      refuse("{}: this report's market is not known. Download the DAM or the RTD report.", document.shown);
  }
  header.map(found, "stamp", {"rtdendtimestamp", "easterndatehour"});
  header.map(found, "zone label", {"*timezone"});
  header.map(found, "location", {"zonename", "generatorname", "genname", "*ptid"});
  header.map(found, "lbmp", {"*lbmp"});
  header.map(found, "losses", {"*losses"});
  header.map(found, "congestion", {"*congestion"});
  return found;
}

Publication loads(const Header& header) {
  Publication found{Feed::nyiso_loads, "zone_loads", {}};
  header.map(found, "stamp", {"timestamp"});
  header.map(found, "zone label", {"timezone"});
  header.map(found, "zone", {"name", "ptid"});
  header.map(found, "mwh", {"integratedload"});
  return found;
}

Publication flows(const Header& header) {
  Publication found{Feed::nyiso_flows, "interface_flows", {}};
  header.map(found, "stamp", {"timestamp"});
  header.map(found, "interface", {"interfacename"});
  header.map(found, "flow_mw", {"flowmwh"});
  header.map(found, "positive_limit_mw", {"positivelimit*"});
  header.map(found, "negative_limit_mw", {"negativelimit*"});
  return found;
}

Publication pjm(const Header& header, const Document& document) {
  if (header.has({"totallmpda"}) && !header.has({"totallmprt"})) {
    refuse("{}: these are PJM's day-ahead prices, and pjm_prices holds real-time ones. Download rt_hrl_lmps.",
           document.shown);
  }
  Publication found{Feed::pjm, "pjm_prices", {}};
  header.map(found, "stamp_utc", {"datetimebeginningutc"});
  if (found.fields.empty()) header.map(found, "stamp", {"datetimebeginningept"});
  header.map(found, "location", {"pnodename", "pnodeid"});
  header.map(found, "lmp", {"totallmprt"});
  header.map(found, "current", {"rowiscurrent"});
  return found;
}

std::optional<Publication> fred(const Header& header, const Document& document, std::string_view table) {
  const bool named = squashed(document.file_name + document.sheet).find("prime") != std::string::npos;
  if (!header.has({"mprime"}) && table != "prime_rates" && !(named && table.empty())) return std::nullopt;
  Publication found{Feed::fred, "prime_rates", {}};
  header.map(found, "stamp", {"date", "observationdate"});
  header.map(found, "percent", {"mprime", "value"});
  return found;
}

}  // namespace

std::string squashed(std::string_view name) {
  std::string kept = lower_case(name);
  std::erase_if(kept, [](char c) { return !is_letter(c) && !is_digit(c); });
  return kept;
}

bool is_published(const Strings& fields) {
  const Header header(fields);
  return header.is_price_file() || header.is_report() || header.is_load() || header.is_sampled_load() ||
         header.is_flows() || header.is_pjm() || header.is_fred();
}

std::optional<Publication> recognise(const Strings& fields, const Document& document,
                                     std::string_view table) {
  const Header header(fields, document.shown);
  if (header.is_sampled_load()) {
    refuse("{}: NYISO's five-minute loads do not add up to its settled hourly ones. Download palIntegrated.",
           document.shown);
  }
  std::optional<Publication> found;
  if (header.is_price_file())
    found = price_file(header, document, table);
  else if (header.is_report())
    found = report(header, document);
  else if (header.is_load())
    found = loads(header);
  else if (header.is_flows())
    found = flows(header);
  else if (header.is_pjm())
    found = pjm(header, document);
  else if (header.is_fred())
    found = fred(header, document, table);
  if (found && !table.empty() && table != found->table) {
    refuse("{}: its name and header show that it belongs in {}, not in {}. Load it without --table.",
           document.shown, found->table, table);
  }
  return found;
}

}  // namespace tieout::inputs
