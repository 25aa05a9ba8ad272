#pragma once
// Whether release 1.0 reads a file as this one did. Only then may its source keep format 1, or a signature of
// format 1 stand for its rows.

#include "replay/catalog/catalog.h"
#include "replay/containers/staging.h"
#include "replay/ingest/file_intake.h"

namespace tieout::ingest {

/// By source: the layout of each document that was plain enough for the quick reader, and nothing for the
/// others.
using ReadDocuments = std::map<uint32_t, std::optional<inputs::Layout>>;

struct TodaysRows {
  const ReadSources& sources;
  const ReadDocuments& documents;
  const Staging& rows;
};

/// For those of the sources `wanted` that are in file `number`, whose bytes are `content`.
bool first_reader_agrees(const Content& content, uint32_t number, const std::set<uint32_t>& wanted,
                         const TodaysRows& own, const Catalog& catalog);

}  // namespace tieout::ingest
