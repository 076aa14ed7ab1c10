#include "queue_uses.hpp"

#include <algorithm>
#include <map>

#include "causeq/base/containers.hpp"
#include "causeq/syntax/values.hpp"

namespace causeq::aptc {
namespace {

using syntax::Form;
using NodeId = UseGraph::NodeId;

class UseFinder {
 public:
  struct TooLong {};

  UseFinder(const syntax::Model& model, Budget& budget) : model_(model), budget_(budget) {}

  UseGraph find(syntax::TermId root) && {
    const NodeId first = graph_.nodes.add({});
    const PartialFrame outside(model_, syntax::kNobody);
    visit(root, outside, first);
    for (current_ = 0; current_ < instances_.size(); ++current_) {
      const Instance instance = instances_[current_];
      PartialFrame frame(model_, instance.call->self);
      frame.bind_all(instance.call->arguments);
      visit(model_.processes[instance.call->process].body, frame, instance.node);
    }
    // An actor is created only once, and runs beside all the rest.
    make_set(created_);
    created_.push_back(first);
    graph_.merges.push_back(std::move(created_));
    return std::move(graph_);
  }

 private:
  static constexpr std::size_t kMostSteps = 10'000'000;
  static constexpr std::size_t kLongestLoop = 100'000;
  static constexpr std::size_t kNoInstance = SIZE_MAX;

  struct Call {
    syntax::ProcessId process;
    syntax::Value self;
    std::vector<Partial> arguments;

    friend auto operator<=>(const Call&, const Call&) = default;
  };

  struct Instance {
    const Call* call;
    NodeId node;
    std::size_t caller;  ///< the first
  };

  void step() {
    if (++steps_ > kMostSteps) throw TooLong{};
    budget_.poll();
  }

  void visit(syntax::TermId id, const PartialFrame& frame, NodeId node) {
    step();
    const syntax::Term& term = model_.terms[id];
    switch (term.form) {
      case Form::kSend:
      case Form::kReceive: return add_use(term, frame, node);
      case Form::kCall:
      case Form::kCreate: return add_call(term, frame, node);
      case Form::kSum:
      case Form::kPar:
      case Form::kFor:
      case Form::kLet: return visit_bound(term, frame, node);
      case Form::kUnless: return visit(term.operands.front(), frame, node);
      case Form::kNew: {
        const NodeId spawned = graph_.nodes.add({});
        graph_.merges.push_back({spawned, spawned});
        return visit(term.operands.front(), frame, spawned);
      }
      default: break;
    }
    const bool is_merge = term.form >= Form::kMerge && term.form <= Form::kLeftMerge;
    std::vector<NodeId> branches;
    for (const syntax::TermId operand : term.operands) {
      const syntax::Term& part = model_.terms[operand];
      if (term.form == Form::kSequence && part.form == Form::kGuard && frame.value(part.subject) == 0) break;
      visit(operand, frame, is_merge ? branches.emplace_back(add_part(node)) : node);
    }
    if (is_merge) graph_.merges.push_back(std::move(branches));
  }

  NodeId add_part(NodeId whole) {
    const NodeId part = graph_.nodes.add({});
    graph_.nodes[whole].parts.push_back(part);
    return part;
  }

  void visit_bound(const syntax::Term& term, const PartialFrame& frame, NodeId node) {
    std::vector<Partial> values{term.form == Form::kLet ? frame.value(term.subject) : std::nullopt};
    if (term.form == Form::kPar || term.form == Form::kFor) {
      if (const auto known = frame.values(term.subject, kLongestLoop)) values.assign(known->begin(), known->end());
    }
    PartialFrame inner = frame;
    std::vector<NodeId> branches;
    for (const Partial& value : values) {
      inner.bind(term.binder, value);
      const NodeId branch = term.form == Form::kPar ? add_part(node) : node;
      branches.insert(branches.end(), value ? 1 : 2, branch);
      visit(term.operands.front(), inner, branch);
    }
    if (term.form == Form::kPar) graph_.merges.push_back(std::move(branches));
  }

