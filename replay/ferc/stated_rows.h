#pragma once
// A statement's rows, with those of the statements that it adjusts, in our names and in its party's signs.

#include "replay/catalog/books.h"
#include "replay/catalog/statement_rows.h"

namespace tieout::ferc {

struct StatedCode {
  std::string written;
  Strings charges;            ///< ours; or itself, if it stands for none
  bool counts_sales = false;  ///< its positive quantities are sold, and not bought
};

struct StatedRow {
  const StatedCode* code;
  std::string subject;
  Period span;
  Decimal paid;
  std::optional<Decimal> bought;
  std::optional<Decimal> rate;  ///< as written
  bool adjusts;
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
  /// Those that start in the hour, the first statement's first.
  std::vector<StatedRow> read(Hour hour) const;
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
};

}  // namespace tieout::ferc
