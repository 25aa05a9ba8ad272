#include "replay/audit/other_figures.h"

#include "replay/catalog/held.h"
#include "replay/trace/uses.h"

#include <utility>

namespace tieout::audit {
namespace {

/// One hour of a pairing, or the hour just outside it.
struct Piece {
  size_t index;  ///< of the pairing
  Hour hour;
  Money net = {};
  uint32_t lines = 0;
  bool lacks_input = false;
  bool is_hourly = false;   ///< one of its charges is
  uint64_t last_event = 0;  ///< nothing after it can have changed the figure; 0 if it was never another
};

/// Computes pieces as of one point.
class PieceComputer {
 public:
  PieceComputer(const billing::PastBooks& past, Query query, const std::vector<const Pairing*>& pairings)
      : past_(past),
        books_(past.books),
        pairings_(pairings),
        settlement_(books_, any_rule(std::move(query)), trace::make_latest_recorder) {
    for (const auto& [position, proposal] : books_.catalog().proposals()) {
      uint64_t& last = rule_events_[proposal.rule];
      last = std::max(last, std::ranges::max(proposal.events));
      last_rule_event_ = std::max(last_rule_event_, last);
    }
  }

  void compute(std::vector<Piece*> pieces) {
    std::ranges::stable_sort(pieces, {}, &Piece::hour);
    auto next = pieces.begin();
    Pipeline<std::span<Piece*>>(settlement_.query().threads)
        .parallel([&](std::span<Piece*>& hour) { compute_hour(hour); })
        .run([&](std::span<Piece*>& hour) {
          if (next == pieces.end()) return false;
          const auto end = std::ranges::upper_bound(next, pieces.end(), (*next)->hour, {}, &Piece::hour);
          hour = {std::exchange(next, end), end};
          return true;
        });
  }

 private:
  static Query any_rule(Query query) {
    query.rules.clear();
    query.skip_idle_rules = false;
    return query;
  }

  void compute_hour(std::span<Piece*> pieces) {
    const Hour hour = pieces[0]->hour;
    std::map<std::string_view, std::vector<Piece*>> by_charge;
    for (Piece* piece : pieces) {
      *piece = {piece->index, hour};
      for (const std::string& charge : pairings_[piece->index]->group->charges)
        by_charge[charge].push_back(piece);
    }
    const Day day = books_.calendar().day_of(hour);
    for (const auto& [name, asking] : by_charge) {
      try {
        if (books_.calendar().covers(day) && !rule_of_charge(books_, name, day).empty()) {
          compute_charge(find_charge(books_, name, day), hour, asking);
          continue;
        }
      } catch (const Refusal&) {
        // These books could not settle that hour, so they had no figure for it.
        for (Piece* piece : asking) piece->lacks_input = true;
      }
      for (Piece* piece : asking) piece->last_event = std::max(piece->last_event, last_rule_event_);
    }
  }

  void compute_charge(const lang::Charge& charge, Hour hour, const std::vector<Piece*>& asking) {
    std::vector<std::string_view> subjects;
    bool asks_all = false;
    for (const Piece* piece : asking) {
      const Strings& own = pairings_[piece->index]->subjects;
      asks_all = asks_all || own.empty();
      subjects.insert(subjects.end(), own.begin(), own.end());
    }
    std::ranges::sort(subjects);
    subjects.erase(asks_all ? subjects.begin() : std::unique(subjects.begin(), subjects.end()),
                   subjects.end());
    const std::shared_ptr<Worker> worker = settlement_.borrow_worker(hour);
    const std::vector<Line>& lines = settlement_.lines(*worker, charge, hour, subjects);
    std::set<std::string_view> lacking;
    for (const auto& entry : worker->uncomputed) lacking.insert(entry.second);
    const uint64_t rule_event = last_change_to(*charge.block->rule);
    std::optional<uint64_t> row_event;
    for (Piece* piece : asking) {
      const Strings& own = pairings_[piece->index]->subjects;
      piece->is_hourly = piece->is_hourly || charge.block->cadence == Cadence::hour;
      const uint32_t before = piece->lines;
      for (size_t i = 0; own.empty() && i < lines.size(); ++i) add(lines[i], *piece);
      for (const std::string& subject : own) {
        const auto line = std::ranges::lower_bound(lines, std::string_view(subject), {}, &Line::subject);
        if (line != lines.end() && line->subject == subject) add(*line, *piece);
        piece->lacks_input = piece->lacks_input || lacking.contains(subject);
      }
      piece->lacks_input = piece->lacks_input || (own.empty() && !lacking.empty());
      // A line that is not there shows nothing of why.
      if (own.empty() || piece->lines - before < own.size()) {
        if (!row_event) row_event = last_row_for(charge, hour);
        piece->last_event = std::max(piece->last_event, *row_event);
        if (*row_event == 0 && piece->lines == before) continue;
      }
      piece->last_event = std::max(piece->last_event, rule_event);
    }
  }

  void add(const Line& line, Piece& piece) const {
    piece.net += settlement_.query().party.net(line.amount, line.payer, line.payee);
    ++piece.lines;
    piece.last_event = std::max(piece.last_event, trace::latest_input(line));
  }

  uint64_t last_change_to(const lang::Rule& rule) const {
    uint64_t last = 0;
    for (const auto& used : rule.closure) {
      if (const auto found = rule_events_.find(used.first); found != rule_events_.end())
        last = std::max(last, found->second);
    }
    return last;
  }

