#pragma once

#include <map>

#include "ledger/base/error.h"
#include "ledger/base/text.h"
#include "replay/containers/content.h"

struct zip;

namespace tieout {

// Limits far above real use. Kept files must still open, so they may only be raised.
/// Of everything in one zip, the zips in it included.
inline constexpr uint64_t kMaxUnzippedBytes = uint64_t{16} << 30;
/// Real tables shrink about twentyfold. Checked above kRatioAppliesFrom bytes.
inline constexpr uint64_t kMaxZipRatio = 500;
inline constexpr uint64_t kRatioAppliesFrom = uint64_t{32} << 20;
inline constexpr uint64_t kMaxZipMembers = 50'000;

class BadZip : public Refusal {
 public:
  using Refusal::Refusal;
};

bool looks_like_zip(const Content& content);

/// A zip or a workbook. Every failure is a BadZip that starts with `name`.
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
  /// Refuses a member that is neither stored nor deflated, as libzip reads other methods only in some builds.
  void require_common_methods() const;
  /// Checks the member's size and CRC.
  void extract(const std::string& member, const ByteSink& sink) const;

 private:
  struct Member {
    uint64_t index;
    uint64_t size;
    uint16_t method;
  };
  struct Stream;

  std::string name_;
  std::unique_ptr<Stream> stream_;
  std::unique_ptr<::zip, void (*)(::zip*)> archive_;
  std::map<std::string, Member> members_;
};

}  // namespace tieout
