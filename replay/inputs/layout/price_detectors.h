#pragma once
// What only a document of prices shows.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Whether congestion is added to the price or, as NYISO posts it, subtracted. The energy component shows
/// which.
class CongestionDetector {
 public:
  explicit CongestionDetector(const ReadContext& context);

  void see(const Record& record);
  /// The layout's decimal mark must be known.
  void conclude(Layout& layout) const;

 private:
  /// The first row of each kind, or 0.
  struct Rows {
    uint32_t added = 0;
    uint32_t subtracted = 0;
    uint32_t neither = 0;
    uint32_t congested = 0;
  };
  void see(const Record& record, DecimalMark mark, Rows& rows) const;

  const ReadContext& context_;
  std::array<Field, 3> fields_;  ///< price, losses and congestion
  bool is_frame_ = false;
  std::array<Rows, 2> rows_;  ///< by the decimal mark
};

/// Whether two of PJM's nodes have one name.
class SharedNameDetector {
 public:
  explicit SharedNameDetector(const ReadContext& context) : layout_(context.layout) {}

  void see(const Record& record);
  bool found() const { return found_; }

 private:
  const Layout& layout_;
  std::map<std::string, std::string, std::less<>> ids_;  ///< by name
  bool found_ = false;
};

}  // namespace tieout::inputs
