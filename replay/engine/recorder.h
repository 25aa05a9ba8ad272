#pragma once

#include "replay/engine/slice.h"

namespace tieout::engine {

/// A recorder's handle on how a cell came about. 0 is "nothing to tell".
using Ref = uint64_t;

/// For a recorder of Detail::inputs. A Ref with the top bit names a group of things in its middle bits, and
/// some members of that group in the lowest.
inline constexpr Ref kSubsetMark = Ref{1} << 63;
inline constexpr unsigned kSubsetBits = 15;
inline constexpr Ref kSubsetMembers = (Ref{1} << kSubsetBits) - 1;

/// Adds `more` to `all` where that takes no recorder: one is 0, they are equal, or they are subsets of one
/// group.
inline bool join_unasked(Ref& all, Ref more) {
  const Ref may_differ = (all & kSubsetMark) != 0 ? kSubsetMembers : 0;
  const bool is_joined = std::min({all, more, (all ^ more) & ~may_differ}) == 0;
  all |= more;
  return is_joined;
}

/// Whose value a step is.
struct Where {
  Symbol key;
  When when;
};

/// Two Refs of one key, for a recorder of Detail::inputs to make one.
struct Join {
  Ref* all;  ///< the first, and then the result
  Ref more;
  Symbol key;
};

/// Hears of every step of an evaluation. The evaluator computes the same cells with and without one.
class Recorder {
 public:
  enum class Detail : uint8_t {
    inputs,  ///< only which inputs were reached; a step that joins none is not reported
    steps,
    /// Also the branches that were not taken, so that a spreadsheet can take them.
    every_branch,
  };

  explicit Recorder(Detail detail) : detail_(detail) {}
  virtual ~Recorder() = default;
  Detail detail() const { return detail_; }

  virtual Ref input(const Row& row) = 0;
  /// Some rows were picked from all of these, by what they hold. The others are no part of the result.
  virtual Ref searched(const Slice& /*rows*/) { return 0; }
  /// What shows that a value is missing. Where `and` or `or` passes over that value, it decides no amount,
  /// but a bundle needs it to take the same path.
  virtual Ref shows_fault(Ref evidence) { return evidence; }
  /// `operands` are in the node's order, 0 where one was not reached; whatever else it used follows them.
  /// The result need only last as long as `arena`.
  virtual Ref step(const lang::Node& node, Cell cell, std::span<const Ref> operands, Where where,
                   Arena& arena) = 0;
  /// Under Detail::inputs, in place of most steps. Such a recorder must override it.
  virtual void join(std::span<const Join> /*joins*/, Arena& /*arena*/) {
    throw std::logic_error("a recorder of inputs cannot join them");
  }
  /// Bit i of `notes` says whether the value's note i applies. Not reported under Detail::inputs.
  virtual Ref named(const lang::Value& /*value*/, Cell /*cell*/, Ref body, uint32_t /*notes*/,
                    Where /*where*/, Arena& /*arena*/) {
    return body;
  }
  /// In place of all that a carried value used. The opening outlives the recorder.
  virtual Ref opening(const Opening& /*opening*/, Cell /*cell*/, Where /*where*/, Arena& /*arena*/) {
    return 0;
  }
  /// Makes `ref`, which `rule` computed, last as long as `arena`, for use in another period.
  virtual Ref keep(Ref ref, const lang::Rule& rule, Arena& arena) = 0;

 private:
  Detail detail_;
};

}  // namespace tieout::engine
