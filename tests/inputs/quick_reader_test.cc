// Whatever the quick reader takes, the full reader must read the same way.

#include "replay/ingest/quick_reader.h"

#include <random>

#include "replay/inputs/layout/find_layout.h"
#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

/// Plain files of three tables, with shuffled columns. No two rows have the same key.
class Maker {
 public:
  explicit Maker(unsigned seed) : random_(seed) {}

  size_t below(size_t limit) { return random_() % limit; }
  std::string pick(const Strings& choices) { return choices[below(choices.size())]; }

  std::string file(const Table& table, size_t bytes) {
    Strings names = time_columns(table.grain);
    for (const Column& column : table.columns) names.push_back(column.name);
    names.emplace_back("comment");
    std::vector<size_t> order;
    for (size_t i = 0; i < names.size(); ++i)
      order.insert(order.begin() + static_cast<ptrdiff_t>(below(i + 1)), i);
    const std::string line_end = pick({"\n", "\r\n"});
    std::string text;
    for (Strings fields = names; text.size() < bytes; fields = row(table)) {
      for (const size_t i : order) text.append(fields[i]).append(i == order.back() ? line_end : ",");
      if (below(50) == 0) text += line_end;
    }
    return text.substr(0, text.size() - below(2) * line_end.size());
  }

 private:
  std::string digits(size_t count) {
    std::string text;
    while (text.size() < count) text += static_cast<char>('0' + below(10));
    return text;
  }

  std::string stamp(Instant instant) {
    if (below(3) > 0) return catalog().calendar().format(instant);
    const int64_t second = instant.seconds % kSecondsPerDay;
    return fmt::format("{}T{:02}:{:02}{}Z",
                       Day{static_cast<int32_t>(instant.seconds / kSecondsPerDay)}.to_string(), second / 3600,
                       second / 60 % 60, second % 60 == 0 ? "" : fmt::format(":{:02}", second % 60));
  }

  std::string cell(const Column& column) {
    if (column.optional && below(3) == 0) return "";
    if (!column.choices.empty()) return pick(column.choices);
    if (column.key) return fmt::format("K{}", ++keys_);
    if (column.kind == ColumnKind::flag) return pick({"true", "false"});
    if (column.kind == ColumnKind::text) return pick({"WEST", "N.Y.C.", "Bus 7"});
    const std::string number = pick({"", "-"}) + digits(1 + below(6));
    return below(3) == 0 ? number : number + "." + digits(1 + below(9));
  }

  Strings row(const Table& table) {
    const Day change = *(below(2) == 0 ? Day::of(2024, 3, 10) : Day::of(2024, 11, 3));
    const Instant hour = (catalog().calendar().start_of(change) + static_cast<int>(below(8)) - 2).start();
    const Instant start = hour + static_cast<int64_t>(table.grain == Grain::hour ? 0 : below(3600));
    Strings fields{stamp(start)};
    if (table.grain == Grain::interval)
      fields.push_back(stamp(start + static_cast<int64_t>(1 + below(5000))));
    for (const Column& column : table.columns) fields.push_back(cell(column));
    fields.emplace_back(below(200), 'x');
    return fields;
  }

  std::mt19937 random_;
  size_t keys_ = 0;
};

const Table& table_for(unsigned seed) {
  return catalog().table(Strings{"loads", "proxy_dispatch", "curtailments"}[seed % 3]);
}

bool is_read_quickly(const Table& table, const std::string& text) {
  const Content content = Content::of(text);
  const inputs::Document document{content, "a.csv", "", "a.csv", 1};
  const inputs::Options options;
  inputs::Diagnostics diagnostics;
  const std::array tables{&table};
  const auto layout = inputs::find_layout(document, tables, options, diagnostics);
  Staging staging;
  return layout && ingest::read_quickly({document, *layout, diagnostics}, catalog().calendar(), staging, 2,
                                        [](uint64_t) {});
}

/// Each event's time, row and bytes, or the refusal.
Strings events_of(const Table& table, const std::string& text) {
  scenario::MemoryEvents events = no_inputs();
  try {
    load_into(events, table.name + ".csv", text, {}, 2);
  } catch (const Refusal& refusal) {
    return {refusal.what()};
  }
  Strings found;
  for (const HeldInput& held : all_versions(events, catalog(), table, TimeRange::all()))
    found.push_back(fmt::format("{} {} {}", held.time, held.row, to_hex(held.cells)));
  return found;
}

/// A last row of empty fields means nothing, and makes the quick reader give up after all its work.
void expect_agreement(const Table& table, const std::string& text) {
  const std::string spoiled = text + "\n,";
  ASSERT_FALSE(is_read_quickly(table, spoiled));
  EXPECT_EQ(events_of(table, text), events_of(table, spoiled));
}

TEST(QuickReader, AgreesOnPlainFilesOfSeveralChunks) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    const Table& table = table_for(seed);
    const std::string text = Maker(seed).file(table, seed < 6 ? 1'700'000 : size_t{seed - 5} << 18);
    ASSERT_TRUE(is_read_quickly(table, text));
    ASSERT_GT(events_of(table, text).size(), 500);
    expect_agreement(table, text);
  }
}

TEST(QuickReader, AgreesOrGivesUpOnChangedFiles) {
  int taken = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    Maker maker(seed);
    const Table& table = table_for(seed);
    std::string text = replace_all(maker.file(table, 500), "xx", "");
    const size_t body = text.find('\n') + 1;
    const size_t at = body + maker.below(text.size() - body);
    const size_t removed = maker.below(3);
    text.replace(
        at, removed,
        maker.pick({"", ",", "\"", " ", "-", ".", "0", "9", "e", "\r", "\n", "\t", "\xE9", "#", "'", "A"}));
    SCOPED_TRACE(fmt::format("seed {}: {}", seed, text));
    if (!is_read_quickly(table, text)) continue;
    ++taken;
    expect_agreement(table, text);
  }
  EXPECT_GT(taken, 30);
}

}  // namespace
}  // namespace tieout::test
