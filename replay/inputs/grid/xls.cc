// The libraries that read .xls cells drop formulas and formats, so only the container is left to one.

#include "replay/containers/compound_file.h"
#include "replay/inputs/grid/biff.h"
#include "replay/inputs/grid/cell_formats.h"
#include "replay/inputs/grid/sheet_text.h"
#include "replay/inputs/grid/workbook.h"
#include "replay/inputs/text/numbers.h"

#include <algorithm>

namespace tieout::inputs {
namespace {

namespace biff {
constexpr uint16_t kFormula = 0x06;
constexpr uint16_t kEnd = 0x0A;
constexpr uint16_t kDateSystem = 0x22;
constexpr uint16_t kPassword = 0x2F;
constexpr uint16_t kUncalculated = 0x5E;
constexpr uint16_t kSheet = 0x85;
constexpr uint16_t kShortNumbers = 0xBD;
constexpr uint16_t kRichLabel = 0xD6;
constexpr uint16_t kStyle = 0xE0;
constexpr uint16_t kMergedCells = 0xE5;
constexpr uint16_t kSharedTexts = 0xFC;
constexpr uint16_t kSharedLabel = 0xFD;
constexpr uint16_t kNumber = 0x203;
constexpr uint16_t kLabel = 0x204;
constexpr uint16_t kFlagOrError = 0x205;
constexpr uint16_t kFormulaText = 0x207;
constexpr uint16_t kShortNumber = 0x27E;
constexpr uint16_t kFormat = 0x41E;
constexpr uint16_t kBegin = 0x809;
constexpr uint64_t kExcel97 = 0x600;
}  // namespace biff

std::string flag_or_error(uint64_t value, bool is_error) {
  static const std::map<uint64_t, std::string> errors{{0, "#NULL!"}, {7, "#DIV/0!"}, {15, "#VALUE!"},
                                                      {23, "#REF!"}, {29, "#NAME?"}, {36, "#NUM!"},
                                                      {42, "#N/A"}};
  if (!is_error) return value != 0 ? "true" : "false";
  return errors.contains(value) ? errors.at(value) : "#ERROR!";
}

/// One sheet's cells, which may be stored in any order.
class XlsCells {
 public:
  XlsCells(const CellFormats& formats, const Strings& shared) : formats_(formats), shared_(shared) {}

  void take(BiffRecord& record, SheetText& text) {
    if (record.type() == biff::kUncalculated) is_uncalculated_ = true;
    if (record.type() == biff::kFormulaText && !formulas_.empty()) cells_[formulas_.back()] = record.text(2);
    for (uint64_t ranges = record.type() == biff::kMergedCells ? record.number(2) : 0; ranges > 0; --ranges) {
      const uint64_t top = record.number(2) + 1;
      const uint64_t bottom = record.number(2) + 1;
      const uint64_t left = record.number(2);
      text.merge(top, left, bottom, record.number(2));
    }
    constexpr std::array kCells{biff::kFormula, biff::kShortNumbers, biff::kRichLabel,   biff::kSharedLabel,
                                biff::kNumber,  biff::kLabel,        biff::kFlagOrError, biff::kShortNumber};
    if (std::ranges::count(kCells, record.type()) == 0) return;
    Place place{record.number(2) + 1, record.number(2)};
    if (record.type() == biff::kFormula) formulas_.push_back(place);
    for (bool more = true; more; ++place.second) {
      const uint64_t style = record.number(2);
      if (!formats_.has(style)) record.fail();
      cells_[place] = text_of(record, style);
      more = record.type() == biff::kShortNumbers && record.left() > 2;
    }
  }

  void write(SheetText& text) {
    // A program that does not calculate saves one placeholder for every formula.
    for (const Place& place : is_uncalculated_ || !has_result_ ? formulas_ : std::vector<Place>())
      cells_[place] = kUnsavedFormula;
    for (auto& [place, cell] : cells_) text.add_cell(place.first, place.second, std::move(cell));
  }

 private:
  using Place = std::pair<uint64_t, size_t>;

  std::string text_of(BiffRecord& record, size_t style) {
    switch (record.type()) {
      case biff::kNumber: return formats_.text_of(binary_number_text(record.number(8)), style);
      case biff::kShortNumber:
      case biff::kShortNumbers:
        return formats_.text_of(short_number_text(static_cast<uint32_t>(record.number(4))), style);
      case biff::kFormula: return result_of(record, style);
      case biff::kSharedLabel: {
        const uint64_t index = record.number(4);
        return index < shared_.size() ? shared_[index] : "#REF!";
      }
      case biff::kFlagOrError: {
        const uint64_t value = record.number(1);
        return flag_or_error(value, record.number(1) != 0);
      }
      default: return record.text(2);
    }
  }

