#pragma once
// A statement's rows, with those of the statements that it adjusts, in our names and in its party's signs.

#include <atomic>

#include "replay/catalog/books.h"
#include "replay/ferc/quantity_signs.h"

namespace tieout::ferc {

struct StatedCode {
  std::string written;
  Strings charges;  ///< ours; or itself, if it stands for none
  QuantitySigns signs = {};

  std::string name() const { return join(charges, "+"); }
};

struct StatedRow {
  const StatedCode* code;
  std::string subject;
  Period span;
  Decimal paid;
  std::optional<Decimal> bought;
  std::optional<Decimal> rate;  ///< as written
  bool adjusts;
  bool joins_another;  ///< its money belongs to the quantity of the row before
  const RecordedRows* rows;
  RowPlace place;

  /// "statement.csv, row 7"
  std::string where() const { return rows->describe(place); }
};

/// Safe on several threads. The books and the statement must outlive it.
class StatedRows {
 public:
  /// Of the rows in `period`. Refuses one that lies partly in it.
  StatedRows(const Books& books, const Statement& statement, Period period, unsigned threads);

  /// Empty if the statement has no hour of the period.
  Period period() const { return period_; }
  /// Those that start in the hour, with each line's together and its quantity counted once.
  std::vector<StatedRow> read(Hour hour) const;
  /// How the quantities of these codes were read so far, where that needs saying.
  Strings notices(const std::set<std::string>& codes) const;
  /// Every code of these statements.
  std::vector<const StatedCode*> codes() const;

 private:
  struct Part {
    const Statement* statement;
    std::unique_ptr<RecordedRows> rows;
    std::map<std::string, StatedCode, std::less<>> codes = {};
    std::map<std::string, std::string, std::less<>> subjects = {};  ///< ours, by theirs
  };

  void find_directions(const Books& books, Period period, unsigned threads);

  std::deque<Part> parts_;
  Period period_;
  mutable std::atomic<bool> has_repeats_ = false;
};

}  // namespace tieout::ferc
