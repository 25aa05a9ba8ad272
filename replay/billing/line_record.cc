#include "replay/billing/line_record.h"

namespace tieout::billing {

char* write_record(char* out, std::string_view charge, const Line& line, Hour start, const Hash& uses) {
  constexpr int kRecordDecimals = 6;
  static_assert(kRecordDecimals == kShownDecimals, "a quotient must not be rounded twice");
  out = put_big_endian(out, static_cast<uint32_t>(start.number));
  out = put_big_endian(out, static_cast<uint64_t>(line.amount.cents()));
  std::memcpy(out, uses.bytes.data(), Hash::kSize);
  out += Hash::kSize;
  for (const std::string_view text : {charge, line.subject, line.payer, line.payee}) {
    out = copy_short(text, out);
    *out++ = '\n';
  }
  // Always rounded, so that the bytes depend on the value alone and not on whether a division gave it.
  for (const std::optional<Decimal>* number : {&line.quantity, &line.rate}) {
    if (const std::optional<Decimal>& value = *number)
      out = value->scale() > kRecordDecimals ? value->rounded(kRecordDecimals).write(out, 0)
                                             : value->write(out, 0);
    *out++ = '\n';
  }
  return out;
}

Bytes line_record(const OwnedLine& line, const Hash& uses) {
  const Line view = line.view();
  Bytes record(record_room(line.id.charge, view), '\0');
  record.resize(static_cast<size_t>(write_record(record.data(), line.id.charge, view, line.id.start, uses) -
                                    record.data()));
  return record;
}

Bytes opening_record(const Opening& opening) {
  Bytes record;
  append_big_endian(record, static_cast<uint32_t>(opening.start.number), 4);
  append_big_endian(record, 0, 8);
  // No charge's name has a space, so this can never be taken for a line.
  return record.append(opening.uses.view()) +
         fmt::format("opening {}\n{}\n{}\n", opening.value, opening.key, opening.text);
}

Hash record_leaf(const LineSalt& salt, ByteView record) { return sha256({kLeafPrefix, salt.view(), record}); }

Hash hour_leaf(const TreeHead& records) {
  Bytes count;
  append_big_endian(count, records.size, 8);
  return sha256({kLeafPrefix, count, records.root.view()});
}

bool InvoiceProof::holds(ByteView record, const TreeHead& hours) const {
  return check_inclusion(hour_proof, hour_index, hour_leaf(hour), hours) &&
         check_inclusion(proof, index, record_leaf(salt, record), hour);
}

}  // namespace tieout::billing
