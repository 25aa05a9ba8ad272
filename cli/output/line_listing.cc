#include "cli/output/line_listing.h"

#include <utility>

namespace tieout::cli {
namespace {

constexpr size_t kFlushBytes = size_t{1} << 18;

/// Text that CSV takes as it is, wherever in a field it stands.
bool is_bare(std::string_view text) {
  static constexpr auto kSpecial = [] {
    std::array<bool, 256> special{};
    for (size_t c = 0; c < special.size(); ++c) special[c] = c < ' ' || c >= 0x7F || c == '"' || c == ',';
    return special;
  }();
  bool special = !text.empty() && (text[0] < '0' || text[0] == '=' || text[0] == '@');
  for (const char c : text) special |= kSpecial[static_cast<uint8_t>(c)];
  return !special;
}

/// The bulk of a replay's output. Gives the bytes that Listing::encode would.
void append_bare_csv(std::string_view charge, const Line& line, std::string_view start, std::string& out,
                     size_t& used) {
  const size_t most = 2 * (charge.size() + line.subject.size() + start.size()) + line.payer.size() +
                      line.payee.size() + 3 * Decimal::kMaxText + 16;
  if (out.size() < used + most) out.resize(2 * (used + most));
  char* at = out.data() + used;
  const auto put = [&](std::string_view text, char after) {
    at = copy_short(text, at);
    *at++ = after;
  };
  put(charge, '/');
  put(line.subject, '/');
  put(start, ',');
  put(start, ',');
  put(charge, ',');
  put(line.subject, ',');
  put(line.payer, ',');
  put(line.payee, ',');
  if (line.quantity) at = line.quantity->write(at, 0);
  *at++ = ',';
  if (line.rate) at = line.rate->write(at, 2);
  *at++ = ',';
  at = line.amount.dollars().write(at, 2);
  *at++ = '\n';
  used = static_cast<size_t>(at - out.data());
}

}  // namespace

std::string describe_net(const Party& party, Money net) {
  return fmt::format("Net, {} {}.",
                     net < Money() ? party.with_verb("is paid", "are paid") : party.with_verb("pays", "pay"),
                     net.abs().pretty());
}

LineListing::LineListing(Format format, const Calendar& calendar, size_t limit, Party party)
    : format_(format),
      calendar_(calendar),
      limit_(limit),
      party_(std::move(party)),
      listing_(format, text_headings(line_columns())) {}

void LineListing::tally(const OwnedLine& line, Batch& batch) const {
  auto& [count, amount] = batch.totals[{line.id.charge, line.payer, line.payee}];
  ++count;
  amount += line.amount;
  if (batch.first.size() < limit_) batch.first.push_back(line);
}

void LineListing::prepare(Hour hour, std::span<const Line> lines, Batch& batch) const {
  const std::string start = calendar_.format(hour);
  batch.first.clear();
  batch.totals.clear();
  batch.count = lines.size();
  size_t used = 0;
  for (const Line& line : lines) {
    if (format_ == Format::table) {
      tally(OwnedLine::of(line, hour), batch);
    } else if (format_ == Format::csv && is_bare(line.subject) && is_bare(line.payer) &&
               is_bare(line.payee)) {
      append_bare_csv(line.charge->name, line, start, batch.encoded, used);
    } else {
      batch.encoded.resize(used);
      listing_.encode(line_values(OwnedLine::of(line, hour), calendar_), batch.encoded);
      used = batch.encoded.size();
    }
  }
  batch.encoded_size = used;
}

void LineListing::add(const Batch& batch) {
  all_.count += batch.count;
  if (format_ != Format::table) listing_.add_encoded(ByteView(batch.encoded).substr(0, batch.encoded_size));
  for (size_t i = 0; i < batch.first.size() && all_.first.size() < limit_; ++i)
    all_.first.push_back(batch.first[i]);
  for (const auto& [key, total] : batch.totals) {
    all_.totals[key].first += total.first;
    all_.totals[key].second += total.second;
  }
}

void LineListing::add(const OwnedLine& line) {
  ++all_.count;
  if (format_ == Format::table) {
    tally(line, all_);
  } else if (format_ == Format::csv && is_bare(line.id.subject) && is_bare(line.payer) &&
             is_bare(line.payee)) {
    if (start_.first != line.id.start || start_.second.empty())
      start_ = {line.id.start, calendar_.format(line.id.start)};
    append_bare_csv(line.id.charge, line.view(), start_.second, all_.encoded, all_.encoded_size);
    if (all_.encoded_size > kFlushBytes) flush();
  } else {
    flush();
    listing_.add(line_values(line, calendar_));
  }
}

void LineListing::flush() {
  if (all_.encoded_size > 0)
    listing_.add_encoded(ByteView(all_.encoded).substr(0, std::exchange(all_.encoded_size, 0)));
}

void LineListing::finish() {
  flush();
  if (format_ == Format::table && all_.count > 0) {
    Listing totals(format_, {"charge", "payer", "payee", numeric("lines"), in_dollars("amount")});
    Money net;
    for (const auto& [key, total] : all_.totals) {
      totals.add({key[0], key[1], key[2], std::to_string(total.first), total.second.to_string()});
      net += party_.net(total.second, key[1], key[2]);
    }
    totals.finish();
    if (!party_.empty()) say(describe_net(party_, net));
    if (limit_ > 0) say("");
    const bool is_energy = std::ranges::all_of(all_.first, [](const OwnedLine& line) {
      return line.quantity_unit == kMegawattHours && line.rate_unit == kDollars / kMegawattHours;
    });
    Listing first(format_, {"line", is_energy ? numeric("MWh") : numeric("quantity"),
                            is_energy ? numeric("$/MWh") : numeric("rate"), in_dollars("amount")});
    for (const OwnedLine& line : all_.first)
      first.add({line.id.to_string(calendar_), is_energy ? line.quantity_text() : line.quantity_with_unit(),
                 is_energy ? line.rate_text() : line.rate_with_unit(), line.amount.to_string()});
    first.finish();
  }
  listing_.finish(all_.count == 0 ? "No lines." : "");
  if (format_ == Format::table && all_.count > limit_ && limit_ > 0)
    say_how_many_more(all_.count - limit_, "more line");
}

}  // namespace tieout::cli
