#include "replay/ingest/first_reader_comparison.h"

#include "replay/first_reader/first_reader.h"

namespace tieout::ingest {
namespace {

/// Every release reads plain rows alike, so it is enough that it takes them from the same fields.
bool has_same_fields(const first_reader::Layout& first, const inputs::Layout& own) {
  const auto has_own_field = [&](inputs::Field field) {
    return !field ||
           (std::ranges::count(own.columns, field) == 1 && field != own.time.stamp && field != own.time.end);
  };
  return std::ranges::all_of(own.columns, has_own_field) && first.table == own.table &&
         first.feed == first_reader::Feed::own && first.body_offset == own.body.offset &&
         first.delimiter == own.delimiter && first.columns == own.columns && first.stamp == own.time.stamp &&
         (own.table->grain == Grain::hour || first.end == own.time.end) && !first.date && !first.label &&
         first.ending != true;
}

/// By table and time: the rows of some sources, as they were read.
class RowsOfSources {
 public:
  RowsOfSources(const Staging& staging, const std::set<uint32_t>& sources) : staging_(staging) {
    for (const auto& [table, buckets] : staging.tables()) {
      for (const auto& [time, bucket] : buckets) {
        for (const Staging::Piece& piece : bucket) {
          if (sources.contains(piece.source)) buckets_[{table, time}].push_back(piece);
        }
      }
    }
  }

  bool equals(RowsOfSources& other) {
    return std::ranges::equal(buckets_, other.buckets_, [&](const auto& a, const auto& b) {
      return a.first == b.first &&
             std::ranges::equal(read(a.second), other.read(b.second), {}, facts_of, facts_of);
    });
  }

 private:
  static std::tuple<uint32_t, uint32_t, uint16_t, uint16_t, ByteView, ByteView> facts_of(
      const StagedRow& row) {
    return {row.source, row.line, row.span.start, row.span.end, row.key, row.cells};
  }
  const std::vector<StagedRow>& read(const Staging::Bucket& bucket) {
    staging_.read(bucket, buffers_, rows_);
    return rows_;
  }

  const Staging& staging_;
  std::map<std::pair<std::string_view, int32_t>, Staging::Bucket> buckets_;
  std::vector<Bytes> buffers_;
  std::vector<StagedRow> rows_;
};

}  // namespace

bool first_reader_agrees(const Content& content, uint32_t number, const std::set<uint32_t>& wanted,
                         const TodaysRows& own, const Catalog& catalog) {
  std::map<std::tuple<uint32_t, std::string, std::string>, uint32_t> numbers;
  std::set<uint32_t> unconfirmed;
  std::set<uint32_t> to_compare;
  for (const uint32_t one : wanted) {
    const ReadSource& read = own.sources.at(one);
    if (read.file != number) continue;
    numbers[{read.source.within, read.source.name, read.source.sheet}] = one;
    if (own.documents.contains(one)) unconfirmed.insert(one);
  }
  const first_reader::Visitor visitor{
      [&](const Source& found) { return numbers[{found.within, found.name, found.sheet}]; },
      [&](uint32_t source, const first_reader::Layout& layout) {
        const auto document = own.documents.find(source);
        if (document == own.documents.end()) unconfirmed.insert(source);
        if (document == own.documents.end()) return false;
        unconfirmed.erase(source);
        return (!document->second || !has_same_fields(layout, *document->second)) &&
               to_compare.insert(source).second;
      }};
  const ReadSource& file = own.sources.at(number);
  Staging theirs(size_t{32} << 20);
  if (!first_reader::read_file(content, file.source.name, number, file.options.settings(),
                               catalog.table_list(), catalog.calendar(), visitor, theirs))
    return false;
  RowsOfSources ours(own.rows, to_compare);
  return unconfirmed.empty() && RowsOfSources(theirs, to_compare).equals(ours);
}

}  // namespace tieout::ingest
