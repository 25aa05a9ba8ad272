#pragma once

#include <nlohmann/json.hpp>

#include "cli/explorer/answer.h"

namespace tieout::explorer {

using Json = nlohmann::ordered_json;

/// Of an object. What is no text keeps its JSON spelling.
inline Row row_of(const Json& object) {
  Row row;
  for (const auto& [name, value] : object.items())
    row.cells.emplace_back(name, value.is_string() ? value.get<std::string>() : value.dump());
  return row;
}

inline Rows rows_of(const Json& objects) {
  Rows rows;
  for (const Json& object : objects) rows.push_back(row_of(object));
  return rows;
}

}  // namespace tieout::explorer
