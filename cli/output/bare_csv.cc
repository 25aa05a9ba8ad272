#include "cli/output/bare_csv.h"

namespace tieout::cli {
namespace {

using SixteenBytes = signed char __attribute__((vector_size(16)));
using TwoWords = uint64_t __attribute__((vector_size(16)));

/// Not zero in each byte that is a quote, a comma, or not printable ASCII.
[[gnu::always_inline]] inline SixteenBytes special_among(SixteenBytes bytes) {
  return (bytes < ' ') | (bytes == 0x7F) | (bytes == '"') | (bytes == ',');
}

template <typename Word>
[[gnu::always_inline]] inline SixteenBytes both_ends(std::string_view text) {
  Word first = 0;
  Word last = 0;
  std::memcpy(&first, text.data(), sizeof first);
  std::memcpy(&last, text.data() + text.size() - sizeof last, sizeof last);
  if constexpr (sizeof first == 8)
    return __builtin_bit_cast(SixteenBytes, TwoWords{first, last});
  else
    return __builtin_bit_cast(SixteenBytes, TwoWords{} + (uint64_t{first} << 32 | last));
}

/// All zero for text that CSV takes as it is, wherever in a field it stands.
[[gnu::always_inline]] inline SixteenBytes special_in(std::string_view text) {
  static constexpr auto kSpecialAtStart = [] {
    std::array<bool, 256> special{};
    for (size_t c = 0; c < special.size(); ++c) special[c] = c < '0' || c == '=' || c == '@';
    return special;
  }();
  if (!text.empty() && kSpecialAtStart[static_cast<uint8_t>(text[0])]) return SixteenBytes{1};
  if (text.size() >= 4 && text.size() <= 8) return special_among(both_ends<uint32_t>(text));

  SixteenBytes special{};
  for (; text.size() >= 8; text.remove_prefix(std::min<size_t>(16, text.size())))
    special |= special_among(both_ends<uint64_t>(text.substr(0, 16)));
  for (const char c : text) special |= special_among(SixteenBytes{} + static_cast<signed char>(c));
  return special;
}

/// Into room for a whole piece more than its size.
[[gnu::always_inline]] inline char* copy_padded(std::string_view text, size_t size, char* out) {
  for (size_t done = 0; done < size; done += BareCsv::kPiece)
    std::memcpy(out + done, text.data() + done, BareCsv::kPiece);
  return out + size;
}

}  // namespace

BareCsv::BareCsv(std::string_view charge, std::string_view start)
    : head_(fmt::format("{}/", charge)), middle_(fmt::format("/{0},{0},{1},", start, charge)) {
  head_.append(kPiece, ' ');
  middle_.append(kPiece, ' ');
}

bool BareCsv::can_take(const Line& line) {
  const SixteenBytes special = special_in(line.subject) | special_in(line.payer) | special_in(line.payee);
  const auto halves = __builtin_bit_cast(TwoWords, special);
  return (halves[0] | halves[1]) == 0;
}

void BareCsv::append(const Line& line, std::string& out, size_t& used) const {
  const size_t most = head_.size() + middle_.size() + 2 * line.subject.size() + line.payer.size() +
                      line.payee.size() + 3 * Decimal::kMaxText;
  if (out.size() < used + most) out.resize(2 * (used + most));
  char* at = copy_padded(head_, head_.size() - kPiece, out.data() + used);
  at = copy_padded(middle_, middle_.size() - kPiece, copy_short(line.subject, at));
  at = copy_short(line.subject, at);
  *at++ = ',';
  at = copy_short(line.payer, at);
  *at++ = ',';
  at = copy_short(line.payee, at);
  *at++ = ',';
  if (line.quantity) at = line.quantity->write(at, 0);
  *at++ = ',';
  if (line.rate) at = line.rate->write(at, 2);
  *at++ = ',';
  at = line.amount.dollars().write(at, 2);
  *at++ = '\n';
  used = static_cast<size_t>(at - out.data());
}

}  // namespace tieout::cli
