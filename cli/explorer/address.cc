#include "cli/explorer/address.h"

#include <fmt/core.h>

#include <algorithm>

namespace tieout::explorer {
namespace {

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool is_plain =
        is_letter(c) || is_digit(c) || std::string_view("-._:/*").find(c) != std::string_view::npos;
    encoded += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<uint8_t>(c));
  }
  return encoded;
}

}  // namespace

Address::Address(std::string path, const Parameters& parameters) : path_(std::move(path)) {
  for (const auto& [name, text] : parameters) {
    for (const std::string_view value :
         name == "charge" ? split(text, ',') : std::vector<std::string_view>{text}) {
      if (!trim(value).empty()) parameters_.emplace_back(name, trim(value));
    }
  }
  std::ranges::sort(parameters_);
  parameters_.erase(std::unique(parameters_.begin(), parameters_.end()), parameters_.end());
}

std::string Address::get(std::string_view name) const {
  const Strings values = all(name);
  return values.empty() ? "" : values[0];
}

Strings Address::all(std::string_view name) const {
  Strings values;
  for (const auto& [own, value] : parameters_) {
    if (own == name) values.push_back(value);
  }
  return values;
}

Address Address::with(const std::string& name, const Strings& values) const {
  Parameters changed = parameters_;
  std::erase_if(changed,
                [&](const auto& parameter) { return contains({name, "list", "from"}, parameter.first); });
  for (const std::string& value : values) changed.emplace_back(name, value);
  return Address(path_, changed);
}

Address Address::listing_from(const std::string& list, size_t row) const {
  Parameters changed = with("list", list).parameters_;
  changed.emplace_back("from", std::to_string(row));
  return Address(path_, changed);
}

std::string Address::text() const {
  std::string text = path_;
  for (char before = '?'; const auto& [name, value] : parameters_) {
    text += fmt::format("{}{}={}", before, percent_encoded(name), percent_encoded(value));
    before = '&';
  }
  return text;
}

}  // namespace tieout::explorer
