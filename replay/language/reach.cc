#include "replay/language/reach.h"

#include <algorithm>

namespace tieout::lang {
namespace {

class ReachWalk {
 public:
  void add(const Value& value, Reach reach) {
    if (!seen_.emplace(&value, reach).second) return;
    add_domain(*value.block, reach);
    add(*value.body, *value.block, reach);
  }

  std::map<std::string, Reach> take() { return std::move(tables_); }

 private:
  void add(const Table& table, Reach reach) {
    Reach& known = tables_.try_emplace(table.name, reach).first->second;
    known = std::max(known, reach);
  }

  void add_domain(const Block& block, Reach reach) {
    for (const Domain& source : block.domain) add(*source.table, reach);
  }

  void add(const Node& node, const Block& block, Reach reach) {
    if (node.op == Op::share || node.op == Op::over_subjects || node.op == Op::over_rows)
      reach = Reach::all_keys;
    if (node.op == Op::share) add_domain(block, reach);
    if (node.table != nullptr) add(*node.table, reach);
    if (node.value != nullptr) add(*node.value, reach);
    for (const Node* operand : node.operands) add(*operand, block, reach);
  }

  std::set<std::pair<const Value*, Reach>> seen_;
  std::map<std::string, Reach> tables_;
};

}  // namespace

std::map<std::string, Reach> tables_reached(const Rule& rule) {
  ReachWalk walk;
  for (const Charge& charge : rule.charges) {
    for (const Value* part : {charge.amount, charge.quantity, charge.rate, charge.payer, charge.payee})
      walk.add(*part, Reach::named_keys);
  }
  return walk.take();
}

}  // namespace tieout::lang
