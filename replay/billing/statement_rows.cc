#include "replay/billing/statement_rows.h"

#include "replay/inputs/headings.h"

namespace tieout::billing {
namespace {

const Table& statement_table() {
  static const Table table{"a statement",
                           Grain::hour,
                           {{"charge", ColumnKind::text, true, false, {}, {}},
                            {"subject", ColumnKind::text, true, true, {}, {}},
                            {"amount", ColumnKind::number, false, false, kDollars, {}}}};
  return table;
}

/// A spreadsheet saves midnight as a date alone. So such a row is one hour long if its charge and subject
/// have other hours on that day, and none at midnight.
void shorten_midnights(const inputs::Reading& reading, std::vector<inputs::Row>& dated) {
  if (dated.empty()) return;
  struct Hours {
    bool any = false;
    bool midnight = false;
  };
  std::map<std::pair<Day, std::string>, Hours> days;
  for (const inputs::Row& row : dated) days[{row.day, row.key}];
  inputs::Diagnostics said_already;
  inputs::read_rows(
      {reading.document, reading.layout, reading.options, reading.calendar, said_already},
      [&](const inputs::Row& row) {
        const auto day = days.find({row.day, row.key});
        if (day == days.end() || row.end - row.start != kSecondsPerHour) return;
        day->second = {true, day->second.midnight || reading.calendar.start_of(row.day).start() == row.start};
      });
  for (inputs::Row& row : dated) {
    if (const Hours hours = days.at({row.day, row.key}); hours.any && !hours.midnight)
      row.end = row.start + kSecondsPerHour;
  }
}

}  // namespace

Period span_of(Grain grain, Hour hour, const Calendar& calendar) {
  if (grain == Grain::hour) return Period::of(hour);
  const Day day = calendar.day_of(hour);
  return grain == Grain::day
             ? Period::of_days(day, day, calendar)
             : Period::of_days(day.month_start(), day.month_start().plus_months(1) - 1, calendar);
}

StatementRows::StatementRows(const Books& books, const ReconcileRequest& request,
                             std::vector<inputs::GivenFile>& files)
    : calendar_(books.calendar()), request_(request) {
  for (const std::string& name : books.rules().rule_names()) {
    for (const Day day : books.rules().turning_days(request.query.period.first_day(calendar_),
                                                    request.query.period.last_day(calendar_))) {
      const lang::Rule* rule = books.rules().program(day).rule(name);
      for (size_t i = 0; rule != nullptr && i < rule->charges.size(); ++i)
        ours_[inputs::squashed(rule->charges[i].name)] = &rule->charges[i];
    }
  }
  Strings charges;
  for (const auto& entry : ours_) charges.push_back(entry.second->name);
  for (const auto& [theirs, charge] : request.charges) {
    if (!ours_.contains(inputs::squashed(charge)))
      diagnostics.notice("mapped " + charge,
                         fmt::format("warning: {} is mapped to {}, and no rule has such a charge.{}",
                                     inputs::in_quotes(theirs), charge, did_you_mean(charge, charges)));
  }
  inputs::require_known_columns(request.options, std::array{&statement_table()});
  const inputs::SourceVisitor visitor{
      [](const Source&) { return 1U; },
      [&](const inputs::Document& document) { return read_document(document); }};
  for (inputs::GivenFile& file : files) {
    file.content.reopen();
    inputs::unpack(file, 1, request.options, visitor, diagnostics);
    file.content.close();
  }
  diagnostics.require_clean();
  inputs::note_absent_headings(request.options, headings_, diagnostics);
  if (!by_subject())
    diagnostics.notice("subjects",
                       "the statement names no subjects, so each charge was compared in total. "
                       "--column subject=NAME reads them from another column");
  note_left_out();
}

void StatementRows::for_each_starting(Hour hour,
                                      const std::function<void(const StatementRow&)>& visit) const {
  if (staging_.tables().empty()) return;
  const ingest::Staging::Buckets& buckets = staging_.tables().begin()->second;
  const auto bucket = buckets.find(hour.number);
  if (bucket == buckets.end()) return;
  std::vector<Bytes> buffers;
  std::vector<ingest::StagedRow> rows;
  staging_.read(bucket->second, buffers, rows);
  for (const ingest::StagedRow& row : rows)
    visit({row.key,
           {hour, hour + row.end},
           cells::number_of(cells::Reader(row.cells, 0).head()),
           {row.source, row.line}});
}

std::optional<Grain> StatementRows::grain() {
  if (left_out_ > 0 && grains_.empty())
    refuse(
        "no row of the statement lies in the period, rules and subject asked for. Check --period and the "
        "statement's dates.");
  if (request_.by) return request_.by;
  if (grains_.size() > 1) return std::nullopt;
  const std::optional<Grain> written = grains_.empty() ? Grain::hour : *grains_.begin();
  const Period period = request_.query.period;
  const bool whole_months =
      period.first_day(calendar_).civil().day == 1 && (period.last_day(calendar_) + 1).civil().day == 1;
  if (written == Grain::day && only_first_days_ && whole_months) {
    diagnostics.notice("by",
                       "every date in the statement is a month's first, so its rows were taken as monthly "
                       "totals. --by day takes them as daily ones");
    return Grain::month;
  }
  if (written == Grain::hour && only_midnights_ && !grains_.empty() && period.end - period.start > 1) {
    diagnostics.notice(
        "by", "every time in the statement is midnight. If its rows are totals, give --by day or --by month");
  }
  return written;
}

void StatementRows::note_left_out() {
  if (left_out_ == 0) return;
  diagnostics.notice(
      "outside",
      fmt::format(
          "left out, as outside the period, rules or subject asked for: {} for {}, the first being row {}",
          count_of(left_out_, "row"), Money::round(Fraction(amount_left_out_)).pretty(), first_left_out_));
}

bool StatementRows::read_document(const inputs::Document& document) {
  const std::array tables{&statement_table()};
  inputs::Diagnostics extra_columns;
  const auto layout = inputs::find_layout(document, tables, request_.options, extra_columns);
  if (!layout) return false;
  if (layout->feed != inputs::Feed::own)
    refuse("{}: this is a publisher's file, not a statement. Give the counterparty's lines.", document.shown);
  documents_.push_back(document.shown);
  headings_.insert(layout->header.begin(), layout->header.end());
  has_subjects_ = has_subjects_ || (layout->columns[1] && layout->body.offset >= document.text.size());
  const inputs::Reading reading{document, *layout, request_.options, calendar_, diagnostics};
  ingest::RowBatch batch;
  const auto flush = [&] {
    staging_.add(statement_table(), static_cast<uint32_t>(documents_.size() - 1), 0, batch);
    batch.clear();
  };
  const auto stage = [&](const inputs::Row& row) {
    constexpr size_t kBatchBytes = size_t{4} << 20;
    // A staged row's end holds its length in hours.
    if (const auto key = key_of(reading, row))
      batch.add(Hour::holding(row.start).number, row.line, *key, row.cells, 0,
                (row.end - row.start) / kSecondsPerHour);
    if (batch.bytes() > kBatchBytes) flush();
  };
  std::vector<inputs::Row> dated;
  bool has_hours = false;
  inputs::read_rows(reading, [&](const inputs::Row& row) {
    const Period span{Hour::holding(row.start), Hour::holding(row.end)};
    has_hours = has_hours || span.end - span.start == 1;
    if (!layout->time.end && span == span_of(Grain::day, span.start, calendar_)) {
      dated.push_back(row);
    } else {
      stage(row);
    }
  });
  if (has_hours) shorten_midnights(reading, dated);
  for (const inputs::Row& row : dated) stage(row);
  flush();
  return true;
}

std::optional<std::string> StatementRows::key_of(const inputs::Reading& reading, const inputs::Row& row) {
  const auto mapped = [](const std::map<std::string, std::string>& names, const std::string& name) {
    return names.contains(name) ? names.at(name) : name;
  };
  const size_t separator = row.key.find(kKeySeparator);
  std::string charge = mapped(request_.charges, row.key.substr(0, separator));
  const std::string subject = mapped(request_.subjects, row.key.substr(separator + 1));
  const Query& query = request_.query;
  const Period span{Hour::holding(row.start), Hour::holding(row.end)};
  const auto known = ours_.find(inputs::squashed(charge));
  if (known != ours_.end()) charge = known->second->name;
  if (!query.period.overlaps(span) ||
      (!query.subject.empty() && !subject.empty() && subject != query.subject) ||
      (known != ours_.end() && !query.rules.empty() &&
       !contains(query.rules, known->second->block->rule->name()))) {
    if (left_out_++ == 0) first_left_out_ = row.line;
    amount_left_out_ = amount_left_out_ + cells::number_of(cells::Reader(row.cells, 0).head());
    return std::nullopt;
  }
  if (!query.period.holds(span))
    reading.problem(row.line, reading.layout.time.stamp,
                    "this total reaches beyond the period. Give a period that holds it.");
  if (known == ours_.end() && unknown_.insert(charge).second) {
    reading.notice(
        "charge " + charge,
        fmt::format("no rule has a charge {0}. If it is one of ours by another name, give --charge OURS={0}",
                    inputs::in_quotes(charge)));
  }
  std::optional<Grain> grain;
  for (const Grain whole : {Grain::hour, Grain::day, Grain::month}) {
    if (!grain && span == span_of(whole, span.start, calendar_)) grain = whole;
  }
  grains_.insert(grain);
  const bool states_end = reading.layout.time.end.has_value();
  only_first_days_ = only_first_days_ && !states_end && row.day.civil().day == 1;
  only_midnights_ = only_midnights_ && !states_end && calendar_.clock_at(row.start).second == 0;
  has_subjects_ = has_subjects_ || !subject.empty();
  return charge + kKeySeparator + subject;
}

}  // namespace tieout::billing