  void add_use(const syntax::Term& term, const PartialFrame& frame, NodeId node) {
    const auto add = [&](syntax::AddressId family, syntax::Value address) {
      const syntax::Discipline discipline = model_.addresses[family].discipline;
      if (discipline == syntax::Discipline::kBag) return;
      const bool sends = term.form == Form::kSend;
      const bool has_sender = sends && discipline == syntax::Discipline::kPairwiseFifo;
      graph_.nodes[node].uses.push_back(
          {sends ? QueueEnd::kBack : QueueEnd::kFront, family, has_sender ? frame.self() : syntax::kNobody, address});
    };
    const syntax::Expr& subject = model_.exprs[term.subject];
    if (const Partial address = frame.value(term.subject)) {
      add(syntax::family_of(model_, *address), *address);
    } else if (subject.op == syntax::Op::kAddress) {
      add(static_cast<syntax::AddressId>(subject.value), kAnyAddress);
    } else {
      for (std::size_t family = 0; family < model_.addresses.size(); ++family)
        add(id_at<syntax::AddressId>(family), kAnyAddress);
    }
  }

  void add_call(const syntax::Term& term, const PartialFrame& frame, NodeId node) {
    const syntax::Process& process = model_.processes[term.process];
    Call call{term.process, frame.self()};
    for (const syntax::ExprId argument : term.arguments) {
      const Partial value = frame.value(argument);
      if (value && !model_.store->contains(process.parameters[call.arguments.size()], *value)) return;
      call.arguments.push_back(value);
    }
    const auto add = [&](Call each) {
      const NodeId callee = node_of(std::move(each));
      (term.form == Form::kCreate ? created_ : graph_.nodes[node].parts).push_back(callee);
    };
    if (process.address == kNo<syntax::AddressId>) return add(std::move(call));
    for_each_address(process, call.arguments, [&](std::span<const syntax::Value> address) {
      PartialFrame callee(model_, syntax::address_of(model_, process.address, address));
      std::vector<Partial> arguments = call.arguments;
      std::ranges::copy(address, arguments.begin());
      callee.bind_all(arguments);
      callee.bind_initial_state(process);
      add({term.process, callee.self(), callee.locals()});
    });
  }

  /// The arguments of each address of the actor that `arguments` may stand for.
  void for_each_address(const syntax::Process& actor, std::span<const Partial> arguments,
                        FunctionRef<void(std::span<const syntax::Value>)> visit_one) {
    const std::vector<syntax::Type>& types = model_.addresses[actor.address].parameters;
    std::vector<syntax::Type> open;
    for (std::size_t i = 0; i < types.size(); ++i) {
      if (!arguments[i]) open.push_back(types[i]);
    }
    std::vector<syntax::Value> address(types.size());
    for (std::uint64_t number = 0; number < syntax::tuple_count(open); ++number) {
      step();
      const std::vector<syntax::Value> chosen = syntax::nth_tuple(model_, open, number);
      auto next = chosen.begin();
      for (std::size_t i = 0; i < types.size(); ++i) address[i] = arguments[i] ? *arguments[i] : *next++;
      visit_one(address);
    }
  }

  /// Where a process has called itself with another argument, that argument is unknown from then on.
  NodeId node_of(Call call) {
    for (std::size_t at = current_; at != kNoInstance && instances_[at].call->self == call.self;
         at = instances_[at].caller) {
      step();
      const Call& earlier = *instances_[at].call;
      if (earlier.process != call.process) continue;
      for (std::size_t i = 0; i < call.arguments.size(); ++i) {
        if (call.arguments[i] != earlier.arguments[i]) call.arguments[i].reset();
      }
      break;
    }
    const auto [entry, added] = nodes_.try_emplace(std::move(call));
    if (added) {
      entry->second = graph_.nodes.add({});
      instances_.push_back({&entry->first, entry->second, current_});
    }
    return entry->second;
  }

  const syntax::Model& model_;
  Budget& budget_;
  UseGraph graph_;
  std::map<Call, NodeId> nodes_;
  std::vector<Instance> instances_;
  std::size_t current_ = kNoInstance;
  std::vector<NodeId> created_;
  std::size_t steps_ = 0;
};

}  // namespace

std::optional<UseGraph> find_queue_uses(const syntax::Model& model, syntax::TermId root, Budget& budget) try {
  return UseFinder(model, budget).find(root);
} catch (const UseFinder::TooLong&) {
  return std::nullopt;
}

}  // namespace causeq::aptc
