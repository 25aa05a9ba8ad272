#pragma once
// What a whole period's lines rest on: which files, which rule versions, and which of their readings.

#include "replay/engine/settlement.h"

namespace tieout::trace {

struct Basis {
  /// One table's rows from one file, member or sheet; with source 0, retractions.
  struct File {
    uint64_t commit = 0;  ///< its first event
    uint32_t source = 0;
    std::string table;
    auto operator<=>(const File&) const = default;
  };
  struct Note {
    std::string owner;  ///< RULE, or RULE.NAME
    lang::NoteSyntax::Kind kind = lang::NoteSyntax::Kind::reading;
    std::string text;
    auto operator<=>(const Note&) const = default;
  };

  std::set<File> files;
  std::map<std::pair<std::string, uint64_t>, const lang::Rule*> rules;  ///< by name and position
  std::set<Note> notes;  ///< the readings and unconfirmed points
};

/// Adds what the query's lines reach, zero ones too. The basis points into the books.
void add_basis(const Books& books, Query query, Basis& basis);

}  // namespace tieout::trace
