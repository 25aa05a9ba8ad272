#include "ledger/format/block.h"

#include <openssl/evp.h>

#include "ledger/base/compress.h"
#include "ledger/base/lanes.h"
#include "ledger/format/damage.h"
#include "ledger/format/records.h"

namespace tieout {
namespace {

constexpr size_t kLengthBytes = 2;
constexpr size_t kCountBytes = 4;
constexpr size_t kRecordHeadBytes = kCountBytes + Hash::kSize + Secret::kSize;
constexpr size_t kHintBytes = 2;
constexpr size_t kMaxEventBytes = kMaxLeafBytes - kLeafHeadBytes;
constexpr size_t kPartBytes = 65'000;

constexpr size_t kLeastLeavesForWaypoints = 128;

/// Takes the next event off frames that are known to be well formed.
ByteView take_frame(const char*& at) {
  uint16_t size = 0;
  std::memcpy(&size, at, kLengthBytes);
  const ByteView event(at + kLengthBytes, size);
  at += kLengthBytes + size;
  return event;
}

bool frames_are_sound(ByteView frames, uint32_t count) {
  const char* at = frames.data();
  const char* const end = at + frames.size();
  for (; count > 0; --count) {
    if (end - at < static_cast<ptrdiff_t>(kLengthBytes)) return false;
    uint16_t size = 0;
    std::memcpy(&size, at, kLengthBytes);
    if (size > kMaxEventBytes || end - at < static_cast<ptrdiff_t>(kLengthBytes + size)) return false;
    at += kLengthBytes + size;
  }
  return at == end;
}

/// Salt i is block i of the AES-256-CTR key stream under the secret, counting from zero.
void derive_salts(const Secret& secret, uint32_t count, Bytes& salts) {
  static const EVP_CIPHER* const cipher = EVP_CIPHER_fetch(nullptr, "AES-256-CTR", nullptr);
  thread_local const std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> context(
      EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  const std::array<uint8_t, kSaltBytes> counter{};
  salts.assign(count * kSaltBytes, '\0');
  auto* stream = reinterpret_cast<uint8_t*>(salts.data());
  int size = 0;
  if (EVP_EncryptInit_ex2(context.get(), cipher, secret.bytes.data(), counter.data(), nullptr) != 1 ||
      EVP_EncryptUpdate(context.get(), stream, &size, stream, static_cast<int>(salts.size())) != 1) {
    throw std::runtime_error("OpenSSL has no AES-256-CTR");
  }
}

template <typename Visit>
void walk_chain(const Leaves& leaves, Visit visit) {
  thread_local Bytes salts;
  derive_salts(leaves.secret, leaves.count, salts);
  std::array<char, 1 + kMaxLeafBytes + kPaddingRoom> message;
  message[0] = kLeafPrefix[0];
  char* const leaf = &message[1];
  const char* salt = salts.data();
  const char* at = leaves.frames.data();
  Hash hash = leaves.opening;
  for (uint32_t i = 0; i < leaves.count; ++i, salt += kSaltBytes) {
    const ByteView event = take_frame(at);
    std::memcpy(leaf, hash.bytes.data(), Hash::kSize);
    std::memcpy(leaf + Hash::kSize, salt, kSaltBytes);
    std::memcpy(leaf + kLeafHeadBytes, event.data(), event.size());
    hash = sha256_padding_in_place(message.data(), 1 + kLeafHeadBytes + event.size());
    visit(i, ByteView(leaf, kLeafHeadBytes + event.size()), hash);
  }
}

/// The last leaf's hash, if each stretch ends at the next one's waypoint, which makes them the one chain.
std::optional<Hash> hash_by_waypoints(const Leaves& leaves, std::span<Hash> all) {
  if (!has_lanes() || leaves.waypoints.size() != kStretches - 1 || leaves.count < kStretches)
    return std::nullopt;
  thread_local Bytes salts;
  thread_local std::vector<ByteView> events;
  derive_salts(leaves.secret, leaves.count, salts);
  events.resize(leaves.count);
  for (const char* at = leaves.frames.data(); ByteView & event : events) event = take_frame(at);
  StretchHashes befores{leaves.opening};
  std::ranges::copy(leaves.waypoints, befores.begin() + 1);
  const auto lasts = hash_stretches(befores, salts, events, all);
  if (!lasts || !std::ranges::equal(leaves.waypoints, std::span(*lasts).first(kStretches - 1)))
    return std::nullopt;
  return lasts->back();
}

}  // namespace

void Leaves::add(ByteView event) {
  const auto add_leaf = [this](ByteView bytes) {
    const auto size = static_cast<uint16_t>(bytes.size());
    frames.append(reinterpret_cast<const char*>(&size), kLengthBytes).append(bytes);
    ++count;
  };
  if (event.size() <= kMaxEventBytes) {
    add_leaf(event);
    return;
  }
  const auto parts = static_cast<uint32_t>((event.size() + kPartBytes - 1) / kPartBytes);
  for (uint32_t i = 0; i < parts; ++i) {
    add_leaf(encode(Part{i, parts, Bytes(event.substr(i * kPartBytes, kPartBytes))}));
  }
}

void Leaves::add(const InputEvent& input) {
  thread_local Bytes event;
  event.clear();
  encode_input(input, event);
  add(event);
}

void Leaves::hash(Hashes& out) const {
  out.resize(count);
  if (hash_by_waypoints(*this, out)) return;
  walk_chain(*this, [&](uint32_t i, ByteView, const Hash& hash) { out[i] = hash; });
}

Hash Leaves::closing() const {
  if (const auto last = hash_by_waypoints(*this, {})) return *last;
  Hash last = opening;
  walk_chain(*this, [&](uint32_t, ByteView, const Hash& hash) { last = hash; });
  return last;
}

void Leaves::for_each_leaf(const std::function<void(uint64_t, ByteView, const Hash&)>& visit) const {
  walk_chain(*this, [&](uint32_t i, ByteView leaf, const Hash& hash) { visit(first + i, leaf, hash); });
}

void pack_block(const Leaves& leaves, const Hashes& hashes, Bytes& record) {
  if (leaves.frames.size() > kMaxBlockBytes)
    refuse("one block of events is larger than the limit of 256 MiB");
  record.clear();
  append_big_endian(record, leaves.count, kCountBytes);
  record.append(leaves.opening.view()).append(leaves.secret.view());
  for (const Hash& hash : hashes) record += hash.view().substr(0, kHintBytes);
  compress(leaves.frames, record, Favour::reading_speed);
  if (hashes.size() < kLeastLeavesForWaypoints) return;
  Hashes waypoints;
  for (size_t i = 1; i < kStretches; ++i) waypoints.push_back(hashes[stretch_start(i, hashes.size()) - 1]);
  append_skippable(join_hashes(waypoints), record);
}

void unpack_block(uint64_t first, ByteView record, Leaves& leaves) {
  leaves.first = first;
  leaves.count = static_cast<uint32_t>(read_big_endian(record.substr(0, kCountBytes)));
  const size_t frames_at = kRecordHeadBytes + kHintBytes * leaves.count;
  const auto waypoints = skippable_after(record.substr(std::min(frames_at, record.size())));
  leaves.waypoints = split_hashes(waypoints.value_or("")).value_or(Hashes());
  const bool has_all_or_none =
      waypoints &&
      (waypoints->empty() || (leaves.waypoints.size() == kStretches - 1 && leaves.count >= kStretches));
  if (leaves.count == 0 || record.size() < frames_at || !has_all_or_none ||
      !decompress(record.substr(frames_at), kMaxBlockBytes, leaves.frames) ||
      !frames_are_sound(leaves.frames, leaves.count)) {
    damaged(first, Fault::changed_event, "the block that starts here cannot be unpacked");
  }
  std::memcpy(leaves.opening.bytes.data(), &record[kCountBytes], Hash::kSize);
  std::memcpy(leaves.secret.bytes.data(), &record[kCountBytes + Hash::kSize], Secret::kSize);
}

std::optional<uint64_t> first_changed_leaf(ByteView record, const Leaves& leaves, const Hashes& hashes) {
  for (size_t i = 0; i < hashes.size(); ++i) {
    if (std::memcmp(&record[kRecordHeadBytes + kHintBytes * i], hashes[i].bytes.data(), kHintBytes) != 0) {
      return leaves.first + i;
    }
  }
  for (size_t i = 0; i < leaves.waypoints.size(); ++i) {
    const size_t leaf = stretch_start(i + 1, hashes.size()) - 1;
    if (leaves.waypoints[i] != hashes[leaf]) return leaves.first + leaf;
  }
  return std::nullopt;
}

void Events::assign(const Leaves& leaves) {
  list_.clear();
  list_.reserve(leaves.count);
  joined_.clear();
  const char* at = leaves.frames.data();
  for (uint64_t position = leaves.first; position < leaves.end();) {
    EventView& event = list_.emplace_back();
    event = {position++, take_frame(at)};
    if (!starts_as_input(event) && kind_of(event) == Kind::part) {
      const Part head = decode_part(event);
      Bytes& whole = joined_.emplace_back(head.bytes);
      bool sound = head.index == 0 && head.count > 1 && head.count - 1 <= leaves.end() - position;
      for (uint32_t i = 1; sound && i < head.count; ++i) {
        const Part part = decode_part({position++, take_frame(at)});
        sound = part.index == i && part.count == head.count;
        whole += part.bytes;
      }
      if (!sound) damaged(event.position, Fault::malformed_event, "its parts are incomplete or out of order");
      event.bytes = whole;
    }
  }
}

bool BlockSummary::fits(std::string_view stream_name) const {
  return kind == Kind::input ? stream::is_table(stream_name)
                             : stream::of(kind) == stream_name && !stream_name.empty();
}

BlockSummary summarize(const Events& events) {
  const EventView& first = events.list().front();
  BlockSummary summary{kind_of(first), {}, {}};
  if (summary.kind != Kind::input) {
    const std::string_view name = stream::of(summary.kind);
    for (const EventView& event : events.list()) {
      if (stream::of(kind_of(event)) != name || (name.empty() && &event != &first)) {
        damaged(event.position, Fault::wrong_block_list, "it stands in a block of another stream");
      }
      summary.format = std::max(summary.format, format_of(event));
    }
    return summary;
  }
  summary.range = {decode_input(first).time, decode_input(first).time};
  for (const EventView& event : events.list()) {
    const InputEvent input = decode_input(event);
    summary.range = summary.range.joined({input.time, input.time});
    if (summary.sources.empty() || summary.sources.back() != input.source)
      summary.sources.push_back(input.source);
  }
  std::ranges::sort(summary.sources);
  summary.sources.erase(std::unique(summary.sources.begin(), summary.sources.end()), summary.sources.end());
  return summary;
}

}  // namespace tieout
