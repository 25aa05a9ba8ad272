#include "replay/ingest/statement_intake.h"

#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/layout/survey.h"
#include "replay/inputs/text/limits.h"

#include <utility>

namespace tieout::ingest {
namespace {

class StatementStager {
 public:
  /// `staging` must outlive it.
  explicit StatementStager(Staging& staging) : stager_(staging, inputs::statement_table(), 0) {}

  /// True if that filled a batch.
  bool add(const StatementRow& row) {
    stager_.set_source(row.place.source);
    row_.line = row.place.row;
    row_.start = row.span.start.start();
    row_.key.assign(row.code).append(1, kKeySeparator).append(row.subject);
    row_.cells.clear();
    put_values(row, row_.cells);
    return stager_.add(row_);
  }
  void flush() { stager_.flush(); }

 private:
  RowStager stager_;
  ReadRow row_;
};

/// Only to tell whether two documents of one command are the same.
size_t row_print(const StatementRow& row) {
  constexpr size_t kMix = 0x9E3779B97F4A7C15;
  size_t digest = std::hash<std::string_view>()(row.code);
  for (const size_t part :
       {std::hash<std::string_view>()(row.subject), static_cast<size_t>(row.span.start.number),
        static_cast<size_t>(row.span.end.number), static_cast<size_t>(row.amount.trimmed().units())})
    digest = std::rotl((digest ^ part) * kMix, 29);
  return digest;
}

std::vector<Hour> staged_hours(const Staging& staging) {
  std::vector<Hour> hours;
  for (const auto& table : staging.tables()) {
    for (const auto& bucket : table.second) hours.push_back({bucket.first});
  }
  return hours;
}

void read_staged(const Staging& staging, Hour hour, HourRows& out) {
  out.rows.clear();
  if (staging.tables().empty()) return;
  const Staging::Buckets& buckets = staging.tables().begin()->second;
  const auto bucket = buckets.find(hour.number);
  if (bucket == buckets.end()) return;
  std::vector<StagedRow> rows;
  staging.read(bucket->second, out.buffers, rows);
  for (const StagedRow& row : rows)
    out.rows.push_back(row_of(row.key, row.cells, hour, {row.source, row.line}));
}

/// The rows of one code that have not ended, as rows arrive in the order of their starts.
class OpenRows {
 public:
  /// An earlier row that this one overlaps, other than by having its subject and span.
  std::optional<RowPlace> add(const StatementRow& row) {
    const Open arrived{row.span, row.place};
    const bool is_total = row.subject == kAllSubjects;
    const std::optional<Open>& other_kind = is_total ? last_ending_ : total_;
    if (other_kind && other_kind->span.overlaps(row.span)) return other_kind->place;
    Open& same = by_subject_.try_emplace(std::string(row.subject), arrived).first->second;
    if (same.span.overlaps(row.span) && same.span != row.span) return same.place;
    same = arrived;
    if (is_total) total_ = arrived;
    if (!is_total && (!last_ending_ || last_ending_->span.end < row.span.end)) last_ending_ = arrived;
    return std::nullopt;
  }

