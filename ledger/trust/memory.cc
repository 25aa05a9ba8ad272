#include "ledger/trust/memory.h"

#include <algorithm>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout {

std::vector<RememberedHead> HeadMemory::load() const {
  std::error_code error;
  if (!std::filesystem::exists(path(), error) && !error) return {};
  const Bytes text = read_file(path(), size_t{16} << 20);
  std::vector<RememberedHead> heads;
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).empty()) continue;
    const auto words = split(trim(line), ' ');
    const auto id = hash_from_base64(words[0]);
    const auto checkpoint = words.size() == 4
                                ? Checkpoint::parse(fmt::format("{}\n{}\n{}\n", words[1], words[2], words[3]))
                                : std::nullopt;
    if (!id || !checkpoint) {
      refuse(
          "{} cannot be read. It holds the last checkpoint that this key signed. Restore it from a backup, "
          "or check the ledger against a checkpoint held elsewhere and then delete it.",
          path().string());
    }
    heads.push_back({*id, *checkpoint});
  }
  return heads;
}

std::vector<RememberedHead> HeadMemory::recall(std::string_view origin) const {
  auto heads = load();
  std::erase_if(heads, [&](const RememberedHead& head) { return head.checkpoint.origin != origin; });
  return heads;
}

void HeadMemory::remember(const RememberedHead& head) const {
  auto heads = load();
  // Checkpoints that were cosigned away from their ledgers have no ID, and differ only by origin.
  const auto known = std::ranges::find_if(heads, [&](const RememberedHead& other) {
    return other.ledger_id == head.ledger_id && other.checkpoint.origin == head.checkpoint.origin;
  });
  if (known == heads.end()) {
    heads.push_back(head);
  } else if (known->checkpoint.tree.size < head.checkpoint.tree.size) {
    *known = head;
  }
  std::string text;
  for (const auto& [id, checkpoint] : heads) {
    text += fmt::format("{} {} {} {}\n", to_base64(id.view()), checkpoint.origin, checkpoint.tree.size,
                        to_base64(checkpoint.tree.root.view()));
  }
  replace_file(path(), text);
}

File HeadMemory::lock() const {
  File file = File::open(key_file_);
  file.lock(File::Lock::exclusive);
  return file;
}

}  // namespace tieout