  /// The last block that has rows for that time in one of the rule's tables. 0 if none can give the charge a
  /// subject.
  uint64_t last_row_for(const lang::Charge& charge, Hour hour) const {
    const Period hours = Period::around(hour, charge.block->cadence, books_.calendar());
    const auto last_in = [&](const Table& table) -> uint64_t {
      const std::vector<BlockRef> blocks =
          past_.snapshot.find(table.name, range_in_force(table, hours, books_.calendar()));
      return blocks.empty() ? 0 : blocks.back().first;
    };
    const auto& domain = charge.block->domain;
    if (!domain.empty() &&
        std::ranges::all_of(domain, [&](const auto& source) { return last_in(*source.table) == 0; }))
      return 0;
    uint64_t last = 0;
    for (const std::string& name : charge.block->rule->tables)
      last = std::max(last, last_in(*books_.rules().tables().at(name)));
    return last;
  }

  const billing::PastBooks& past_;
  const Books& books_;
  const std::vector<const Pairing*>& pairings_;
  Settlement settlement_;
  std::map<std::string, uint64_t> rule_events_;  ///< the last, by rule
  uint64_t last_rule_event_ = 0;
};

class FigureSearch {
 public:
  FigureSearch(const billing::PastBooks& now, const Query& query, const std::vector<const Pairing*>& pairings)
      : now_(now), query_(query), pairings_(pairings), found_(pairings.size()) {
    for (size_t i = 0; i < pairings.size(); ++i) {
      starts_.push_back(pieces_.size());
      for (Hour hour = pairings[i]->span.start - 1; hour <= pairings[i]->span.end; ++hour)
        pieces_.push_back({i, hour});
    }
    starts_.push_back(pieces_.size());
  }

  std::vector<OtherFigures> run() {
    std::vector<Piece*> all;
    all.reserve(pieces_.size());
    for (Piece& piece : pieces_) all.push_back(&piece);
    PieceComputer(now_, query_, pairings_).compute(std::move(all));
    for (size_t i = 0; i < pairings_.size(); ++i) {
      const Piece& today = today_.emplace_back(sum_of(i));
      found_[i].has_line = today.lines > 0;
      found_[i].shift = shift_of(i, today.net);
      for (Piece& piece : inner(i)) {
        found_[i].empty_hours += piece.is_hourly && piece.lines == 0 ? 1 : 0;
        queue(piece, now_.snapshot.size());
      }
    }
    later_ = today_;
    changes_.resize(pairings_.size());
    while (!waiting_.empty() && !now_.books.is_what_if()) {
      auto stage = waiting_.extract(std::prev(waiting_.end()));
      look_at(stage.key(), std::move(stage.mapped()));
    }
    return std::move(found_);
  }

 private:
  std::span<Piece> inner(size_t i) {
    return std::span(pieces_).subspan(starts_[i] + 1, starts_[i + 1] - starts_[i] - 2);
  }
  bool is_billed(size_t i, Money net) const {
    return pairings_[i]->as_stated(net) == pairings_[i]->billed.amount;
  }

  Piece sum_of(size_t i) {
    Piece sum{i, {}};
    for (const Piece& piece : inner(i)) {
      sum.net += piece.net;
      sum.lines += piece.lines;
      sum.lacks_input = sum.lacks_input || piece.lacks_input;
    }
    return sum;
  }

  int shift_of(size_t i, Money net) {
    const auto fits = [&](const Piece& gained, const Piece& lost) {
      return gained.lines > 0 && !gained.lacks_input && is_billed(i, net + gained.net - lost.net);
    };
    if (fits(pieces_[starts_[i]], inner(i).back())) return -1;
    return fits(pieces_[starts_[i + 1] - 1], inner(i).front()) ? 1 : 0;
  }

  void queue(Piece& piece, uint64_t size) {
    if (piece.last_event == 0 || piece.last_event >= size) return;
    if (const uint64_t before = now_.snapshot.commit_of(piece.last_event).first(); before > 0)
      waiting_[before].push_back(&piece);
  }

  void look_at(uint64_t size, std::vector<Piece*> pieces) {
    std::erase_if(pieces, [&](const Piece* piece) { return !found_[piece->index].changed_by.empty(); });
    if (pieces.empty()) return;
    const Ledger& ledger = now_.snapshot.ledger();
    PieceComputer(billing::PastBooks(ledger, size), query_, pairings_).compute(pieces);
    std::set<size_t> touched;
    for (Piece* piece : pieces) {
      touched.insert(piece->index);
      queue(*piece, size);
    }
    for (const size_t i : touched) {
      const Piece then = sum_of(i);
      if (then.net == later_[i].net && then.lacks_input == later_[i].lacks_input &&
          then.lines == later_[i].lines)
        continue;
      later_[i] = then;
      changes_[i].insert(changes_[i].begin(), ledger.commit_of(size).end());
      if (then.lines == 0 || then.lacks_input || !is_billed(i, then.net)) continue;
      found_[i].changed_by = changes_[i];
      found_[i].lacked_lines = then.lines < today_[i].lines;
    }
  }

  const billing::PastBooks& now_;
  const Query& query_;
  const std::vector<const Pairing*>& pairings_;
  std::vector<OtherFigures> found_;
  std::vector<Piece> pieces_;
  std::vector<size_t> starts_;  ///< of each pairing's pieces, and then their end
  std::vector<Piece> today_;    ///< this and the next two are by pairing
  std::vector<Piece> later_;    ///< as of the point looked at last
  std::vector<std::vector<uint64_t>> changes_;
  std::map<uint64_t, std::vector<Piece*>> waiting_;  ///< by the ledger's size
};

}  // namespace

std::vector<OtherFigures> find_other_figures(const billing::PastBooks& now, const Query& query,
                                             const std::vector<const Pairing*>& pairings) {
  return pairings.empty() ? std::vector<OtherFigures>() : FigureSearch(now, query, pairings).run();
}

}  // namespace tieout::audit
