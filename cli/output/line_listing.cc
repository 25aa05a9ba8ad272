#include "cli/output/line_listing.h"

#include <utility>

namespace tieout::cli {
namespace {

constexpr size_t kFlushBytes = size_t{1} << 18;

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

LineSink LineListing::prepare(Hour hour, Batch& batch) const {
  batch.first.clear();
  batch.totals.clear();
  batch.count = batch.encoded_size = 0;
  return
      [this, hour, &batch, start = calendar_.format(hour), charge = static_cast<const lang::Charge*>(nullptr),
       csv = BareCsv("", "")](std::span<const Line> lines) mutable {
        batch.count += lines.size();
        for (const Line& line : lines) {
          if (format_ == Format::table) {
            tally(OwnedLine::of(line, hour), batch);
          } else if (format_ == Format::csv && BareCsv::can_take(line)) {
            if (std::exchange(charge, line.charge) != line.charge) csv = {charge->name, start};
            csv.append(line, batch.encoded, batch.encoded_size);
          } else {
            batch.encoded.resize(batch.encoded_size);
            listing_.encode(line_values(OwnedLine::of(line, hour), calendar_), batch.encoded);
            batch.encoded_size = batch.encoded.size();
          }
        }
      };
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
  } else if (format_ == Format::csv && BareCsv::can_take(line.view())) {
    if (!csv_ || csv_for_.start != line.id.start || csv_for_.charge != line.id.charge) {
      csv_for_ = line.id;
      csv_.emplace(line.id.charge, calendar_.format(line.id.start));
    }
    csv_->append(line.view(), all_.encoded, all_.encoded_size);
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
