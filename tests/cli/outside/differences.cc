// Usage: differences LEDGER PERIOD STATEMENT. Prints the period's cents by charge, and what differs in the
// statement.

#include <tieout/tieout.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  try {
    const tieout::api::Reader ledger(argv[1]);
    for (const tieout::api::Total& total : ledger.totals({argv[2]}, {"charge"}).totals)
      std::cout << total.names[0] << ' ' << total.lines << ' ' << total.cents << '\n';
    const tieout::api::Reconciliation result =
        ledger.reconcile(argv[3], [](const tieout::api::Difference& one) {
          std::cout << one.id << ' ' << one.billed << ' ' << one.difference << ' '
                    << one.cause.substr(0, one.cause.find(':')) << '\n';
        });
    std::cout << result.differing << " of " << result.compared << ": " << result.billed << " - "
              << result.unchecked << " - " << result.computed << " = " << result.difference << '\n';
  } catch (const std::runtime_error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