  std::string result_of(BiffRecord& record, size_t style) {
    enum Kind : uint8_t { text, flag, error, nothing };
    const uint64_t bits = record.number(8);
    const bool is_number = bits >> 48 != 0xFFFF;
    const uint64_t kind = bits & 0xFF;
    has_result_ = has_result_ || (is_number ? bits != 0 : kind != nothing);
    if (is_number) return formats_.text_of(binary_number_text(bits), style);
    if (kind == text) return std::string(kUnsavedFormula);  // until the next record gives it
    return kind == nothing ? "" : flag_or_error(bits >> 16 & 0xFF, kind != flag);
  }

  const CellFormats& formats_;
  const Strings& shared_;
  std::map<Place, std::string> cells_;
  std::vector<Place> formulas_;
  bool has_result_ = false;
  bool is_uncalculated_ = false;
};

class Xls final : public Workbook {
 public:
  Xls(Bytes stream, std::string shown, bool is_statement)
      : stream_(std::move(stream)), shown_(std::move(shown)), formats_(is_statement) {
    std::map<uint64_t, std::string> codes;
    std::vector<uint64_t> styles;
    for_each_record(0, [&](BiffRecord& record) {
      if (record.type() == biff::kPassword) refuse("{}: it has a password. Save it without one.", shown_);
      if (record.type() == biff::kDateSystem && record.number(2) == 1) formats_.count_days_from_1904();
      if (record.type() == biff::kStyle) styles.push_back(record.number(4) >> 16);
      if (record.type() == biff::kSheet) take_sheet(record);
      if (record.type() == biff::kFormat) {
        const uint64_t id = record.number(2);
        codes[id] = record.text(2);
      }
      for (uint64_t texts = record.type() == biff::kSharedTexts ? record.number(8) >> 32 : 0; texts > 0;
           --texts)
        shared_.push_back(record.text(2));
    });
    for (const uint64_t id : styles) formats_.add(static_cast<unsigned>(id), codes[id]);
  }

  Content as_csv(size_t sheet) const override {
    SheetText text(fmt::format("{}, sheet {}", shown_, sheets()[sheet].name));
    XlsCells cells(formats_, shared_);
    for_each_record(offsets_[sheet], [&](BiffRecord& record) { cells.take(record, text); });
    cells.write(text);
    return text.finish();
  }

 private:
  /// Of the part that begins there, passing over the charts in it.
  void for_each_record(uint64_t offset, const std::function<void(BiffRecord&)>& visit) const {
    ByteView rest = ByteView(stream_).substr(std::min<uint64_t>(offset, stream_.size()));
    BiffRecord first(rest, shown_);
    if (first.type() != biff::kBegin) first.fail();
    if (offset == 0 && first.number(2) != biff::kExcel97)
      refuse("{}: it is from Excel 95 or before. Save it as .xlsx or CSV.", shown_);
    for (size_t depth = 1; depth > 0;) {
      BiffRecord record(rest, shown_);
      if (record.type() == biff::kBegin) ++depth;
      if (depth == 1) visit(record);
      if (record.type() == biff::kEnd) --depth;
    }
  }

  void take_sheet(BiffRecord& record) {
    const uint64_t offset = record.number(4);
    const bool is_hidden = (record.number(1) & 3) != 0;
    const bool is_worksheet = record.number(1) == 0;
    const std::string name = record.text(1);
    if (name.empty() || std::ranges::count(offsets_, offset) > 0) record.fail();
    if (!is_worksheet) return;
    offsets_.push_back(offset);
    add_sheet({name, is_hidden});
  }

  Bytes stream_;
  std::string shown_;
  std::vector<uint64_t> offsets_;  ///< of the sheets
  Strings shared_;
  CellFormats formats_;
};

}  // namespace

std::unique_ptr<Workbook> open_xls(const Content& content, const std::string& shown, bool is_statement) {
  if (auto stream = compound_stream(content, "Workbook", shown))
    return std::make_unique<Xls>(std::move(*stream), shown, is_statement);
  if (compound_stream(content, "EncryptedPackage", shown))
    refuse("{}: it has a password. Save it without one.", shown);
  refuse("{}: it is {}. Save it as .xlsx or CSV.", shown,
         compound_stream(content, "Book", shown) ? "from Excel 95 or before"
                                                 : "an Office file, but no workbook");
}

}  // namespace tieout::inputs
