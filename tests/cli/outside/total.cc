// Usage: total LEDGER PERIOD INVOICE <ROOT.pub. Prints the cents of each, and the ledger's head.

#include <tieout/tieout.h>

#include <iostream>
#include <iterator>

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  try {
    const tieout::api::Reader ledger(argv[1]);
    ledger.check_root({std::istreambuf_iterator<char>(std::cin), {}});
    std::int64_t period = 0;
    std::int64_t invoice = 0;
    ledger.replay({argv[2]}, [&](const tieout::api::Line& line) { period += line.cents; });
    ledger.replay_invoice(argv[3], [&](const tieout::api::Line& line) { invoice += line.cents; });
    std::cout << ledger.origin() << ' ' << period << ' ' << invoice << '\n'
              << ledger.size() << '\n'
              << ledger.checkpoint();
  } catch (const tieout::api::Refused& refusal) {
    std::cerr << refusal.what() << '\n';
    return 2;
  } catch (const tieout::api::CheckFailed& failure) {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