 private:
  struct Open {
    Period span;
    RowPlace place;
  };
  std::map<std::string, Open> by_subject_;
  std::optional<Open> total_;
  std::optional<Open> last_ending_;  ///< of those with a subject
};

}  // namespace

inputs::Options with_columns(const inputs::Options& options, const Mapping& mapping) {
  Strings settings = options.settings();
  for (const Mapping::Entry& entry : mapping.entries()) {
    const std::string setting = fmt::format("column={}={}", entry.ours, entry.theirs);
    if (entry.kind == Mapping::Kind::column && !contains(settings, setting)) settings.push_back(setting);
  }
  return inputs::Options(settings);
}

StatementIntake::StatementIntake(const Catalog& catalog, const Mapping& mapping, Settings settings)
    : FileIntake(settings.threads, settings.progress),
      calendar_(catalog.calendar()),
      hints_{catalog.charge_names(), settings.is_lenient},
      settings_(std::move(settings)) {
  for (const Mapping::Entry& entry : mapping.entries()) {
    if (entry.kind == Mapping::Kind::charge) hints_.charges.push_back(entry.theirs);
  }
}

bool StatementIntake::read_document(const inputs::Document& document, const inputs::Options& options) {
  namespace column = inputs::statement_column;

  inputs::Diagnostics unsaid;
  auto layout = inputs::find_layout(document, std::array{&inputs::statement_table()}, options,
                                    settings_.is_lenient ? unsaid : diagnostics(), hints_);
  if (!layout) {
    documents_[document.source].totals = inputs::totals_on_cover(document);
    return false;
  }
  const auto is_side = [&](size_t field) {
    return inputs::side_named(layout->header[field]).has_value() && layout->header[field].size() > 1;
  };
  if (const auto side = std::ranges::find_if(layout->unread, is_side);
      side != layout->unread.end() && settings_.is_lenient)
    diagnostics().notice(
        "side", fmt::format("warning: {}: the column {} was not read, as there is a column of amounts",
                            document.shown, inputs::in_quotes(layout->header[*side])));
  has_found_header_ = true;
  has_subjects_ =
      has_subjects_ || (layout->columns[column::kSubject] && layout->body.offset >= document.text.size());
  only_midnights_ = only_midnights_ && !layout->time.end;
  inputs::survey(document, *layout, diagnostics());
  const inputs::ReadContext context{document, *layout, diagnostics()};
  Strings derivations;
  StatementStager timed(staging_);
  StatementStager dated(dated_);
  size_t digest = 0;
  inputs::StatedTotals totals = read_statement(
      context, calendar_, hints_.charges,
      [&](const StatementRow& row, bool is_dated) {
        if (!admits(context, row)) return;
        digest += row_print(row);
        if (!is_dated) count(row);
        if ((is_dated ? dated : timed).add(row))
          progress()(fmt::format("reading {}, row {}", document.file_name, grouped(row.place.row)), 0, 0);
      },
      derivations);
  note_layout(document, *layout, std::move(derivations));
  timed.flush();
  dated.flush();
  documents_[document.source] = {layout->header,
                                 layout->heading(layout->time.date ? layout->time.date : layout->time.stamp),
                                 std::move(totals), digest};
  return true;
}

bool StatementIntake::admits(const inputs::ReadContext& context, const StatementRow& row) {
  const inputs::Layout& layout = context.layout;
  if (!codes_.contains(row.code)) codes_.try_emplace(std::string(row.code));
  if (codes_.size() > inputs::kMaxStatementCodes) {
    refuse(
        "{}, row {}: by this row it has more than the limit of {}. Check which column is read as the charge.",
        context.document.shown, row.place.row, count_of(inputs::kMaxStatementCodes, "charge code"));
  }
  if (row.amount.abs() >= Decimal(power_of_ten(kMaxInputWholeDigits))) {
    context.problem(row.place.row, layout.columns[inputs::statement_column::kDebit],
                    "the net amount has more than 15 digits before its point. Check its unit.");
    return false;
  }
  if (!settings_.period || settings_.period->holds(row.span)) return true;
  context.problem(
      row.place.row, layout.time.date ? layout.time.date : layout.time.stamp,
      fmt::format("{} is not within the statement's period, {}. Correct the row, or give another --period.",
                  row.span.to_string(calendar_), settings_.period->to_string(calendar_)));
  return false;
}

void StatementIntake::count(const StatementRow& row) {
  row.add_to(codes_);
  has_subjects_ = has_subjects_ || row.subject != kAllSubjects;
  if (std::exchange(last_span_, row.span) == row.span) return;
  span_ = span_.value_or(row.span).joined(row.span);
  only_midnights_ = only_midnights_ && calendar_.clock_at(row.span.start.start()).second == 0;
  std::optional<Grain> grain;
  for (const Grain whole : {Grain::hour, Grain::day, Grain::month}) {
    if (!grain && row.span == span_of(whole, row.span.start, calendar_)) grain = whole;
  }
  grains_.insert(grain);
}

void StatementIntake::place_dated_rows() {
  const std::vector<Hour> midnights = staged_hours(dated_);
  const auto is_first = [&](Hour hour) { return calendar_.day_of(hour).civil().day == 1; };
  const bool only_firsts = !midnights.empty() && std::ranges::all_of(midnights, is_first);
  const bool are_months = only_firsts && settings_.firsts_are_months && (!span_ || !settings_.is_lenient);
  if (settings_.firsts_are_months && !are_months && !settings_.is_lenient)
    refuse(
        "--monthly is for a statement with no column `end`, in which each date that stands alone is a "
        "month's first. Leave it out.");
  if (only_firsts && !span_ && are_months == settings_.is_lenient) {
    diagnostics().notice(
        "firsts", fmt::format("every date in the statement is a month's first, and its rows were taken as {}",
                              are_months ? "monthly totals. --by day takes them as daily ones"
                                         : "daily totals. --monthly takes them as monthly ones"));
  }
  const bool has_hours = grains_.contains(Grain::hour);
  StatementStager stager(staging_);
  HourRows rows;
  for (const Hour midnight : midnights) {
    // A spreadsheet saves midnight as a date alone. So such a row is one hour long if its charge and subject
    // have other hours on that day, and none at midnight.
    std::map<std::pair<std::string, std::string>, Hour> first_hours;
    for (Hour hour = midnight; has_hours && hour < span_of(Grain::day, midnight, calendar_).end; ++hour) {
      read(hour, rows);
      for (const StatementRow& row : rows.rows) {
        if (row.span.hours() == 1)
          first_hours.try_emplace({std::string(row.code), std::string(row.subject)}, hour);
      }
    }
    read_staged(dated_, midnight, rows);
    for (StatementRow& row : rows.rows) {
      const auto first = first_hours.find({std::string(row.code), std::string(row.subject)});
      if (settings_.dates_are_midnights || (first != first_hours.end() && first->second != midnight))
        row.span = Period::of(midnight);
      if (are_months) row.span = span_of(Grain::month, midnight, calendar_);
      count(row);
      stager.add(row);
    }
  }
  stager.flush();
}

void StatementIntake::check_repeats() {
  std::map<size_t, uint32_t> seen;
  for (const auto& [source, document] : documents_) {
    if (document.digest == 0 || seen.try_emplace(document.digest, source).second || settings_.is_lenient)
      continue;
    refuse("{}: it has the same rows as {}, which would double the bill. Give only one of them{}.",
           sources().at(source).shown, sources().at(seen.at(document.digest)).shown,
           sources().at(source).source.sheet.empty() ? "" : ", with --sheet if both are sheets");
  }
  HourRows rows;
  const auto name_of = [](const StatementRow& row) { return std::tie(row.code, row.subject, row.span.end); };
  for (const Hour hour : documents_.size() < 2 ? std::vector<Hour>() : staged_hours(staging_)) {
    read(hour, rows);
    std::ranges::stable_sort(rows.rows, {}, name_of);
    const auto twin =
        std::ranges::adjacent_find(rows.rows, [&](const StatementRow& a, const StatementRow& b) {
          return name_of(a) == name_of(b) && a.place.source != b.place.source;
        });
    if (twin == rows.rows.end()) continue;
    diagnostics().notice("repeats",
                         fmt::format("warning: {} has the charge, subject and time of {}, and the two are "
                                     "added up. If one is only a summary of the other, leave it out",
                                     describe(std::next(twin)->place), describe(twin->place)));
    return;
  }
}

void StatementIntake::check_overlaps() {
  std::map<std::string, OpenRows, std::less<>> codes;
  for (const auto& [code, total] : codes_) {
    if (!total.is_hourly) codes[code];
  }
  HourRows rows;
  for (const Hour hour : codes.empty() ? std::vector<Hour>() : staged_hours(staging_)) {
    read(hour, rows);
    for (const StatementRow& row : rows.rows) {
      const auto open = codes.find(row.code);
      const auto other = open == codes.end() ? std::nullopt : open->second.add(row);
      if (!other) continue;
      const RowPlace later = std::max(row.place, *other);
      const ReadDocument& document = documents_.at(later.source);
      refuse(
          "{}, column {}: it overlaps {}, so the two cannot both be set against our lines. Remove one, or "
          "correct its times or subject.{}",
          describe(later), document.start_heading, describe(std::min(row.place, *other)),
          sources().at(later.source).source.sheet.empty() ? "" : " --sheet reads one sheet alone.");
    }
  }
}

void StatementIntake::check_totals() {
  Decimal sum;
  for (const auto& entry : codes_) sum = sum + entry.second.amount;
  for (const auto& [source, document] : documents_) {
    std::ranges::copy(document.totals.faults, std::back_inserter(unequal_totals_));
    for (const auto& [total, agrees, rows] : document.totals.footing.check(sum)) {
      const bool is_of_all = total->series == 0 && total->label.kind != inputs::TotalLabel::Kind::credits &&
                             (agrees ? total->amount == sum.rounded(2) : rows == sum);
      if (is_of_all && (!stated_total_ || !agrees)) stated_total_ = total->amount;
      if (agrees) continue;
      const bool is_named = total->is_among_rows && total->field < document.header.size() &&
                            !document.header[total->field].empty();
      unequal_totals_.push_back(
          fmt::format("{}, column {}: {}", describe({source, total->row}),
                      is_named ? document.header[total->field] : std::to_string(total->field + 1),
                      inputs::describe_unequal(total->amount, rows)));
    }
  }
}

void StatementIntake::finish() {
  diagnostics().require_clean();
  place_dated_rows();
  check_repeats();
  check_overlaps();
  check_totals();
  if (span_ && span_->hours() > 1 && only_midnights_ && grain() == Grain::hour) {
    diagnostics().notice("midnights", fmt::format("every time in the statement is midnight, and each row was "
                                                  "taken as one hour. If they are totals, {}",
                                                  settings_.is_lenient ? "give --by day or --by month"
                                                                       : "write their dates alone"));
  }
}

void StatementIntake::digest_signed_rows() {
  for (const auto& [number, read] : sources()) {
    if (read.covers == Signed::bytes)
      refuse(
          "{}: its signature covers only its bytes, which is not enough for a statement. Have it signed "
          "again with this release.",
          read.shown);
  }
  if (std::ranges::none_of(sources(), [](const auto& entry) { return entry.second.covers == Signed::rows; }))
    return;
  const Statement any{.id = "any", .position = 1};
  const Table table = table_of(any);
  Events events;
  for_each_block(any, [&](PendingBlocks& blocks) {
    events.assign(blocks[0].leaves);
    for (const EventView& event : events.list()) add_signed_row(table, decode_input(event));
  });
}

void StatementIntake::read(Hour hour, HourRows& out) const { read_staged(staging_, hour, out); }

std::string StatementIntake::describe(RowPlace place) const {
  return fmt::format("{}, row {}", sources().at(place.source).shown, place.row);
}

void StatementIntake::for_each_block(const Statement& statement,
                                     const std::function<void(PendingBlocks&)>& take) const {
  constexpr uint32_t kFewEvents = 512;
  constexpr size_t kManyBytes = size_t{4} << 20;
  Leaves leaves;
  const auto flush = [&] {
    PendingBlocks blocks{{statement.table_name(), std::exchange(leaves, {})}};
    if (blocks[0].leaves.count > 0) take(blocks);
  };
  const auto name_of = [](const StatementRow& row) { return std::tie(row.code, row.subject); };
  HourRows rows;
  const Table table = table_of(statement);
  cells::Encoder encoder;
  Bytes values;
  Day day;
  for (const Hour hour : staged_hours(staging_)) {
    if (std::exchange(day, calendar_.day_of(hour)) != calendar_.day_of(hour) || leaves.count >= kFewEvents)
      flush();
    read(hour, rows);
    std::ranges::stable_sort(
        rows.rows, {}, [](const StatementRow& row) { return std::tie(row.code, row.subject, row.place); });
    size_t copy = 0;
    for (size_t i = 0; i < rows.rows.size(); ++i) {
      const StatementRow& row = rows.rows[i];
      copy = i > 0 && name_of(rows.rows[i - 1]) == name_of(row) ? copy + 1 : 1;
      values.clear();
      put_values(row, values);
      const ByteView cells =
          encoder.encode(table, fmt::format("{1}{0}{2}{0}{3}", kKeySeparator, row.code, row.subject, copy),
                         std::array{cells::RowView{values}});
      leaves.add(InputEvent{row.place.row, hour.number, row.place.source, statement.position, cells});
      if (leaves.frames.size() > kManyBytes) flush();
    }
  }
  flush();
}

}  // namespace tieout::ingest
