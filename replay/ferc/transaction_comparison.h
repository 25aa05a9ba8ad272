#pragma once
// Another transactions file against ours: one that was filed before a resettlement, or that someone else
// made.

#include "replay/ferc/transaction.h"

namespace tieout::ferc {

/// One side's rows for a stretch of time.
struct ComparedSide {
  Strings ids;
  Decimal quantity;
  std::optional<Decimal> price;  ///< if they all have the same
  Money total;
};

struct TransactionDifference {
  Instant begin;
  std::string product;
  std::string location;
  Strings lines;  ///< ours
  ComparedSide theirs;
  ComparedSide ours;
  Strings other_columns = {};  ///< that differ, where one row meets one
};

struct ComparedTotals {
  struct LeftOut {
    uint64_t rows = 0;
    Money total;
    std::string first;
  };

  LeftOut left_out;
  uint64_t their_rows = 0;
  Money theirs;
  Money ours;
  uint64_t differing = 0;
  uint64_t rounded = 0;  ///< not sent, as they differ only by the rounding of a cent
  Money rounding;        ///< their sum, theirs less ours
  Strings notices;
};

/// Rows of our making meet by their identifiers. Others meet by product, location and market, in the shortest
/// stretches of time that hold whole rows of both sides.
class TransactionComparison {
 public:
  /// Of a file that was filed, every column and cent counts. Someone else's has its own terms and rounding.
  TransactionComparison(const Calendar& calendar, bool is_filed) : calendar_(calendar), is_filed_(is_filed) {}

  void add_ours(const Strings& values, const Transaction& row, const std::string& line);
  /// False if it begins outside `period`, and is left out.
  bool add_theirs(const Strings& values, const Transaction& row, Period period);
  /// Sends the differences in the order of their ends.
  ComparedTotals compare(const std::function<void(const TransactionDifference&)>& take);

 private:
  /// Small, since a quarter has millions.
  struct HeldRow {
    uint64_t identifier;
    int64_t quantity;  ///< in units of the last decimal that FERC allows, as are the next two
    int64_t price;
    int64_t total;
    int32_t begin;  ///< in minutes since 1970, as is the next
    int32_t end;
    uint32_t kind;   ///< an index into kinds_
    uint32_t terms;  ///< into terms_
    uint32_t line;   ///< into lines_
    uint32_t id;     ///< where its ID starts in ids_
  };
  struct Kind {
    std::string product;
    std::string location;
    bool is_day_ahead;

    auto operator<=>(const Kind&) const = default;
  };
  struct Stretch;
  class Sweep;

  HeldRow hold(const Strings& values, const Transaction& row);
  std::pair<Instant, Instant> span_of(const Transaction& row, std::string_view zone, uint32_t kind);
  /// Empty unless the two files have no location in common, which are then not told apart.
  Strings merge_unlike_locations();

  const Calendar& calendar_;
  bool is_filed_;
  std::deque<HeldRow> ours_;
  std::deque<HeldRow> theirs_;
  std::map<Kind, uint32_t> kind_numbers_;
  std::vector<Kind> kinds_;
  std::map<Strings, uint32_t> term_numbers_;
  std::vector<const Strings*> terms_;  ///< a row's values, with only those that are compared as texts
  std::deque<std::string> lines_;
  std::string ids_;  ///< each ends in a line feed
  std::set<std::pair<uint32_t, int64_t>>
      repeated_;  ///< the kinds and clock times seen in an hour that came twice
};

}  // namespace tieout::ferc
