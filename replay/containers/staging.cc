#include "replay/containers/staging.h"

#include <algorithm>
#include <cstring>

namespace tieout {
namespace {

struct RowHead {
  uint32_t line;
  uint16_t start;
  uint16_t end;
  uint16_t key_size;
  uint16_t cells_size;
};

}  // namespace

void RowBatch::add(int32_t time, uint32_t line, ByteView key, ByteView cells, int64_t start, int64_t end) {
  if (last_ == nullptr || time != last_time_) {
    last_ = &by_time_[time];
    last_time_ = time;
    if (last_->count == 0 && !spare_.empty()) {
      last_->bytes = std::move(spare_.back());
      spare_.pop_back();
    }
  }
  if (key.size() > UINT16_MAX || cells.size() > UINT16_MAX)
    refuse("a row holds more than 65,535 bytes. Shorten its texts.");
  const RowHead head{line, static_cast<uint16_t>(start), static_cast<uint16_t>(end),
                     static_cast<uint16_t>(key.size()), static_cast<uint16_t>(cells.size())};
  const size_t size = sizeof head + key.size() + cells.size();
  if (last_->bytes.size() < last_->size + size) last_->bytes.resize(2 * (last_->size + size));
  char* const out = last_->bytes.data() + last_->size;
  std::memcpy(out, &head, sizeof head);
  std::ranges::copy(cells, std::ranges::copy(key, out + sizeof head).out);
  last_->size += size;
  ++last_->count;
  bytes_ += size;
}

void RowBatch::add_interval(Instant start, Instant end, uint32_t line, ByteView key, ByteView cells) {
  for (Hour hour = Hour::holding(start); hour.start() < end; ++hour) {
    add(hour.number, line, key, cells, std::max<int64_t>(start - hour.start(), 0),
        std::min<int64_t>(end - hour.start(), kSecondsPerHour));
  }
}

void RowBatch::clear() {
  constexpr size_t kSpareBuffers = 32;
  for (auto& [time, rows] : by_time_) {
    if (spare_.size() < kSpareBuffers) spare_.push_back(std::move(rows.bytes));
  }
  by_time_.clear();
  last_ = nullptr;
  bytes_ = 0;
}

void Staging::add(const Table& table, uint32_t source, uint32_t line_base, const RowBatch& batch) {
  for (const auto& [time, rows] : batch.by_time_) {
    tables_[table.name][time].push_back(
        {spool_.append(ByteView(rows.bytes).substr(0, rows.size)), source, line_base, rows.count});
  }
}

void Staging::forget(const Table& table, uint32_t source) {
  const auto found = tables_.find(table.name);
  if (found == tables_.end()) return;
  for (auto& [time, bucket] : found->second)
    std::erase_if(bucket, [&](const Piece& piece) { return piece.source == source; });
  std::erase_if(found->second, [](const auto& entry) { return entry.second.empty(); });
  if (found->second.empty()) tables_.erase(found);
}

void Staging::read(const Bucket& bucket, std::vector<Bytes>& buffers, std::vector<StagedRow>& rows) const {
  rows.clear();
  buffers.resize(std::max(buffers.size(), bucket.size()));
  for (size_t i = 0; i < bucket.size(); ++i) {
    const ByteView bytes = spool_.read(bucket[i].bytes, buffers[i]);
    for (const char* at = bytes.data(); at != bytes.data() + bytes.size();) {
      RowHead head{};
      std::memcpy(&head, at, sizeof head);
      at += sizeof head;
      rows.push_back({{{at + head.key_size, head.cells_size}, {head.start, head.end}},
                      {at, head.key_size},
                      bucket[i].source,
                      bucket[i].line_base + head.line});
      at += head.key_size + head.cells_size;
    }
  }
}

namespace {

Bytes with_flag_set(ByteView values, const Table& table, size_t flag) {
  Bytes out;
  cells::Reader reader(values, 0);
  for (size_t i = table.key_count(); i < table.columns.size(); ++i) {
    const ByteView cell = reader.cell(table.columns[i].kind);
    if (i == flag) cells::put_flag(out, true);
    if (i != flag) out += cell;
  }
  return out;
}

}  // namespace

bool RowStager::add(const ReadRow& row) {
  constexpr size_t kFullBytes = size_t{4} << 20;
  if (table_.grain == Grain::interval) {
    const auto continuation = table_.find(Column::Role::continuation);
    const Instant edge = continuation ? std::min(row.end, (Hour::holding(row.start) + 1).start()) : row.end;
    batch_.add_interval(row.start, edge, row.line, row.key, row.cells);
    if (edge < row.end)
      batch_.add_interval(edge, row.end, row.line, row.key,
                          with_flag_set(row.cells, table_, continuation.value_or(0)));
  } else {
    batch_.add(table_.grain == Grain::hour ? Hour::holding(row.start).number : row.day.number, row.line,
               row.key, row.cells);
  }
  if (batch_.bytes() < kFullBytes) return false;
  flush();
  return true;
}

void RowStager::set_source(uint32_t source) {
  if (source != source_) flush();
  source_ = source;
}

void RowStager::flush() {
  staging_.add(table_, source_, 0, batch_);
  batch_.clear();
}

}  // namespace tieout
