#pragma once
// What a check says, and which of it --strict will not pass.

#include "ledger/base/text.h"

namespace tieout::cli {

class Verdict {
 public:
  /// Something that was shown, or that is only worth knowing.
  void note(std::string sentence) { sentences_.push_back(std::move(sentence)); }
  /// A flagged value, or a point that is not proved.
  void doubt(const std::string& sentence) {
    sentences_.push_back(sentence);
    doubts_.push_back(sentence);
  }

  const Strings& sentences() const { return sentences_; }
  const Strings& doubts() const { return doubts_; }

 private:
  Strings sentences_;
  Strings doubts_;
};

}  // namespace tieout::cli
