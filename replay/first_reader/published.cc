#include "replay/first_reader/header.h"

namespace tieout::first_reader {
namespace {

/// Patterns have | between them, and a * stands for any text at that end.
class Patterns {
 public:
  explicit Patterns(const Strings& header) {
    for (const std::string& name : header) names_.push_back(folded(name));
  }

  /// The fields that match the first pattern that any does.
  std::vector<size_t> find(std::string_view patterns) const {
    std::vector<size_t> found;
    for (const std::string_view pattern : split(patterns, '|')) {
      for (size_t i = 0; i < names_.size(); ++i) {
        if (names_[i] == pattern || (pattern.starts_with('*') && names_[i].ends_with(pattern.substr(1))) ||
            (pattern.ends_with('*') && names_[i].starts_with(pattern.substr(0, pattern.size() - 1))))
          found.push_back(i);
      }
      if (!found.empty()) break;
    }
    return found;
  }
  /// With spaces between the lists, each of which must match.
  bool has(std::string_view lists) const {
    return std::ranges::none_of(split(lists, ' '),
                                [&](std::string_view patterns) { return find(patterns).empty(); });
  }
  /// Each of `lists` is OURS=PATTERNS.
  Published map(Published found, std::string_view lists) const {
    for (const std::string_view list : split(lists, ' ')) {
      const std::vector<size_t> fields = find(list.substr(list.find('=') + 1));
      require(fields.size() <= 1);
      if (!fields.empty()) found.fields[std::string(list.substr(0, list.find('=')))] = fields[0];
    }
    return found;
  }
  bool is_fred() const {
    const auto is_freds = [](const std::string& name) {
      return contains({"", "date", "observationdate", "value", "realtimestart", "realtimeend"}, name);
    };
    return has("date|observationdate") &&
           (has("mprime") || (has("value") && std::ranges::all_of(names_, is_freds)));
  }

 private:
  Strings names_;
};

constexpr std::string_view kPrices = "timestamp name|ptid lbmpmwh*";
constexpr std::string_view kReport = "rtdendtimestamp|rtcendtimestamp|easterndatehour *lbmp";
constexpr std::string_view kLoads = "integratedload";
constexpr std::string_view kSampledLoads = "timestamp ptid load";
constexpr std::string_view kFlows = "interfacename flowmwh";
constexpr std::string_view kPjm = "datetimebeginningutc|datetimebeginningept pnodename|pnodeid";

Published kind_of_prices(const Document& document) {
  const std::array<std::pair<std::string_view, Published>, 3> kinds{
      {{"damlbmp", {Feed::day_ahead, "da_prices"}},
       {"rtlbmp", {Feed::hourly, "rt_hourly_prices"}},
       {"realtime", {Feed::intervals, "rt_prices"}}}};
  const std::string file = folded(document.file_name);
  const std::string undated(std::ranges::find_if_not(file, is_digit), file.end());
  require(!undated.starts_with("rtc") && !undated.starts_with("hamlbmp"));
  std::vector<Published> named;
  std::optional<Published> chosen;
  bool is_nyisos_name = false;
  for (const std::string& name : {folded(document.sheet), file}) {
    const bool is_decided = !named.empty();
    for (const auto& [mark, kind] : kinds) {
      if (!is_decided && (name.find(mark) != std::string::npos || name.starts_with(folded(kind.table))))
        named.push_back(kind);
      if (kind.table == document.option("table")) chosen = kind;
      is_nyisos_name = is_nyisos_name || (undated != file && undated.starts_with(mark));
    }
  }
  return named.size() == 1 && (is_nyisos_name || !chosen) ? named[0] : required(chosen);
}

std::optional<Published> recognised(const Patterns& header, const Document& document) {
  require(!header.has(kSampledLoads));
  if (header.has(kPrices))
    return header.map(kind_of_prices(document),
                      "stamp=timestamp zonelabel=timezone location=name|ptid lbmp=lbmpmwh* "
                      "losses=marginalcostlosses* congestion=marginalcostcongestion*");
  if (header.has(kReport)) {
    require(!header.has("rtc*") && header.has("rtdendtimestamp|dam*|twi*"));
    const Published hourly{Feed::day_ahead, header.has("dam*") ? "da_prices" : "rt_hourly_prices"};
    return header.map(header.has("rtdendtimestamp") ? Published{Feed::report, "rt_prices"} : hourly,
                      "stamp=rtdendtimestamp|easterndatehour zonelabel=*timezone "
                      "location=zonename|generatorname|genname|*ptid "
                      "lbmp=*lbmp losses=*losses congestion=*congestion");
  }
  if (header.has(kLoads))
    return header.map({Feed::loads, "zone_loads"},
                      "stamp=timestamp zonelabel=timezone zone=name|ptid mwh=integratedload");
  if (header.has(kFlows))
    return header.map({Feed::flows, "interface_flows"},
                      "stamp=timestamp interface=interfacename flow_mw=flowmwh "
                      "positive_limit_mw=positivelimit* negative_limit_mw=negativelimit*");
  if (header.has(kPjm)) {
    require(!header.has("totallmpda") || header.has("totallmprt"));
    const Published timed = header.map({Feed::pjm, "pjm_prices"}, header.has("datetimebeginningutc")
                                                                      ? "stamp_utc=datetimebeginningutc"
                                                                      : "stamp=datetimebeginningept");
    return header.map(timed, "location=pnodename|pnodeid lmp=totallmprt current=rowiscurrent");
  }
  const std::string table = document.option("table");
  const bool is_named = folded(document.file_name + document.sheet).find("prime") != std::string::npos;
  if (!header.is_fred() || (!header.has("mprime") && table != "prime_rates" && !(is_named && table.empty())))
    return {};
  return header.map({Feed::fred, "prime_rates"}, "stamp=date|observationdate percent=mprime|value");
}

}  // namespace

bool looks_published(const Strings& header) {
  const Patterns patterns(header);
  return patterns.is_fred() ||
         std::ranges::any_of(std::array{kPrices, kReport, kLoads, kSampledLoads, kFlows, kPjm},
                             [&](std::string_view lists) { return patterns.has(lists); });
}

std::optional<Published> published(const Strings& header, const Document& document) {
  auto found = recognised(Patterns(header), document);
  require(!found || contains({"", found->table}, document.option("table")));
  return found;
}

}  // namespace tieout::first_reader
