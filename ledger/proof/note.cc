#include "ledger/proof/note.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout {
namespace {

constexpr std::string_view kLineStart = "\u2014 ";
constexpr std::string_view kSignatureType = "\x01";
constexpr std::string_view kCosignatureType = "\x04";
constexpr size_t kIdBytes = 4;
constexpr size_t kTimeBytes = 8;
constexpr size_t kMaxSignatures = 100;

Bytes key_id(std::string_view name, std::string_view type, const PublicKey& key) {
  return Bytes(sha256({name, "\n", type, key.raw().view()}).view().substr(0, kIdBytes));
}

std::string cosigned_text(uint64_t time, std::string_view text) {
  return fmt::format("cosignature/v1\ntime {}\n{}", time, text);
}

bool has_unicode_space(std::string_view name) {
  for (size_t length = 0; !name.empty(); name.remove_prefix(length)) {
    length = utf8_length(name);
    const uint64_t code = read_big_endian(name.substr(0, length));
    if (code >= 0xE28080 && code <= 0xE2808A) return true;
    for (const uint64_t space :
         {0x20U, 0xC2A0U, 0xE19A80U, 0xE280A8U, 0xE280A9U, 0xE280AFU, 0xE2819FU, 0xE38080U}) {
      if (code == space) return true;
    }
  }
  return false;
}

}  // namespace

bool is_key_name(std::string_view name) {
  return !name.empty() && is_plain_line(name) && name.find('+') == std::string_view::npos &&
         !has_unicode_space(name);
}

void require_key_name(std::string_view name) {
  if (!is_key_name(name))
    refuse("\"{}\" cannot be used as a name. Choose one with no space or plus sign.", name);
}

std::string NoteSigner::verifier_key() const {
  return fmt::format("{}+{}+{}", name, to_hex(key_id(name, kSignatureType, key)), to_base64(key.tagged()));
}

std::optional<Note> Note::parse(std::string_view whole) {
  const auto forbidden = [](char c) { return static_cast<uint8_t>(c) < ' ' && c != '\n'; };
  if (whole.size() > kMaxNoteBytes || !is_utf8(whole) || std::ranges::any_of(whole, forbidden))
    return std::nullopt;
  const size_t gap = whole.rfind("\n\n");
  if (gap == std::string_view::npos || gap + 2 == whole.size() || !whole.ends_with('\n')) return std::nullopt;

  Note note(std::string(whole.substr(0, gap + 1)));
  for (const std::string_view line : split(whole.substr(gap + 2, whole.size() - gap - 3), '\n')) {
    if (!line.starts_with(kLineStart) || note.lines_.size() == kMaxSignatures) return std::nullopt;
    const auto words = split(line.substr(kLineStart.size()), ' ');
    if (words.size() != 2 || !is_key_name(words[0])) return std::nullopt;
    const auto payload = from_base64(words[1]);
    if (!payload || payload->size() <= kIdBytes) return std::nullopt;
    note.lines_.push_back({std::string(words[0]), *payload});
  }
  return note;
}

std::string Note::to_string() const {
  std::string whole = text_ + "\n";
  for (const Line& line : lines_)
    whole += fmt::format("{}{} {}\n", kLineStart, line.name, to_base64(line.payload));
  return whole;
}

void Note::add_signature(const NoteSigner& signer, const Signature& signature) {
  lines_.push_back({signer.name, key_id(signer.name, kSignatureType, signer.key).append(signature.view())});
}

void Note::sign(const std::string& name, const SigningKey& key) {
  add_signature({name, key.public_key()}, key.sign(text_));
}

std::optional<Signature> Note::signed_by(const NoteSigner& signer) const {
  const Bytes id = key_id(signer.name, kSignatureType, signer.key);
  std::optional<Signature> signature;
  for (const Line& line : lines_) {
    if (line.name != signer.name || !line.payload.starts_with(id)) continue;
    signature = Signature::from(ByteView(line.payload).substr(kIdBytes));
    if (!signature || !signer.key.verifies(text_, *signature)) return std::nullopt;
  }
  return signature;
}

void Note::cosign(const std::string& name, const SigningKey& key, uint64_t posix_seconds) {
  Bytes payload = key_id(name, kCosignatureType, key.public_key());
  std::erase_if(lines_,
                [&](const Line& line) { return line.name == name && line.payload.starts_with(payload); });
  append_big_endian(payload, posix_seconds, kTimeBytes);
  lines_.push_back({name, payload.append(key.sign(cosigned_text(posix_seconds, text_)).view())});
}

std::optional<Note::Cosignature> Note::cosigned_by(const PublicKey& key) const {
  std::optional<Cosignature> found;
  for (const Line& line : lines_) {
    const ByteView payload = line.payload;
    if (!payload.starts_with(key_id(line.name, kCosignatureType, key))) continue;
    if (payload.size() < kIdBytes + kTimeBytes) return std::nullopt;
    const uint64_t time = read_big_endian(payload.substr(kIdBytes, kTimeBytes));
    const auto signature = Signature::from(payload.substr(kIdBytes + kTimeBytes));
    if (time > std::numeric_limits<int64_t>::max() || !signature ||
        !key.verifies(cosigned_text(time, text_), *signature)) {
      return std::nullopt;
    }
    found = {line.name, time};
  }
  return found;
}

std::optional<Checkpoint> Checkpoint::parse(std::string_view text) {
  const auto lines = split(text, '\n');
  if (lines.size() < 4 || !lines.back().empty()) return std::nullopt;
  if (std::any_of(lines.begin(), lines.end() - 1, [](auto line) { return line.empty(); }))
    return std::nullopt;
  const auto size = parse_count(lines[1]);
  const auto root = hash_from_base64(lines[2]);
  if (!size || std::to_string(*size) != lines[1] || !root) return std::nullopt;
  return Checkpoint{std::string(lines[0]), {*size, *root}};
}

std::string Checkpoint::text() const {
  return fmt::format("{}\n{}\n{}\n", origin, tree.size, to_base64(tree.root.view()));
}

std::optional<CheckpointNote> CheckpointNote::parse(std::string_view whole) {
  const auto note = Note::parse(whole);
  const auto claim = note ? Checkpoint::parse(note->unverified_text()) : std::nullopt;
  if (!claim) return std::nullopt;
  return CheckpointNote{*note, *claim};
}

uint64_t claimed_size(std::string_view whole) {
  const auto parsed = CheckpointNote::parse(whole);
  return parsed ? parsed->claim.tree.size : 0;
}

}  // namespace tieout
