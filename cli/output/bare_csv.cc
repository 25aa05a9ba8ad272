#include "cli/output/bare_csv.h"

namespace tieout::cli {
namespace {

/// Text that CSV takes as it is, wherever in a field it stands.
[[gnu::always_inline]] inline bool is_bare(std::string_view text) {
  static constexpr auto kSpecial = [] {
    std::array<bool, 256> special{};
    for (size_t c = 0; c < special.size(); ++c) special[c] = c < ' ' || c >= 0x7F || c == '"' || c == ',';
    return special;
  }();
  if (text.empty()) return true;
  bool special = text[0] < 'A' && (text[0] < '0' || text[0] == '=' || text[0] == '@');
  if (text.size() < 4 || text.size() > 8) {
    for (const char c : text) special |= kSpecial[static_cast<uint8_t>(c)];
    return !special;
  }
  // Most names are of this length, and a loop to their end would be mispredicted.
  const char* const last = text.data() + text.size() - 4;
  for (size_t i = 0; i < 4; ++i) {
    special |= kSpecial[static_cast<uint8_t>(text[i])];
    special |= kSpecial[static_cast<uint8_t>(last[i])];
  }
  return !special;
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
  return is_bare(line.subject) && is_bare(line.payer) && is_bare(line.payee);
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
