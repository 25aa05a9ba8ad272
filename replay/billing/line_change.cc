#include "replay/billing/line_change.h"

namespace tieout::billing {
namespace {

constexpr size_t kChangesShown = 4;

}  // namespace

std::string Part::label() const {
  Strings labels;
  for (const Cause* cause : causes) labels.push_back(cause->label());
  return causes.empty() ? std::string(other_cause) : join(labels, " with ");
}

std::string Part::describe() const {
  Strings details = versions;
  size_t count = input_count - inputs.size();
  for (const ChangedInput& input : inputs) {
    for (const ValueChange& value : input.changes) {
      if (details.size() >= kChangesShown) {
        ++count;
        continue;
      }
      const std::string signer =
          input.signer == causes.back()->commit.signer ? "" : ", signed by " + input.signer;
      details.push_back(fmt::format("{}{} at {} from {} to {}{}", value.key.empty() ? "" : value.key + " ",
                                    value.column, value.time, value.before.empty() ? "nothing" : value.before,
                                    value.after.empty() ? "nothing" : value.after, signer));
    }
  }
  if (count > 0) details.push_back(fmt::format("and {} more", count));
  return details.empty() ? label() : fmt::format("{}: {}", label(), join(details));
}

std::string LineChange::describe_causes() const {
  Strings texts;
  for (const Part& part : parts)
    texts.push_back(parts.size() == 1 ? part.describe()
                                      : fmt::format("{} [{}]", part.describe(), part.change().to_string()));
  if (before && after && (before->payer != after->payer || before->payee != after->payee))
    texts.push_back(fmt::format("it was billed to {} for {}", before->payer, before->payee));
  return join(texts, "; ");
}

std::vector<LineChange> changes_between(std::vector<OwnedLine> before, std::vector<OwnedLine> after) {
  std::vector<LineChange> changes;
  auto old_line = before.begin();
  for (OwnedLine& line : after) {
    for (; old_line != before.end() && old_line->id < line.id; ++old_line)
      changes.push_back({std::move(*old_line), std::nullopt});
    if (old_line == before.end() || old_line->id != line.id) {
      changes.push_back({std::nullopt, std::move(line)});
      continue;
    }
    if (Billed::of(&*old_line) != Billed::of(&line))
      changes.push_back({std::move(*old_line), std::move(line)});
    ++old_line;
  }
  for (; old_line != before.end(); ++old_line) changes.push_back({std::move(*old_line), std::nullopt});
  return changes;
}

}  // namespace tieout::billing
