#include "random_process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

namespace causeq::test {
namespace {

bool is_branch(const Node& node) {
  return node.tag == "then" || node.tag.starts_with("else") || node.tag.starts_with("on");
}

class ProcessMaker {
 public:
  ProcessMaker(RandomProcess& process, std::uint32_t seed) : process_(process), nodes_(process.nodes), random_(seed) {}

  void make() {
    const int root = add("process", -1);
    nodes_[root].suppresses = below(4) != 0;
    often_exits_ = below(4) == 0;
    fill(add(below(often_exits_ ? 1 : 4) == 0 ? "sequence" : "flow", root), 3 + below(5));
    const bool may_be_cyclic = below(20) == 0;
    const std::size_t wanted = 1 + below(5);
    for (int tries = 0; tries < 60 && process_.links.size() < wanted; ++tries) try_link(may_be_cyclic);
    for (Node& node : nodes_) {
      if (!node.incoming.empty() && below(2) == 0) node.join = join(node.incoming, 2);
    }
  }

 private:
  int below(std::size_t limit) { return static_cast<int>(random_() % limit); }
  std::string one_of(const std::vector<std::string>& tags) { return tags[below(tags.size())]; }
  Test test() { return below(4) == 0 ? Test(below(2) == 0) : std::nullopt; }

  int add(const std::string& tag, int parent) {
    const int id = static_cast<int>(nodes_.size());
    nodes_.push_back({.tag = tag,
                      .parent = parent,
                      .operation = std::string(1, static_cast<char>('a' + below(6))),
                      .has_response = tag == "invoke" && below(4) == 0,
                      .condition = tag == "else" ? Test(true) : test(),
                      .rounds = below(3),
                      .parallel = below(2) == 0});
    if (below(12) == 0 && !is_branch(nodes_[id])) nodes_[id].suppresses = below(2) == 0;
    if (parent >= 0) nodes_[parent].children.push_back(id);
    return id;
  }

  /// `size` is about the number of basic activities.
  void activity(int parent, int size) {
    if (size <= 1 && often_exits_ && below(4) == 0) {
      add("exit", parent);
    } else if (size <= 1 && below(5) != 0) {
      add(below(4) != 0 ? one_of({"receive", "reply", "invoke"}) : one_of({"empty", "empty", "assign", "wait", "exit"}),
          parent);
    } else {
      fill(add(below(4) != 0 ? one_of({"sequence", "sequence", "flow", "flow", "if", "if", "pick"})
                             : one_of({"while", "repeatUntil", "forEach", "scope"}),
               parent),
           size);
    }
  }

  void fill(int id, int size) {
    const std::string tag = nodes_[id].tag;
    if (nodes_[id].is_loop() || tag == "scope") return activity(tag == "forEach" ? add("scope", id) : id, size);
    const int count = std::max(1, std::min(size, 2 + below(2)));
    for (int i = 0; i < count; ++i) {
      int parent = id;
      if (tag == "if") parent = add(i == 0 ? "then" : i + 1 == count && below(2) == 0 ? "else" : "elseif", id);
      if (tag == "pick") parent = add(i > 0 && i + 1 == count && below(2) == 0 ? "onAlarm" : "onMessage", id);
      const int part = i + 1 == count ? size : 1 + below(std::max(1, size - (count - i - 1)));
      activity(parent, part);
      size -= part;
    }
  }

  /// Whether `last` cannot end before `first` has started.
  [[nodiscard]] bool waits_for(int last, int first) const {
    const auto is_direct = [&](int node) {
      return process_.holds(node, first) || process_.holds(first, node) || process_.is_sequenced(first, node);
    };
    if (is_direct(last)) return true;
    return std::ranges::any_of(process_.links, [&](const std::pair<int, int>& link) {
      return is_direct(link.first) && waits_for(last, link.second);
    });
  }

