#include "queue_sharing.hpp"

#include "causeq/base/containers.hpp"
#include "causeq/syntax/limits.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

QueueUse at_any_address(QueueUse use) {
  use.address = kAnyAddress;
  return use;
}

/// The uses of the branches of one merge.
class Claims {
 public:
  void add(const QueueUse& use, std::size_t branch) {
    note(by_address_, use, branch);
    note(by_family_, at_any_address(use), branch);
  }

  /// A use at an unknown address is shared if another branch has any use of that family.
  void add_shared(std::set<QueueUse>& shared) const {
    for (const auto& [use, branch] : by_address_) {
      if ((use.address == kAnyAddress ? by_family_.at(use) : branch) == kSeveral) shared.insert(use);
    }
  }

 private:
  static constexpr std::size_t kSeveral = SIZE_MAX;

  static void note(std::map<QueueUse, std::size_t>& branches, const QueueUse& use, std::size_t branch) {
    std::size_t& known = branches.try_emplace(use, branch).first->second;
    if (known != branch) known = kSeveral;
  }

  std::map<QueueUse, std::size_t> by_address_;
  std::map<QueueUse, std::size_t> by_family_;
};

}  // namespace

QueueSharing::QueueSharing(const syntax::Model& model, syntax::TermId root, Budget& budget) : model_(&model) {
  const std::optional<UseGraph> graph = find_queue_uses(model, root, budget);
  if (!graph) {
    share_all();
    return;
  }
  const bool is_done = find_shared(*graph, budget);
  Pacer pacer(budget);
  for (const UseGraph::Node& node : graph->nodes) {
    for (const QueueUse& use : node.uses) {
      pacer.step();
      add_sender(use);
      if (!is_done) shared_.insert(use);
    }
  }
}

void QueueSharing::add_sender(const QueueUse& use) {
  if (use.end == QueueEnd::kBack) senders_[{use.family, use.address}].insert(use.sender);
}

/// Goes through all that each branch of each merge can get to. Returns false if that takes too long.
bool QueueSharing::find_shared(const UseGraph& graph, Budget& budget) {
  constexpr std::size_t kMostSteps = 30'000'000;
  std::size_t steps = 0;
  IdVector<UseGraph::NodeId, std::size_t> last_search(graph.nodes.size(), 0);
  std::size_t search = 0;
  Pacer pacer(budget);
  for (const std::vector<UseGraph::NodeId>& branches : graph.merges) {
    Claims claims;
    for (const UseGraph::NodeId branch : branches) {
      ++search;
      for (std::vector<UseGraph::NodeId> open{branch}; !open.empty();) {
        const UseGraph::NodeId id = open.back();
        open.pop_back();
        if (std::exchange(last_search[id], search) == search) continue;
        const UseGraph::Node& node = graph.nodes[id];
        steps += 1 + node.parts.size() + node.uses.size();
        pacer.step(1 + node.parts.size());
        append(open, node.parts);
        for (const QueueUse& use : node.uses) {
          pacer.step();
          claims.add(use, search);
        }
      }
      if (steps > kMostSteps) return false;
    }
    claims.add_shared(shared_);
  }
  return true;
}

void QueueSharing::share_all() {
  std::vector<syntax::Value> everybody{syntax::kNobody};
  for (const syntax::AddressFamily& family : model_->addresses) {
    const std::uint64_t count = family.actor == kNo<syntax::ProcessId> ? 0 : syntax::tuple_count(family.parameters);
    // Each sender needs a variable, so there is no point in listing more senders than the limit on variables.
    for (std::uint64_t i = 0; i < count && everybody.size() <= syntax::kMaxVariables; ++i)
      everybody.push_back(family.first + static_cast<syntax::Value>(i));
  }
  for (std::size_t i = 0; i < model_->addresses.size(); ++i) {
    const auto family = id_at<syntax::AddressId>(i);
    const syntax::Discipline discipline = model_->addresses[family].discipline;
    if (discipline == syntax::Discipline::kBag) continue;
    shared_.insert({QueueEnd::kFront, family, syntax::kNobody, kAnyAddress});
    for (const syntax::Value sender :
         std::span(everybody).first(discipline == syntax::Discipline::kFifo ? 1 : everybody.size())) {
      add_sender(*shared_.insert({QueueEnd::kBack, family, sender, kAnyAddress}).first);
    }
  }
}

std::set<syntax::Value> QueueSharing::senders(syntax::Value address, std::size_t most) const {
  const syntax::AddressId family = syntax::family_of(*model_, address);
  if (model_->addresses[family].discipline != syntax::Discipline::kPairwiseFifo) return {syntax::kNobody};
  std::set<syntax::Value> all;
  for (const syntax::Value key : {address, kAnyAddress}) {
    const auto found = senders_.find({family, key});
    if (found == senders_.end()) continue;
    for (auto sender = found->second.begin(); sender != found->second.end() && all.size() < most; ++sender)
      all.insert(*sender);
  }
  return all;
}

Partial QueueSharing::only_sender(syntax::Value address) const {
  const std::set<syntax::Value> some = senders(address, 2);
  return some.size() == 1 ? Partial(*some.begin()) : std::nullopt;
}

bool QueueSharing::has_nameless_senders(syntax::Value address) const {
  const syntax::AddressId family = syntax::family_of(*model_, address);
  const QueueUse use{QueueEnd::kBack, family, syntax::kNobody, address};
  return model_->addresses[family].discipline == syntax::Discipline::kPairwiseFifo &&
         (shared_.contains(use) || shared_.contains(at_any_address(use)));
}

void QueueSharing::for_each_shared_end(FunctionRef<void(QueueEnd, syntax::Value, syntax::Value)> visit) const {
  for (const QueueUse& use : shared_) {
    const syntax::AddressFamily& family = model_->addresses[use.family];
    const bool is_any = use.address == kAnyAddress;
    const syntax::Value first = is_any ? family.first : use.address;
    const syntax::Value end = first + (is_any ? static_cast<syntax::Value>(syntax::tuple_count(family.parameters)) : 1);
    for (syntax::Value address = first; address < end; ++address) {
      for (const syntax::Value sender : use.end == QueueEnd::kBack ? std::set{use.sender} : senders(address, SIZE_MAX))
        visit(use.end, address, sender);
    }
  }
}

}  // namespace causeq::aptc
