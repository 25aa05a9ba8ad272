#include "replay/evidence/manifest.h"

#include "ledger/format/damage.h"
#include "ledger/store/extract.h"
#include "replay/containers/content.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/checker.h"

namespace tieout::evidence {
namespace {

constexpr std::string_view kManifest = "MANIFEST";
constexpr std::string_view kProof = "ledger.proof";

std::string manifest_text(const Checkpoint& checkpoint, const std::map<std::string, Hash>& files) {
  std::string text = "tieout filing v1\n" + checkpoint.text();
  for (const auto& [path, hash] : files) text += fmt::format("{}  {}\n", to_hex(hash.view()), path);
  return text;
}

std::map<std::string, Hash> hash_files(const Path& folder) {
  std::map<std::string, Hash> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, error)) {
    const std::string path = entry.path().lexically_relative(folder).string();
    if (entry.is_symlink(error)) fail_check("{} in the folder is not a plain file", path);
    if (entry.is_directory(error) || path == kManifest) continue;
    if (!entry.is_regular_file(error)) fail_check("{} in the folder is not a plain file", path);
    files[path] = Content(entry.path()).sha256();
  }
  return files;
}

/// Names the first file that is not as the manifest has it.
void compare_files(std::string_view listed, const std::map<std::string, Hash>& files) {
  constexpr size_t kHeadLines = 4;
  constexpr size_t kPathAt = 2 * Hash::kSize + 2;
  std::set<std::string> named;
  const auto lines = split(listed, '\n');
  for (size_t i = kHeadLines; i + 1 < lines.size(); ++i) {
    const std::string path(lines[i].substr(std::min(kPathAt, lines[i].size())));
    if (!files.contains(path)) fail_check("{} is gone from the folder", path);
    if (!lines[i].starts_with(to_hex(files.at(path).view())))
      fail_check("{} is not the file that the manifest lists", path);
    named.insert(path);
  }
  for (const auto& entry : files) {
    if (!named.contains(entry.first))
      fail_check("{} is in the folder and not in its manifest. Move it out, and check again.", entry.first);
  }
}

}  // namespace

std::string evidence_stem(size_t number, std::string name) {
  constexpr size_t kLongest = 40;
  name.resize(std::min(name.size(), kLongest));
  std::ranges::replace_if(name, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  return fmt::format("evidence/{:03}-{}", number, name);
}

ManifestWriter::ManifestWriter(const Path& folder, const Ledger& ledger, uint64_t head, const SigningKey& key)
    : folder_(folder), key_(key), checkpoint_{ledger.origin(), ledger.commit_of(head - 1).tree} {
  const KeyRecord* holder = ledger.authority().current(key.public_key(), head);
  if (holder == nullptr)
    refuse("this key is not a current key of the ledger, so it cannot sign the manifest. Use another --key.");
  signer_ = holder->name;
  std::set<uint64_t> cuts;
  for (const Commit& commit : ledger.commits()) {
    if (commit.end() <= head) cuts.insert(commit.end());
  }
  add(std::string(kProof), encode(BundleFile{extract(ledger, head, {}, cuts), 0, {}, {}}));
  add(std::string(kCheckerFile), checker_page());
}

void ManifestWriter::add(const std::string& path, ByteView bytes) {
  write_new_file(folder_.path() / path, bytes);
  files_[path] = sha256(bytes);
}

void ManifestWriter::add(const std::string& path, const Spool& bytes) {
  File file = File::create(folder_.path() / path);
  Hasher hasher;
  bytes.copy_to([&](ByteView piece) {
    file.append(piece);
    hasher.update(piece);
  });
  file.sync();
  files_[path] = hasher.digest();
}

void ManifestWriter::publish() {
  Note note(manifest_text(checkpoint_, files_));
  note.sign(signer_, key_);
  write_new_file(folder_.path() / kManifest, note.to_string());
  folder_.publish();
}

CheckedFiling check_filing(const Path& folder) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / kManifest, ignored)) {
    if (std::filesystem::exists(folder / kProof, ignored))
      fail_check("{} is gone from the folder", kManifest);
    refuse("{} has no {}, so it is no audit or filing. To check a ledger, give it with --ledger.",
           folder.string(), kManifest);
  }
  const Bytes written = read_file(folder / kManifest, kMaxNoteBytes);
  refuse_later_format(written, "tieout filing v", kFirstFormat, "this folder");
  const auto note = Note::parse(written);
  if (!note) fail_check("the folder's {} is not a signed note", kManifest);
  const std::map<std::string, Hash> files = hash_files(folder);
  compare_files(note->unverified_text(), files);

  CheckedFiling filing{
      std::make_unique<CheckedExcerpt>(decode_bundle(read_file(folder / kProof, kMaxBundleBytes)).excerpt, 0),
      "", false, files.size()};
  if (files.contains(std::string(kAuditPage))) filing.kind = FolderKind::audit;
  if (files.contains(std::string(kEqrPage))) filing.kind = FolderKind::eqr;
  const Checkpoint head = filing.ledger->checkpoint();
  for (const KeyRecord& key : filing.ledger->authority().keys()) {
    const auto signature = key.valid_at(head.tree.size) ? note->signed_by({key.name, key.key}) : std::nullopt;
    Note expected(manifest_text(head, files));
    if (signature) expected.add_signature({key.name, key.key}, *signature);
    if (signature && expected.to_string() == written) filing.signer = key.name;
  }
  if (filing.signer.empty())
    fail_check("no current key of the ledger has signed the folder's {} as it stands", kManifest);
  for (const auto& entry : files) {
    if (auto stamp = read_timestamp_files(folder, entry.first, *filing.ledger))
      filing.timestamps.push_back(std::move(*stamp));
    if (!entry.first.ends_with(".bundle")) continue;
    const CheckedBundle bundle(read_file(folder / entry.first, kMaxBundleBytes));
    if (bundle.events().checkpoint() != head)
      fail_check("{} is from another ledger than its folder", entry.first);
    filing.compromised = filing.compromised || !bundle.compromised().empty();
    ++filing.bundles;
    filing.bundles_with_openings += bundle.books().openings().empty() ? 0U : 1U;
    filing.lines += bundle.lines().size();
    for (const CheckedPairing& pairing : bundle.pairings()) filing.statement_rows += pairing.rows.size();
  }
  return filing;
}

}  // namespace tieout::evidence
