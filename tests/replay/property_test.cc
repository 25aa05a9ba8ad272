// Properties of whole settlements, on a seeded made-up market.

#include <random>

#include "replay/scenario/memory_events.h"
#include "replay/trace/trace.h"
#include "tests/support/market.h"

namespace tieout::test {
namespace {

constexpr int kSeed = 5;

/// Each table's lines, the header first.
using Files = std::map<std::string, Strings>;

const Files& market() {
  static const Files files = [] {
    const Workspace work;
    write_market(work, kSeed);
    Files read;
    for (const auto& entry : std::filesystem::directory_iterator(work.path("market"))) {
      const std::string text = work.read(entry.path());
      for (const std::string_view line : split(trim(text), '\n'))
        read[entry.path().filename().string()].emplace_back(line);
    }
    return read;
  }();
  return files;
}

class Market {
 public:
  explicit Market(const Files& files, unsigned threads = 1) : events_(host_calendar(), bundled_rules()) {
    std::vector<inputs::GivenFile> given;
    for (const auto& [name, lines] : files) given.push_back({name, name, Content::of(join(lines, "\n"))});
    events_.load(std::move(given), {}, threads);
    books_.emplace(events_);
  }

  const Books& books() const { return *books_; }
  Period whole() const { return Period::parse(kMarketPeriod, books_->calendar()); }

  std::vector<OwnedLine> lines(const Query& query) const {
    Settlement settlement(*books_, query);
    std::vector<OwnedLine> all;
    settlement.run<std::vector<OwnedLine>>(
        [&](Worker& worker, Hour hour, std::vector<OwnedLine>& found, Remarks& remarks) {
          found.clear();
          for (const Line& line : settlement.lines(worker, hour, remarks))
            found.push_back(OwnedLine::of(line, hour));
        },
        [&](Hour, std::vector<OwnedLine>& found) { all.insert(all.end(), found.begin(), found.end()); });
    return all;
  }

 private:
  scenario::MemoryEvents events_;
  std::optional<Books> books_;
};

std::string text_of(const OwnedLine& line) {
  return fmt::format("{} {} {} {} {} {} {} {}", line.id.start.number, line.id.charge, line.id.subject,
                     line.payer, line.payee, line.quantity.value_or(Decimal(-1)).to_string(),
                     line.rate.value_or(Decimal(-1)).to_string(), line.amount.to_string());
}

Strings texts_of(const std::vector<OwnedLine>& lines,
                 const std::function<bool(const OwnedLine&)>& wanted = {}) {
  Strings texts;
  for (const OwnedLine& line : lines) {
    if (!wanted || wanted(line)) texts.push_back(text_of(line));
  }
  return texts;
}

TEST(Property, AnHourAPartyOrASubjectAloneEqualsItsPartOfTheWhole) {
  const Market one(market());
  const auto all = one.lines({one.whole()});
  ASSERT_GT(all.size(), 2000U);
  for (Hour hour = one.whole().start; hour < one.whole().end; ++hour) {
    ASSERT_EQ(texts_of(one.lines({Period::of(hour)})),
              texts_of(all, [&](const auto& line) { return line.id.start == hour; }));
  }
  EXPECT_EQ(texts_of(one.lines({one.whole(), {}, Party("CUST_001")})),
            texts_of(all, [](const auto& line) { return line.concerns(Party("CUST_001")); }));
  EXPECT_EQ(texts_of(one.lines({one.whole(), {}, {}, "LSE_000"})),
            texts_of(all, [](const auto& line) { return line.id.subject == "LSE_000"; }));
}

TEST(Property, RowOrderFileSplitsAndThreadsChangeNothing) {
  std::mt19937 random(kSeed);
  Files scattered;
  for (auto [name, lines] : market()) {
    std::shuffle(lines.begin() + 1, lines.end(), random);
    for (const std::string& line : std::span(lines).subspan(1)) {
      scattered.try_emplace(fmt::format("{}-{}", random() % 3, name), Strings{lines[0]})
          .first->second.push_back(line);
    }
  }
  const Market plain(market());
  const Market mixed(scattered, 3);
  EXPECT_EQ(texts_of(mixed.lines({.period = plain.whole(), .zero_lines = true, .threads = 5})),
            texts_of(plain.lines({.period = plain.whole(), .zero_lines = true, .threads = 1})));
}

TEST(Property, ATraceGivesTheLineThatAReplayGives) {
  const Market one(market());
  trace::Tracer steps(one.books());
  trace::Tracer branches(one.books(), 1, engine::Recorder::Detail::every_branch);
  const auto all = one.lines({.period = one.whole(), .zero_lines = true});
  for (size_t i = 0; i < all.size(); i += 7) {
    ASSERT_EQ(text_of(steps.trace(all[i].id).line), text_of(all[i]));
    ASSERT_EQ(text_of(branches.trace(all[i].id).line), text_of(all[i]));
  }
}

/// Changes every number and flag in a row.
std::string spoiled(const std::string& line, const std::string& header) {
  Strings fields;
  for (const std::string_view field : split(line, ',')) {
    const auto number = split(header, ',')[fields.size()] == "step" ? std::nullopt : Decimal::parse(field);
    fields.emplace_back(number             ? (*number * Decimal(2) + Decimal(7)).to_string()
                        : field == "true"  ? "false"
                        : field == "false" ? "true"
                                           : std::string(field));
  }
  return join(fields, ",");
}

TEST(Property, OnlyTheInputsThatATraceListsCanChangeItsLine) {
  const Market original(market());
  std::mt19937 random(kSeed);
  auto lines = original.lines({original.whole()});
  std::ranges::shuffle(lines, random);
  std::set<std::string> charges;
  trace::Tracer tracer(original.books());
  for (const OwnedLine& line : lines) {
    if (!charges.insert(line.id.charge).second) continue;
    // A listed event starts at its row, and holds the later intervals of the same hour and key.
    std::set<std::pair<std::string, std::string>> listed;
    const auto event_of = [](const std::string& row, const std::string& header) {
      const auto fields = split(row, ',');
      return header.starts_with("start,")
                 ? fmt::format("{}{} {}", fields[0].substr(0, 13), fields[0].substr(19), fields[2])
                 : row;
    };
    for (const trace::Input* input : tracer.trace(line.id).inputs()) {
      const Strings& file = market().at(input->table->name + ".csv");
      listed.emplace(input->table->name + ".csv", event_of(file.at(input->row - 1), file[0]));
    }
    Files others = market();
    for (auto& [name, rows] : others) {
      for (std::string& row : std::span(rows).subspan(1)) {
        if (!listed.contains({name, event_of(row, rows[0])})) row = spoiled(row, rows[0]);
      }
    }
    const Market changed(others);
    EXPECT_EQ(text_of(trace::Tracer(changed.books()).trace(line.id).line), text_of(line));
    EXPECT_NE(texts_of(changed.lines({Period::of(line.id.start)})),
              texts_of(original.lines({Period::of(line.id.start)})));
  }
  EXPECT_EQ(charges.size(), 13U);
}

}  // namespace
}  // namespace tieout::test
