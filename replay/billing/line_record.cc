#include "replay/billing/line_record.h"

namespace tieout::billing {

Bytes line_record(const OwnedLine& line, const Hash& uses) {
  constexpr size_t kUsualSize = 160;
  constexpr int kRecordDecimals = 6;
  static_assert(kRecordDecimals == kShownDecimals, "a quotient must not be rounded twice");
  Bytes record;
  record.reserve(kUsualSize);
  append_big_endian(record, static_cast<uint32_t>(line.id.start.number), 4);
  append_big_endian(record, static_cast<uint64_t>(line.amount.cents()), 8);
  record += uses.view();
  // Always rounded, so that the bytes depend on the value alone and not on whether a division gave it.
  const auto number = [](const std::optional<Decimal>& value) -> std::string {
    if (!value) return "";
    return (value->scale() > kRecordDecimals ? value->rounded(kRecordDecimals) : *value).to_string();
  };
  for (const std::string& text :
       {line.id.charge, line.id.subject, line.payer, line.payee, number(line.quantity), number(line.rate)})
    record.append(text).push_back('\n');
  return record;
}

LineSalt line_salt(const Secret& secret, ByteView record) {
  LineSalt salt;
  std::copy_n(sha256({secret.view(), record}).bytes.begin(), salt.bytes.size(), salt.bytes.begin());
  return salt;
}

Hash hour_leaf(const TreeHead& lines) {
  Bytes count;
  append_big_endian(count, lines.size, 8);
  return sha256({kLeafPrefix, count, lines.root.view()});
}

Hash line_leaf(const LineSalt& salt, ByteView record) { return sha256({kLeafPrefix, salt.view(), record}); }

}  // namespace tieout::billing
