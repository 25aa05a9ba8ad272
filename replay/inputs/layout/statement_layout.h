#pragma once
// A statement's columns. Its amounts may stand in one column, as debits and credits, or across the page.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

namespace statement_column {
inline constexpr size_t kCharge = 0;
inline constexpr size_t kSubject = 1;
inline constexpr size_t kAmount = 2;
inline constexpr size_t kDebit = 3;
inline constexpr size_t kCredit = 4;
inline constexpr size_t kSide = 5;  ///< DR or CR
inline constexpr size_t kQuantity = 6;
inline constexpr size_t kRate = 7;
inline constexpr size_t kCount = 8;
}  // namespace statement_column

/// Every column that a statement may have, each one optional.
const Table& statement_table();
/// What else a statement's column may be headed, with | between the names.
std::string_view other_names(std::string_view column);
/// A quantity or a rate, which only helps to explain an amount, and may be in any unit.
bool is_explanatory(const Table& table, const Column& column);

/// Gives a layout of statement_table() a table of its own, with the columns that it needs and has. False if
/// the document may be something else, and is.
bool choose_statement_columns(const Document& document, const Strings& charges, Layout& layout);

}  // namespace tieout::inputs