  void try_link(bool may_be_cyclic) {
    const int source = below(nodes_.size());
    const int target = below(nodes_.size());
    if (process_.is_cyclic || is_branch(nodes_[source]) || is_branch(nodes_[target])) return;
    const int loop = process_.loop_around(source);
    std::vector<int> flows;
    for (int around = nodes_[source].parent; around != loop; around = nodes_[around].parent) {
      if (nodes_[around].tag == "flow" && around != target && process_.holds(around, target)) flows.push_back(around);
    }
    if (flows.empty() || process_.loop_around(target) != loop) return;
    if (waits_for(source, target)) {
      if (!may_be_cyclic) return;
      process_.is_cyclic = true;
    }
    const int link = static_cast<int>(process_.links.size());
    process_.links.emplace_back(source, target);
    nodes_[flows[below(flows.size())]].declared.push_back(link);
    nodes_[source].outgoing[link] = below(3) == 0 ? test() : Test(true);
    nodes_[target].incoming.push_back(link);
  }

  Join join(const std::vector<int>& links, int depth) {
    if (depth == 0 || below(4) == 0) return {"$", links[below(links.size())]};
    if (below(3) == 0) return {"not", 0, {join(links, depth - 1)}};
    return {one_of({"and", "and", "or", "or", "=", "!="}), 0, {join(links, depth - 1), join(links, depth - 1)}};
  }

  RandomProcess& process_;
  std::vector<Node>& nodes_;
  std::mt19937 random_;
  bool often_exits_ = false;
};

std::string xpath(Test test) { return !test ? "$x.size &gt; 1" : *test ? "true()" : "false()"; }

std::string xpath(const Join& join) {
  if (join.op == "$") return fmt::format("$l-{}", join.link);
  if (join.op == "not") return fmt::format("not({})", xpath(join.operands[0]));
  return fmt::format("({} {} {})", xpath(join.operands[0]), join.op, xpath(join.operands[1]));
}

std::string wrapped(std::string_view tag, const std::string& content) {
  return content.empty() ? "" : fmt::format("<{0}>{1}</{0}>", tag, content);
}

std::string links_xml(const Node& node) {
  std::string targets = node.join ? wrapped("joinCondition", xpath(*node.join)) : "";
  std::string sources;
  std::string links;
  for (const int link : node.incoming) targets += fmt::format("<target linkName='l-{}'/>", link);
  for (const auto& [link, test] : node.outgoing) {
    sources += fmt::format("<source linkName='l-{}'>{}</source>", link,
                           test == true ? "" : wrapped("transitionCondition", xpath(test)));
  }
  for (const int link : node.declared) links += fmt::format("<link name='l-{}'/>", link);
  return wrapped("targets", targets) + wrapped("sources", sources) + wrapped("links", links);
}

std::string node_xml(const RandomProcess& process, const Node& node, std::size_t indent) {
  const std::string& tag = node.tag;
  std::string attributes;
  std::string content = links_xml(node);
  if (tag == "receive" || tag == "reply" || tag == "invoke" || tag == "onMessage") {
    attributes = fmt::format(" partnerLink='p' operation='{}'", node.operation);
  }
  if (node.has_response) attributes += " outputVariable='x'";
  if (node.suppresses) attributes += fmt::format(" suppressJoinFailure='{}'", *node.suppresses ? "yes" : "no");
  if (tag == "then" || tag == "elseif" || tag == "while" || tag == "repeatUntil") {
    content += wrapped("condition", xpath(node.condition));
  }
  if (tag == "forEach") {
    attributes += fmt::format(" counterName='i' parallel='{}'", node.parallel ? "yes" : "no");
    content += wrapped("startCounterValue", "3") + wrapped("finalCounterValue", std::to_string(2 + node.rounds));
  }
  for (const int child : node.children) content += node_xml(process, process.nodes[child], indent + 2);
  return tag == "then" ? content : fmt::format("\n{0:{1}}<{2}{3}>{4}</{2}>", "", indent, tag, attributes, content);
}

}  // namespace

RandomProcess::RandomProcess(std::uint32_t seed) { ProcessMaker(*this, seed).make(); }

std::string RandomProcess::xml() const { return node_xml(*this, nodes.front(), 0); }

bool RandomProcess::holds(int outer, int inner) const {
  return inner >= 0 && (inner == outer || holds(outer, nodes[inner].parent));
}

bool RandomProcess::is_sequenced(int first, int second) const {
  int around = first;
  while (!holds(around, second)) around = nodes[around].parent;
  return nodes[around].tag == "sequence" && around != first && first < second;
}

int RandomProcess::loop_around(int node) const {
  const int parent = nodes[node].parent;
  return parent < 0 || nodes[parent].is_loop() ? parent : loop_around(parent);
}

}  // namespace causeq::test
