#include "interpreter.hpp"

#include <algorithm>
#include <utility>

namespace causeq::test {

/// Every possible step asks it in turn, and it lets only the one with its number happen.
struct Instance::Chooser {
  int number = 0;
  Causes event = 0;
  std::string label;
  Causes causes = 0;
  std::optional<int> value;

  bool takes() { return number-- == 0; }

  bool takes(Run& run, const std::string& visible) {
    if (!takes()) return false;
    label = visible;
    causes = std::exchange(run.past, run.past | event);
    return true;
  }
};

Instance::Instance(const RandomProcess& process, const Partners* partners) : process_(&process), partners_(partners) {
  settle();
}

std::vector<Instance::Step> Instance::steps(Causes event) const {
  std::vector<Step> all;
  while (true) {
    Instance next = *this;
    Chooser chooser{static_cast<int>(all.size()), event};
    next.step(next.root_, next.root_.links, chooser);
    if (chooser.number >= 0) return all;
    next.settle();
    all.push_back({chooser.label, chooser.causes, std::move(next), chooser.value});
  }
}

std::vector<std::uint32_t> Instance::key() const {
  std::vector<std::uint32_t> key(store_.begin(), store_.end());
  add_key(root_, key);
  return key;
}

void Instance::add_key(const Run& run, std::vector<std::uint32_t>& key) {
  const auto add = [&](auto... words) { (key.push_back(static_cast<std::uint32_t>(words)), ...); };
  add(run.node, run.past, run.phase, run.count, run.rounds, run.children.size(), run.links.statuses.size(),
      run.links.dead.size());
  for (const auto& [link, status] : run.links.statuses) add(link, status.value, status.causes);
  for (const Dead& dead : run.links.dead) add(dead.node, dead.skipped, dead.causes);
  for (const Run& child : run.children) add_key(child, key);
}

Instance::Links& Instance::links_of(Run& run, Links& around) const {
  return run.node != 0 && at(at(run.node).parent).is_loop() ? run.links : around;
}

bool Instance::suppresses(int node) const {
  const std::optional<bool> own = at(node).suppresses;
  return own ? *own : suppresses(at(node).parent);
}

bool Instance::evaluate(const Join& join, const Links& links) {
  if (join.op == "$") return links.statuses.at(join.link).value;
  const bool left = evaluate(join.operands.front(), links);
  const bool right = evaluate(join.operands.back(), links);
  if (join.op == "not") return !left;
  return join.op == "and" ? left && right : join.op == "or" ? left || right : (left == right) == (join.op == "=");
}

Test Instance::outcome(Test test, Datum datum) const {
  return test || datum.value == nullptr ? test : Test(datum.value(store_) != 0);
}

// What follows without a choice or an event.

void Instance::settle() {
  for (bool changed = true; changed;) changed = settle(root_, root_.links);
}

bool Instance::settle(Run& run, Links& around) const {
  Links& links = links_of(run, around);
  bool changed = false;
  for (const Dead& dead : links.dead) changed |= eliminate(dead, links);
  if (run.phase == Phase::kAwaitingLinks) return try_to_start(run, links) || changed;
  for (Run& child : run.children) changed |= settle(child, links);
  return (run.phase == Phase::kActive && proceed(run)) || changed;
}

/// The join condition is evaluated once all incoming links have a status. By default one must be true.
bool Instance::try_to_start(Run& run, Links& links) const {
  const Node& node = at(run.node);
  if (!std::ranges::all_of(node.incoming, [&](int link) { return links.statuses.contains(link); })) return false;
  bool any = node.incoming.empty();
  for (const int link : node.incoming) {
    any |= links.statuses[link].value;
    run.past |= links.statuses[link].causes;
  }
  if (node.join ? evaluate(*node.join, links) : any) {
    run.phase = Phase::kActive;
  } else if (suppresses(run.node)) {
    for (const auto& [link, test] : node.outgoing) links.statuses[link] = {false, run.past};
    skip_contents(run.node, run.past, links);
    run.phase = Phase::kDone;
  } else {
    run.phase = Phase::kFaulting;
  }
  return true;
}

/// Starts the next children of a structured activity when those before are done, and completes it after the last.
bool Instance::proceed(Run& run) const {
  const Node& node = at(run.node);
  if (!std::ranges::all_of(run.children, [](const Run& child) { return child.phase == Phase::kDone; })) return false;
  if (!run.children.empty()) {
    for (const Run& child : std::exchange(run.children, {})) run.past |= child.past;
    return true;
  }
  const bool chooses = node.tag == "if" || node.tag == "pick";
  if (node.tag == "while" || (chooses && run.count == 0) || (node.tag == "repeatUntil" && run.count != 0)) return false;
  if (node.children.empty() && node.tag != "empty") return false;
  if (node.tag == "forEach" && run.rounds < 0) {
    if (node.datum.value != nullptr) return false;
    run.rounds = node.rounds;
  }
  std::vector<int> all = node.tag == "forEach" ? std::vector(run.rounds, node.children.front()) : node.children;
  if (chooses || run.count == all.size()) {
    run.phase = node.outgoing.empty() ? Phase::kDone : Phase::kCompleted;
    return true;
  }
  if (node.tag != "flow" && !(node.tag == "forEach" && node.parallel)) all = {all[run.count]};
  for (const int child : all) run.children.push_back({child, run.past});
  run.count += all.size();
  return true;
}

void Instance::skip_contents(int skipped, Causes causes, Links& links) const {
  for (int node = skipped + 1; node < std::ssize(process_->nodes) && process_->holds(skipped, node); ++node) {
    if (at(node).outgoing.empty() || process_->loop_around(node) != process_->loop_around(skipped)) continue;
    links.dead.push_back({node, skipped, causes});
  }
}

/// The links out of a dead activity become false once there is a status on each link into it, and into whatever of the
/// skipped part it could not have ended without.
bool Instance::eliminate(const Dead& dead, Links& links) const {
  if (links.statuses.contains(at(dead.node).outgoing.begin()->first)) return false;
  Causes causes = dead.causes;
  for (int link = 0; link < std::ssize(process_->links); ++link) {
    const int target = process_->links[link].second;
    const bool is_dead = target != dead.skipped && process_->holds(dead.skipped, target) &&
                         process_->loop_around(target) == process_->loop_around(dead.node);
    const bool is_needed = process_->holds(target, dead.node) || process_->holds(dead.node, target) ||
                           process_->is_sequenced(target, dead.node);
    if (!is_dead || !is_needed) continue;
    if (!links.statuses.contains(link)) return false;
    causes |= links.statuses[link].causes;
  }
  for (const auto& [link, test] : at(dead.node).outgoing) links.statuses[link] = {false, causes};
  return true;
}

// Choices and events.

void Instance::step(Run& run, Links& around, Chooser& chooser) {
  const Node& node = at(run.node);
  Links& links = links_of(run, around);
  if (run.phase == Phase::kFaulted && chooser.takes(run, "joinFailure")) run.phase = Phase::kDone;
  if (run.phase == Phase::kCompleted) return complete(run, links, chooser);
  if (run.phase == Phase::kFaulting || (run.phase == Phase::kActive && node.tag == "exit")) {
    // All that has happened comes before the end.
    if (chooser.takes()) root_ = {0, chooser.event - 1, run.phase == Phase::kFaulting ? Phase::kFaulted : Phase::kDone};
    return;
  }
  if (run.phase != Phase::kActive) return;
  if (!run.children.empty()) {
    for (Run& child : run.children) {
      step(child, links, chooser);
      if (chooser.number < 0) return;  // `run` may be gone
    }
  } else if (node.tag == "if" || node.tag == "pick") {
    choose_branch(run, links, chooser);
  } else if (node.tag == "forEach") {
    if (chooser.takes()) run.rounds = node.datum.value(store_);
  } else if (node.is_loop()) {
    const bool goes_on = node.tag == "while";
    const Test condition = outcome(node.condition, node.datum);
    if (condition != !goes_on && chooser.takes()) run.children.push_back({node.children.front(), run.past});
    if (condition != goes_on && chooser.takes()) run.phase = Phase::kCompleted;
  } else if (node.tag == "assign" || node.tag == "wait") {
    if (!chooser.takes()) return;
    if (node.variable >= 0) store_[node.variable] = node.datum.value(store_);
    run.phase = Phase::kCompleted;
  } else {
    const std::string label = (run.count == 0 ? node.tag : "response") + "_p_" + node.operation;
    const bool comes_in = node.tag == "receive" || run.count != 0;
    if (!(comes_in ? receive(run, node, label, chooser) : chooser.takes(run, label))) return;
    if (++run.count == (node.has_response ? 2 : 1)) run.phase = Phase::kCompleted;
  }
}

/// Each value that the message may bring is a step.
bool Instance::receive(Run& run, const Node& node, const std::string& label, Chooser& chooser) {
  if (partners_ == nullptr) return chooser.takes(run, label);
  for (const int value : {0, 1}) {
    if (((*partners_)[node.operation[0] - 'a'] >> value & 1) == 0 || !chooser.takes(run, label)) continue;
    if (node.variable >= 0) store_[node.variable] = value;
    chooser.value = value;
    return true;
  }
  return false;
}

/// Each way in which the transition conditions can come out is a step.
void Instance::complete(Run& run, Links& links, Chooser& chooser) const {
  const std::map<int, Test>& outgoing = at(run.node).outgoing;
  for (std::uint32_t values = 0; values < 1U << outgoing.size(); ++values) {
    std::map<int, Status> statuses;
    bool is_possible = true;
    for (const auto& [link, test] : outgoing) {
      const bool value = (values >> statuses.size() & 1) != 0;
      const std::map<int, Datum>& data = at(run.node).transitions;
      is_possible &= outcome(test, data.empty() ? Datum{} : data.at(link)) != !value;
      statuses[link] = {value, run.past};
    }
    if (!is_possible || !chooser.takes()) continue;
    links.statuses.merge(statuses);
    run.phase = Phase::kDone;
  }
}

void Instance::choose_branch(Run& run, Links& links, Chooser& chooser) {
  const Node& node = at(run.node);
  const auto take = [&](int taken) {
    run.count = 1;
    for (const int branch : node.children) {
      if (branch == taken) run.children.push_back({branch, run.past});
      if (branch != taken) skip_contents(branch, run.past, links);
    }
  };
  for (const int branch : node.children) {
    const Node& written = at(branch);
    const auto is_surely = [&](bool value) {
      return node.tag == "if" && outcome(written.condition, written.datum).value_or(!value) == value;
    };
    const bool is_last = is_surely(true);
    if (is_surely(false)) continue;
    if (written.tag == "onMessage" ? receive(run, written, "receive_p_" + written.operation, chooser) : chooser.takes())
      take(branch);
    if (is_last) return;
  }
  if (node.tag == "if" && chooser.takes()) take(-1);
}

}  // namespace causeq::test
