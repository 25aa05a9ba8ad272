#pragma once

#include <map>

#include "ledger/base/text.h"
#include "replay/inputs/content.h"

struct zip;

namespace tieout::inputs {

bool looks_like_zip(const Content& content);

/// A zip or a workbook. Every failure is a Refusal that starts with `name`.
class Zip {
 public:
  /// `content` must outlive it. Its members' sizes are taken off `budget`, and must fit.
  Zip(const Content& content, std::string name, uint64_t& budget);
  Zip(const Zip&) = delete;
  Zip& operator=(const Zip&) = delete;
  ~Zip();

  const std::string& name() const { return name_; }
  /// Without folders, in byte order.
  Strings members() const;
  bool has(const std::string& member) const { return members_.contains(member); }
  uint64_t size_of(const std::string& member) const { return members_.at(member).size; }
  /// Checks the member's size and CRC.
  void extract(const std::string& member, const ByteSink& sink) const;

 private:
  struct Member {
    uint64_t index;
    uint64_t size;
  };
  struct Stream;

  std::string name_;
  std::unique_ptr<Stream> stream_;
  std::unique_ptr<::zip, void (*)(::zip*)> archive_;
  std::map<std::string, Member> members_;
};

}  // namespace tieout::inputs
