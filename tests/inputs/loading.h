#pragma once
// Loading made-up files with no ledger, and checking tables of cases.

#include "replay/catalog/held.h"
#include "replay/scenario/memory_events.h"
#include "tests/support/workspace.h"

namespace tieout::test {

inline const scenario::MemoryEvents& no_inputs() {
  static const scenario::MemoryEvents events(host_calendar(), bundled_rules());
  return events;
}

inline const Catalog& catalog() {
  static const Catalog catalog(no_inputs());
  return catalog;
}

inline Strings load_into(scenario::MemoryEvents& events, const std::string& name, const std::string& bytes,
                         const Strings& options = {}, unsigned threads = 1) {
  std::vector<inputs::GivenFile> files;
  files.push_back({name, name, Content::of(bytes)});
  return events.load(std::move(files), inputs::Options(options), threads);
}

/// Each row as "table time key values", with _ for an empty value. An interval follows its hour, in seconds.
inline Strings rows_in(const scenario::MemoryEvents& events) {
  Strings rows;
  for (const auto& [name, table] : catalog().tables()) {
    for (const HeldInput& held : latest_versions(events, catalog(), *table, TimeRange::all())) {
      for (const cells::TextRow& row : held.text(*table).rows) {
        Strings words{name, show_time(*table, held.time, catalog().calendar())};
        if (row.end != 0) words.push_back(fmt::format("{}-{}", row.start, row.end));
        if (table->key_count() > 0) words.push_back(show_key(held.key()));
        for (const std::string& value : row.values) words.push_back(value.empty() ? "_" : value);
        rows.push_back(join(words, " "));
      }
    }
  }
  return rows;
}

struct Sample {
  std::string name;
  std::string bytes;
  Strings options = {};
};

/// There must be one notice for each of `notices`, holding that text.
inline void expect_rows(const Sample& file, const Strings& rows, const Strings& notices = {}) {
  SCOPED_TRACE(file.name + ": " + printable(file.bytes.substr(0, 400)));
  scenario::MemoryEvents events = no_inputs();
  try {
    std::vector<::testing::Matcher<std::string>> wanted;
    for (const std::string& notice : notices) wanted.emplace_back(HasSubstr(notice));
    EXPECT_THAT(load_into(events, file.name, file.bytes, file.options),
                ::testing::UnorderedElementsAreArray(wanted));
    EXPECT_EQ(rows_in(events), rows);
    // The layout that was recorded must read the file the same way.
    if (const auto& sources = events.notes_of(0).sources; sources.size() == 1) {
      scenario::MemoryEvents again = no_inputs();
      load_into(again, file.name, file.bytes, sources.begin()->second.layout);
      EXPECT_EQ(rows_in(again), rows);
    }
  } catch (const Refusal& refusal) {
    ADD_FAILURE() << refusal.what();
  }
}

inline void expect_refusal(const Sample& file, const Strings& parts) {
  SCOPED_TRACE(file.name + ": " + printable(file.bytes.substr(0, 400)));
  scenario::MemoryEvents events = no_inputs();
  try {
    load_into(events, file.name, file.bytes, file.options);
    ADD_FAILURE() << "it was read as " << join(rows_in(events), "\n");
  } catch (const Refusal& refusal) {
    EXPECT_THAT(refusal.what(), HasSubstr(file.name));
    for (const std::string& part : parts) EXPECT_THAT(refusal.what(), HasSubstr(part));
  }
}

struct Member {
  std::string name;
  std::string bytes;
  uint32_t claimed_size = 0;  ///< if not its real one
};

/// A zip with no compression.
inline std::string zip_of(const std::vector<Member>& members) {
  const auto little = [](uint64_t value, int size) {
    std::string bytes;
    for (int i = 0; i < size; ++i) bytes += static_cast<char>(value >> (8 * i));
    return bytes;
  };
  std::string body;
  std::string directory;
  for (const auto& [name, bytes, claimed_size] : members) {
    uint32_t crc = UINT32_MAX;
    for (const char byte : bytes) {
      crc ^= static_cast<uint8_t>(byte);
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
    }
    const std::string facts = little(20, 8) + little(0x21, 2) + little(~crc, 4) + little(bytes.size(), 4) +
                              little(claimed_size != 0 ? claimed_size : bytes.size(), 4) +
                              little(name.size(), 4);
    directory += fmt::format("PK\1\2{}{}{}{}{}{}", little(20, 2), facts, little(0, 6), little(0, 4),
                             little(body.size(), 4), name);
    body += fmt::format("PK\3\4{}{}{}", facts, name, bytes);
  }
  return fmt::format("{0}{1}PK\5\6{2}{3}{3}{4}{5}{6}", body, directory, little(0, 4),
                     little(members.size(), 2), little(directory.size(), 4), little(body.size(), 4),
                     little(0, 2));
}

}  // namespace tieout::test
