#include "replay/ferc/eqr_file.h"

#include <algorithm>

#include "replay/inputs/grid/csv.h"

namespace tieout::ferc {
namespace {

using inputs::CsvReader;
using inputs::DecimalMark;
using inputs::Record;

struct EqrHeader {
  char delimiter = ',';
  Record record;
  CsvReader::Place body;
  std::vector<inputs::Field> fields;  ///< by the table's column
  size_t found = 0;
};

/// Of the first rows under each delimiter, the one with the most of the table's headings.
EqrHeader find_eqr_header(const inputs::Document& document, const EqrTable& table) {
  constexpr int kRowsTried = 50;
  EqrHeader best;
  for (const char delimiter : {',', ';', '\t', '|'}) {
    CsvReader reader(document.text, delimiter, {});
    Record record;
    for (int i = 0; i < kRowsTried && reader.next(record); ++i) {
      EqrHeader one{delimiter, record, reader.place(), {}, 0};
      for (const EqrColumn& column : table.columns) {
        const auto heading = std::ranges::find(record.fields, squashed(column.name), squashed);
        one.fields.push_back(heading == record.fields.end()
                                 ? inputs::Field()
                                 : static_cast<size_t>(heading - record.fields.begin()));
        one.found += one.fields.back() ? 1U : 0U;
      }
      if (one.found > best.found) best = std::move(one);
    }
  }
  return best;
}

class EqrFileReader {
 public:
  EqrFileReader(const EqrTable& table, const std::function<void(const EqrRecord&)>& take, EqrFile& file)
      : table_(table), take_(take), file_(file) {}

  bool has_read() const { return has_read_; }

  bool read(const inputs::Document& document) {
    const EqrHeader header = find_eqr_header(document, table_);
    // The tables share some headings, so more than half must be there.
    if (2 * header.found <=
            static_cast<size_t>(std::ranges::count(table_.columns, true, &EqrColumn::is_required)) + 1 ||
        !header.fields[0] || !header.fields[1])
      return true;
    has_read_ = true;
    check_headings(header, document.shown);
    const DecimalMark mark = decimal_mark(document, header);
    CsvReader reader(document.text, header.delimiter, header.body);
    EqrRecord out{document.shown};
    out.values.resize(table_.columns.size());
    for (Record record; reader.next(record);) {
      out.row = record.row;
      if (!record.fault.empty()) refuse("{}: {}", out.place(), record.fault);
      if (record.blank() || record.fields == header.record.fields) continue;
      if (record.fields.size() > header.record.fields.size() &&
          std::ranges::any_of(std::span(record.fields).subspan(header.record.fields.size()),
                              [](const std::string& text) { return !text.empty(); }))
        refuse("{}: it has more cells than the header. Put any text with a comma in quotes.", out.place());
      if (record.was_windows_1252) note(document.shown + ": it is not UTF-8, and was read as Windows-1252");
      convert(record, header, mark, out);
      take_(out);
    }
    return true;
  }

 private:
  void note(const std::string& text) {
    if (!contains(file_.notices, text)) file_.notices.push_back(text);
  }

  void check_headings(const EqrHeader& header, const std::string& shown) {
    Strings missing;
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      if (header.fields[i]) file_.has_column[i] = true;
      if (!header.fields[i] && table_.columns[i].is_required) missing.emplace_back(table_.columns[i].name);
    }
    if (!missing.empty())
      refuse("{}, row {}: FERC's {} file has the {} {}, which this lacks. Add {}.", shown, header.record.row,
             table_.name, missing.size() == 1 ? "column" : "columns", join(missing),
             missing.size() == 1 ? "it" : "them");
    const Strings& headings = header.record.fields;
    for (size_t i = 0; i < headings.size(); ++i) {
      if (headings[i].empty() || std::ranges::count(header.fields, inputs::Field(i)) > 0) continue;
      if (std::ranges::count(headings, squashed(headings[i]), squashed) > 1)
        refuse("{}, row {}: two columns are headed {}. Remove one.", shown, header.record.row,
               inputs::in_quotes(headings[i]));
      note(fmt::format("warning: {}: the column {} is not one of FERC's, and is left out.{}", shown,
                       inputs::in_quotes(headings[i]), did_you_mean(headings[i], table_.headings())));
    }
  }

  /// FERC's is the point. Only a file that has no commas between its cells can have been saved with the
  /// other.
  DecimalMark decimal_mark(const inputs::Document& document, const EqrHeader& header) const {
    using inputs::MarkEvidence;
    std::map<MarkEvidence, std::string> seen;
    CsvReader reader(document.text, header.delimiter, header.body);
    for (Record record; header.delimiter != ',' && reader.next(record);) {
      for (size_t i = 0; i < table_.columns.size(); ++i) {
        const std::string_view text = text_at(record, header.fields[i]);
        if (table_.columns[i].form == EqrColumn::Form::number && !seen.contains(inputs::mark_evidence(text)))
          seen[inputs::mark_evidence(text)] = fmt::format("row {}, column {}: {}", record.row,
                                                          table_.columns[i].name, inputs::in_quotes(text));
      }
    }
    if (seen.contains(MarkEvidence::comma) != seen.contains(MarkEvidence::point))
      return seen.contains(MarkEvidence::comma) ? DecimalMark::comma : DecimalMark::point;
    for (const MarkEvidence doubt : {MarkEvidence::comma, MarkEvidence::lone_comma}) {
      if (seen.contains(doubt))
        refuse(
            "{}, {} may or may not have a decimal comma. Save the file with decimal points, and no "
            "separators of thousands.",
            document.shown, seen[doubt]);
    }
    return DecimalMark::point;
  }

  void convert(const Record& record, const EqrHeader& header, DecimalMark mark, EqrRecord& out) const {
    out.faults.clear();
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      std::string& value = out.values[i] = text_at(record, header.fields[i]);
      // Our own files guard a text that a spreadsheet would run.
      if (const size_t first = value.find_first_not_of("' ");
          value.starts_with('\'') && first != std::string::npos &&
          std::string_view("=+-@").find(value[first]) != std::string_view::npos)
        value.erase(0, 1);
      if (std::string fault = conform(table_.columns[i], value, mark); !fault.empty())
        out.faults.emplace_back(i, std::move(fault));
    }
  }

  const EqrTable& table_;
  const std::function<void(const EqrRecord&)>& take_;
  EqrFile& file_;
  bool has_read_ = false;
};

}  // namespace

EqrFile read_eqr_file(const Path& path, const EqrTable& table,
                      const std::function<void(const EqrRecord&)>& take) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    refuse("{} is a folder. Give the {} file in it.", path.string(), table.name);
  return read_eqr_file({path.filename().string(), path.string(), Content(path)}, table, take);
}

EqrFile read_eqr_file(const inputs::GivenFile& given, const EqrTable& table,
                      const std::function<void(const EqrRecord&)>& take) {
  EqrFile file{given.name, given.content.sha256(), std::vector<bool>(table.columns.size()), {}};
  EqrFileReader reader(table, take, file);
  inputs::Diagnostics diagnostics;
  inputs::unpack(given, 1, {},
                 {[](const Source&) { return 1U; },
                  [&](const inputs::Document& document) { return reader.read(document); }},
                 diagnostics);
  diagnostics.require_clean();
  given.content.require_unchanged();
  if (!reader.has_read())
    refuse("{} has no header of FERC's {} file. That starts with {}, {}.", given.shown, table.name,
           table.columns[0].name, table.columns[1].name);
  std::ranges::move(diagnostics.notices(), std::back_inserter(file.notices));
  return file;
}

}  // namespace tieout::ferc
