#include "replay/catalog/statement.h"

#include "ledger/format/codec.h"

namespace tieout {
namespace {

std::optional<Day> known_day(int32_t number) {
  if (number < Day::first().number || number > Day::last().number) throw codec::Malformed();
  return number == 0 ? std::nullopt : std::optional(Day{number});
}

Statement read_terms(schema::Statement::Reader in) {
  constexpr int64_t kMostHours = int64_t{200} * 366 * 24;
  Statement statement{codec::string(in.getId()),
                      codec::string(in.getIssuer()),
                      Party(codec::strings(in.getParty())),
                      {{in.getStart()}, {in.getEnd()}},
                      known_day(in.getIssued()),
                      known_day(in.getDue()),
                      codec::string(in.getFollows()),
                      in.getAdjusts(),
                      in.getNegated()};
  const int64_t hours = int64_t{in.getEnd()} - in.getStart();
  if (statement.id.empty() || statement.issuer.empty() || statement.party.empty() || hours <= 0 ||
      hours > kMostHours || (statement.adjusts && statement.follows.empty()))
    throw codec::Malformed();
  for (const std::string& line : codec::strings(in.getMapping())) {
    if (!statement.mapping.add(line)) throw codec::Malformed();
  }
  for (const auto code : in.getCodes()) {
    statement.codes[codec::string(code.getCode())] = {
        code.getRows(), codec::present(Decimal::parse(codec::string(code.getAmount()))), code.getHourly()};
  }
  if (in.getStatedTotal().size() > 0)
    statement.stated_total = codec::present(Decimal::parse(codec::string(in.getStatedTotal())));
  statement.withdrawn = in.getWithdrawn();
  statement.firsts_are_months = in.getFirstsAreMonths();
  return statement;
}

}  // namespace

Decimal Statement::amount() const {
  Decimal sum;
  for (const auto& entry : codes) sum = sum + entry.second.amount;
  return as_billed(sum);
}

uint64_t Statement::rows() const {
  uint64_t sum = 0;
  for (const auto& entry : codes) sum += entry.second.rows;
  return sum;
}

Bytes encode(const Statement& statement) {
  return codec::encode([&](schema::Event::Builder event) {
    event.setFormat(2);
    auto out = event.initStatement();
    out.setId(codec::text(statement.id));
    out.setIssuer(codec::text(statement.issuer));
    codec::fill(out.initParty(codec::count(statement.party.names())), statement.party.names());
    out.setStart(statement.period.start.number);
    out.setEnd(statement.period.end.number);
    out.setIssued(statement.issued.value_or(Day()).number);
    out.setDue(statement.due.value_or(Day()).number);
    out.setFollows(codec::text(statement.follows));
    out.setAdjusts(statement.adjusts);
    out.setNegated(statement.negated);
    const Strings lines = statement.mapping.lines();
    codec::fill(out.initMapping(codec::count(lines)), lines);
    auto codes = out.initCodes(codec::count(statement.codes));
    unsigned next = 0;
    for (const auto& [code, total] : statement.codes) {
      auto entry = codes[next++];
      entry.setCode(codec::text(code));
      entry.setRows(total.rows);
      entry.setAmount(codec::text(total.amount.trimmed().to_string(2)));
      entry.setHourly(total.is_hourly);
    }
    out.setStatedTotal(
        codec::text(statement.stated_total ? statement.stated_total->trimmed().to_string(2) : ""));
    out.setAmends(statement.position);
    out.setWithdrawn(statement.withdrawn);
    out.setFirstsAreMonths(statement.firsts_are_months);
  });
}

Statement decode_statement(const EventView& event) {
  return codec::decode(event, Kind::statement, [&](schema::Event::Reader root) {
    Statement statement = read_terms(root.getStatement());
    const uint64_t amends = root.getStatement().getAmends();
    statement.position = amends == 0 ? event.position : amends;
    statement.amended = amends == 0 ? 0 : event.position;
    return statement;
  });
}

void Statements::add(Statement statement) {
  const auto [entry, is_new] = index_.try_emplace(statement.id, all_.size());
  const uint64_t event = std::max(statement.position, statement.amended);
  if (is_new != (statement.amended == 0) || (!is_new && (all_[entry->second].position != statement.position ||
                                                         all_[entry->second].codes != statement.codes)))
    damaged(event, Fault::malformed_event, "it neither adds a statement nor amends one");
  (is_new ? all_.emplace_back() : all_[entry->second]) = std::move(statement);
}

const Statement* Statements::named(std::string_view id) const {
  const auto found = index_.find(id);
  return found == index_.end() ? nullptr : &all_[found->second];
}

const Statement& Statements::find(std::string_view id) const {
  const Statement* statement = named(id);
  if (statement == nullptr)
    refuse("there is no statement {}.{} `tieout statement list` shows them.", id,
           did_you_mean(id, keys_of(index_)));
  if (statement->withdrawn)
    refuse("statement {} was withdrawn. `tieout log` says why, and --as-of shows it as it was before.", id);
  return *statement;
}

const Statement* Statements::before(const Statement& statement) const {
  const Statement* earlier = named(statement.follows);
  return earlier != nullptr && earlier->position < statement.position ? earlier : nullptr;
}

std::vector<const Statement*> Statements::with_adjusted(const Statement& statement) const {
  std::vector<const Statement*> chain{&statement};
  while (chain.back()->adjusts) {
    const Statement* earlier = before(*chain.back());
    if (earlier == nullptr)
      damaged(chain.back()->position, Fault::missing_events, "the statement that it adjusts is not there");
    chain.push_back(earlier);
  }
  std::ranges::reverse(chain);
  return chain;
}

const Statement& Statements::original(const Statement& statement) const {
  const Statement* first = &statement;
  while (const Statement* earlier = before(*first)) first = earlier;
  return *first;
}

std::vector<const Statement*> Statements::later_versions(const Statement& statement) const {
  std::vector<const Statement*> later;
  for (const Statement& other : all_) {
    const Statement* earlier = before(other);
    if (!other.withdrawn && (earlier == &statement || std::ranges::count(later, earlier) > 0))
      later.push_back(&other);
  }
  return later;
}

Strings Statements::branch_warnings(const Statement& statement) const {
  std::vector<const Statement*> in_line = later_versions(statement);
  for (const Statement* version = &statement; version != nullptr; version = before(*version))
    in_line.push_back(version);
  Strings warnings;
  for (const Statement* other : later_versions(original(statement))) {
    if (std::ranges::count(in_line, other) > 0) continue;
    const auto [first, second] = std::ranges::minmax({other, &statement}, {}, &Statement::position);
    warnings.push_back(
        fmt::format("warning: {} also {} {}, and is not taken into {}. If both count, say so with `tieout "
                    "statement amend {} --adjusts {}`.",
                    other->id, other->adjusts ? "adjusts" : "replaces", other->follows, statement.id,
                    second->id, first->id));
  }
  return warnings;
}

}  // namespace tieout
