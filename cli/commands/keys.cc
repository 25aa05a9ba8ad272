#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"

namespace tieout::cli {
namespace {

Exit list_keys(const Args& args) {
  const TrustedLedger ledger(args);
  Listing listing(format_of(args),
                  {"name", "fingerprint", "state", numeric("from"), numeric("until"), "rights"});
  for (const KeyRecord& key : ledger.authority().keys()) {
    const bool current = key.state == KeyRecord::State::current;
    std::string state = current ? "current" : key.state == KeyRecord::State::rotated ? "rotated" : "revoked";
    if (key.compromised_since) state += fmt::format(", compromised since {}", *key.compromised_since);
    listing.add({key.name, key.key.fingerprint(), state, std::to_string(key.from),
                 current ? "" : std::to_string(key.until),
                 current ? join(ledger.authority().rights(key.name, ledger.size()), " ") : ""});
  }
  listing.finish();
  return Exit::done;
}

Exit show_fingerprint(const Args& args) {
  const std::string fingerprint = read_public_key(args.get("FILE.pub")).fingerprint();
  print_record(format_of(args), fingerprint, {{"fingerprint", fingerprint}});
  return Exit::done;
}

const KeyRecord& key_named(const Authority& authority, const std::string& name) {
  Strings names;
  for (const KeyRecord& key : authority.keys()) {
    if (key.key.fingerprint() == name) return key;
    names.push_back(key.name);
  }
  const KeyRecord* key = authority.find(name);
  if (key == nullptr)
    refuse("no key has the name or fingerprint {}.{} `tieout keys list` shows them.", name,
           did_you_mean(name, names));
  return *key;
}

Exit add_key(const Args& args) {
  TrustedWriter writer(args);
  const Catalog catalog(writer.ledger());
  const std::string name = args.get("NAME");
  std::set<std::string> rights;
  for (const std::string& given : args.all("--rights")) {
    for (const std::string_view part : split(given, ',')) {
      const std::string right(trim(part));
      const std::string table =
          right.substr(right.starts_with(right::kTablePrefix) ? right::kTablePrefix.size() : 0);
      if (!contains(right::all(), right) && !catalog.tables().contains(table) &&
          table != right::kStatementsTable) {
        refuse("{} is neither a table nor one of the rights {}.{}", right, join(right::all()),
               did_you_mean(table, catalog.table_names()));
      }
      rights.insert(contains(right::all(), right) ? right : right::for_table(table));
    }
  }
  const Grant grant{name,
                    args.has("FILE.pub") ? read_public_key(args.get("FILE.pub"))
                                         : key_named(writer.ledger().authority(), name).key,
                    {rights.begin(), rights.end()}};
  writer.append(stream::kKeys, {encode(KeyChange(grant))});
  return commit_and_report(
      args, writer, "keys add",
      fmt::format("{} (key {}) now has {}", name, grant.key.fingerprint(),
                  rights.empty() ? "no right but to approve" : "the rights " + join(grant.rights)));
}

Exit rotate(const Args& args) {
  TrustedWriter writer(args);
  const SigningKey next = open_signing_key(args, args.get("NEW-KEY"));
  // A signature shows that its holder is not about to lock themselves out.
  next.sign("tieout key check v1\n");
  const PublicKey key = next.public_key();
  writer.append(stream::kKeys, {encode(KeyChange(Rotation{key}))});
  commit_and_report(args, writer, "keys rotate",
                    fmt::format("Key {} takes over from key {}", key.fingerprint(),
                                writer.key().public_key().fingerprint()));
  try {
    const HeadMemory memory(args.get("NEW-KEY"));
    const File lock = memory.lock();
    for (const RememberedHead& head : HeadMemory(key_path(args)).recall(writer.ledger().origin()))
      memory.remember(head);
  } catch (const Refusal& refusal) {
    notice(
        fmt::format("the rotation is recorded, but the new key could not note the ledger's head, so it would "
                    "not notice a rollback: {}",
                    refusal.what()));
  }
  return Exit::done;
}

Exit revoke(const Args& args) {
  TrustedWriter writer(args);
  const KeyRecord& key = key_named(writer.ledger().authority(), args.get("NAME"));
  Revocation revocation{key.key, std::nullopt};
  if (const std::string since = args.get("--compromised-since"); !since.empty()) {
    revocation.compromised_since = parse_count(since);
    if (!revocation.compromised_since) {
      const Instant first =
          span_of_option(args, "--compromised-since", Catalog(writer.ledger()).calendar()).first;
      revocation.compromised_since = size_at(first + -1, writer.ledger());
    }
    if (revocation.compromised_since > writer.ledger().size())
      refuse("the ledger has only {} events. Give a count that `tieout log` shows.", writer.ledger().size());
  }
  for (const KeyRecord& other : writer.ledger().authority().keys()) {
    // Whoever stole a key may have rotated it, and a holder may have done so without knowing of the theft.
    if (!revocation.compromised_since || other.name != key.name || other.key == key.key ||
        other.compromised_since || other.until <= *revocation.compromised_since)
      continue;
    notice(
        fmt::format("key {0} of {1} could also sign after that point, and is not flagged. If it is in doubt, "
                    "run `tieout keys revoke {0} --compromised-since {2}`.",
                    other.key.fingerprint(), other.name, *revocation.compromised_since));
  }
  writer.append(stream::kKeys, {encode(KeyChange(revocation))});
  return commit_and_report(
      args, writer, "keys revoke",
      fmt::format("Revoked key {} of {}{}", key.key.fingerprint(), key.name,
                  revocation.compromised_since
                      ? fmt::format("; what it signed after the first {} events is flagged",
                                    *revocation.compromised_since)
                      : ""));
}

}  // namespace

Commands keys_commands() {
  return {{"keys list", "List the keys, their holders and their rights", "keys list", {}, list_keys},
          {"keys fingerprint",
           "Print a public key's fingerprint, as `keys list` shows it; needs no ledger",
           "keys fingerprint pjm.key.pub",
           {{"FILE.pub", "", "From `keygen` or OpenSSH", Option::required}},
           show_fingerprint},
          {"keys add",
           "Give a party's key a name and rights, or change its rights",
           "keys add pjm pjm.key.pub --rights pjm_prices,pjm_constraints",
           {{"NAME", "", "The holder's name", Option::required},
            {"FILE.pub", "", "Its public key, if it is new"},
            {"--rights", "A,B",
             "Tables, table:* for all, and any of keys, rules, invoices, disputes and submit. They replace "
             "the old ones",
             Option::repeated},
            reason_option()},
           add_key},
          {"keys rotate",
           "Pass your name and rights to a new key",
           "keys rotate new.key --key old.key",
           {{"NEW-KEY", "", "The new key, as --key would name it", Option::required}, reason_option()},
           rotate},
          {"keys revoke",
           "End a key's rights, and flag what it signed while compromised",
           "keys revoke pjm --compromised-since 1200 --reason \"laptop stolen\"",
           {{"NAME", "", "The holder's name, or an earlier key's fingerprint", Option::required},
            {"--compromised-since", "N", "An event count, or a date or time of recording"},
            reason_option()},
           revoke}};
}

}  // namespace tieout::cli
