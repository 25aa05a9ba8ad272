// Any file, as each of the quarterly report's tables. Its transactions are then compared with none.

#include "replay/catalog/bundled.h"
#include "replay/ferc/transaction_comparison.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const Calendar calendar = host_calendar();
  const inputs::GivenFile given{"file", "file", Content::of(bytes)};
  for (const ferc::EqrTable* table :
       {&ferc::transactions_table(), &ferc::contracts_table(), &ferc::ident_table()}) {
    ferc::TransactionComparison comparison(calendar, false);
    try {
      read_eqr_file(given, *table, [&](const ferc::EqrRecord& record) {
        if (!record.faults.empty()) return;
        for (size_t i = 0; i < record.values.size(); ++i) {
          std::string again = record.values[i];
          require(conform(table->columns[i], again).empty(), "a value that passed passes again");
        }
        if (table != &ferc::transactions_table()) return;
        if (const auto row = ferc::Transaction::of(record.values))
          comparison.add_theirs(record.values, *row, Period::parse("2010-Q4", calendar));
      });
      comparison.compare([](const ferc::TransactionDifference&) {});
    } catch (const Refusal&) {
      continue;  // It may be another of the tables.
    }
  }
}
