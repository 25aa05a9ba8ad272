#include "ledger/trust/authority.h"

#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"

namespace tieout {
namespace {

/// Empty where any current key may write.
std::string_view right_for_stream(std::string_view name, const Commit& commit, const std::string& origin) {
  if (name == stream::kRules) return right::kRules;
  if (name == stream::kInvoices) return right::kInvoices;
  if (name == stream::kDisputes) return right::kDisputes;
  if (name == stream::kNotes || name == stream::kApprovals || name == stream::kKeys ||
      name == stream::kRepeats || name == stream::kTimestamps)
    return "";
  // Unless it was signed, an unknown name is damage.
  commit.check_signature(origin);
  written_by_newer_version(fmt::format("the stream {}", name));
}

std::string lacks(const KeyRecord& holder, std::string_view wanted) {
  return fmt::format("{} (key {}) does not have the right {}", holder.name, holder.key.fingerprint(), wanted);
}

}  // namespace

Strings right::all() {
  const std::array names{kKeys, kRules, kInvoices, kDisputes, kSubmit, kAllTables};
  return {names.begin(), names.end()};
}

void Authority::admit(const Commit& commit, const OwnedEvents& key_events) {
  auto next = key_events.begin();
  if (keys_.empty()) {
    if (!key_events.contains(0) || kind_of({0, next->second}) != Kind::genesis) {
      damaged(0, Fault::malformed_event, "the first event does not create a ledger");
    }
    genesis_ = std::get<Genesis>(decode_key_change({0, next->second}));
    if (!is_key_name(genesis_.origin) || !is_key_name(genesis_.name)) {
      damaged(0, Fault::malformed_event, "the origin or the root's name has a space or a plus sign");
    }
    keys_.push_back({genesis_.key, genesis_.name});
    rights_[genesis_.name][0] = right::all();
    ++next;
  }
  check_sections(commit);
  if (next == key_events.end()) return;
  const KeyRecord actor = signer(commit);
  for (; next != key_events.end(); ++next) {
    const EventView event{next->first, next->second};
    const KeyChange change = decode_key_change(event);
    std::string objection = "a ledger is created only once";
    if (const auto* grant = std::get_if<Grant>(&change)) objection = apply(*grant, actor, commit);
    if (const auto* rotation = std::get_if<Rotation>(&change)) objection = apply(*rotation, actor, commit);
    if (const auto* revocation = std::get_if<Revocation>(&change))
      objection = apply(*revocation, actor, commit);
    if (!objection.empty()) throw Damage(event.position, Fault::not_authorised, objection);
  }
}

void Authority::check_sections(const Commit& commit) const {
  const KeyRecord* holder = find(commit.seal.signer);
  if (holder == nullptr || !holder->valid_at(commit.first())) {
    damaged(commit.first(), Fault::not_authorised, "key {} {}", commit.seal.signer.fingerprint(),
            holder == nullptr ? "is not one of this ledger's keys" : "has been rotated or revoked");
  }
  uint64_t position = commit.first();
  for (const Section& section : commit.seal.sections) {
    if (stream::is_table(section.stream)) {
      if (!may(*holder, right::kSubmit, commit.first()) && !signer_owns(commit, section.stream)) {
        throw Damage(position, Fault::not_authorised, lacks(*holder, right::for_table(section.stream)));
      }
    } else if (section.stream == stream::kStatements) {
      if (!signer_owns(commit, right::kStatementsTable))
        throw Damage(position, Fault::not_authorised,
                     lacks(*holder, right::for_table(right::kStatementsTable)));
    } else if (const auto wanted = right_for_stream(section.stream, commit, genesis_.origin);
               !wanted.empty() && !may(*holder, wanted, commit.first())) {
      throw Damage(position, Fault::not_authorised, lacks(*holder, wanted));
    }
    position += section.count;
  }
}

std::string Authority::apply(const Grant& grant, const KeyRecord& actor, const Commit& commit) {
  if (!may(actor, right::kKeys, commit.first())) return lacks(actor, right::kKeys);
  if (!is_key_name(grant.name)) return "a key's name must have no space or plus sign";
  if (grant.name == genesis_.name) return "the root's rights cannot be changed";
  for (const std::string& name : grant.rights) {
    if (!contains(right::all(), name) && !name.starts_with(right::kTablePrefix)) {
      return fmt::format("there is no right named {}; the rights are {} and table:NAME", name,
                         join(right::all()));
    }
  }
  const KeyRecord* holder = find(grant.name);
  if (holder != find(grant.key)) {
    // Otherwise whoever manages the keys could speak in another party's name.
    return holder != nullptr
               ? fmt::format("the name {} belongs to another key, and only that key can pass it on",
                             grant.name)
               : fmt::format("that key already has the name {}", find(grant.key)->name);
  }
  if (holder != nullptr && holder->state != KeyRecord::State::current) {
    return fmt::format("{} was revoked; a new key needs a new name", grant.name);
  }
  if (holder == nullptr) keys_.push_back({.key = grant.key, .name = grant.name, .from = commit.end()});
  rights_[grant.name][commit.end()] = grant.rights;
  return "";
}

std::string Authority::apply(const Rotation& rotation, const KeyRecord& actor, const Commit& commit) {
  if (find(rotation.key) != nullptr) return "the new key is already known to this ledger";
  KeyRecord& old = record_of(actor.key);
  if (old.state != KeyRecord::State::current) return "the old key is already retired";
  old.state = KeyRecord::State::rotated;
  old.until = commit.end();
  keys_.push_back({.key = rotation.key, .name = actor.name, .from = commit.end()});
  return "";
}

std::string Authority::apply(const Revocation& revocation, const KeyRecord& actor, const Commit& commit) {
  if (find(revocation.key) == nullptr) return "that key is not one of this ledger's keys";
  KeyRecord& target = record_of(revocation.key);
  if (target.name != actor.name) {
    if (target.name == genesis_.name) return "only the root can revoke a root key";
    if (!may(actor, right::kKeys, commit.first())) return lacks(actor, right::kKeys);
  }
  if (target.name == genesis_.name && target.state == KeyRecord::State::current) {
    return "the root's current key cannot be revoked; rotate it first, then revoke the old one";
  }
  target.state = KeyRecord::State::revoked;
  target.until = std::min(target.until, commit.end());
  if (revocation.compromised_since) {
    target.compromised_since =
        std::min(*revocation.compromised_since, target.compromised_since.value_or(UINT64_MAX));
  }
  return "";
}

const KeyRecord* Authority::check_source(const Commit& commit, const CommitNotes& notes, uint32_t source,
                                         std::string_view table, uint64_t event) const {
  const Source* file = source == 0 ? nullptr : &notes.outermost(notes.source(source, event));
  if (file == nullptr || file->attestation.empty()) {
    if (signer_owns(commit, table)) return nullptr;
    throw Damage(event, Fault::not_authorised, lacks(signer(commit), right::for_table(table)));
  }
  const auto attestation = open_attestation(file->attestation);
  if (!attestation || attestation->sha256 != file->sha256 || attestation->file_name != file->name) {
    damaged(event, Fault::bad_signature, "the party's signature does not fit {}", file->name);
  }
  const KeyRecord* party = current(attestation->key, commit.first());
  if (party == nullptr) {
    damaged(event, Fault::not_authorised, "{} is signed by key {}, which is not a current key of this ledger",
            file->name, attestation->key.fingerprint());
  }
  if (!owns(*party, table, commit.first())) {
    damaged(event, Fault::not_authorised, "{} is signed, but {}", file->name,
            lacks(*party, right::for_table(table)));
  }
  return party;
}

const KeyRecord* Authority::find(const PublicKey& key) const {
  const auto found = std::ranges::find(keys_, key, &KeyRecord::key);
  return found == keys_.end() ? nullptr : &*found;
}

const KeyRecord* Authority::current(const PublicKey& key, uint64_t position) const {
  const KeyRecord* holder = find(key);
  return holder != nullptr && holder->valid_at(position) ? holder : nullptr;
}

const KeyRecord* Authority::find(std::string_view name) const {
  const auto found = std::ranges::find(keys_.rbegin(), keys_.rend(), name, &KeyRecord::name);
  return found == keys_.rend() ? nullptr : &*found;
}

KeyRecord& Authority::record_of(const PublicKey& key) {
  return *std::ranges::find(keys_, key, &KeyRecord::key);
}

const Strings& Authority::rights(const std::string& name, uint64_t position) const {
  static const Strings none;
  const auto& history = rights_.at(name);
  const auto after = history.upper_bound(position);
  return after == history.begin() ? none : std::prev(after)->second;
}

bool Authority::may(const KeyRecord& holder, std::string_view wanted, uint64_t position) const {
  return holder.valid_at(position) && contains(rights(holder.name, position), wanted);
}

bool Authority::owns(const KeyRecord& holder, std::string_view table, uint64_t position) const {
  return may(holder, right::kAllTables, position) || may(holder, right::for_table(table), position);
}

bool Authority::comes_from(const PublicKey& root, const std::vector<Commit>& commits) const {
  const KeyRecord* holder = find(root);
  return root == genesis_.key ||
         (holder != nullptr && holder->name == genesis_.name &&
          std::ranges::any_of(commits, [&](const Commit& c) { return c.seal.signer == root; }));
}

void Authority::check_trust(const PublicKey& trusted, const std::vector<Commit>& commits) const {
  if (comes_from(trusted, commits)) return;
  const KeyRecord* holder = find(trusted);
  const bool later_root = holder != nullptr && holder->name == genesis_.name;
  fail_check("not trusted: {} was created by key {}, not by key {}{}", genesis_.origin,
             genesis_.key.fingerprint(), trusted.fingerprint(),
             later_root ? ", which has signed nothing here yet. Use the first root key."
                        : ". Check that you have the right ledger and the right public key.");
}

}  // namespace tieout
