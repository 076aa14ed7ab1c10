#include "random_process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

namespace causeq::test {
namespace {

bool is_branch(const Node& node) {
  return node.tag == "then" || node.tag.starts_with("else") || node.tag.starts_with("on");
}

/// Copies and negations of two atoms, others that only look so, and constants.
constexpr std::array kConditions{
    Datum{"$x = 1", [](Store s) -> int { return s[0] == 1; }},
    Datum{"not( 1=$x )", [](Store s) -> int { return s[0] != 1; }},
    Datum{"($x = 1) = false()", [](Store s) -> int { return s[0] != 1; }},
    Datum{"$y &gt; 0", [](Store s) -> int { return s[1] > 0; }},
    Datum{"not(0 &lt; $y)", [](Store s) -> int { return s[1] <= 0; }},
    Datum{"$x = 1 and $y &gt; 0", [](Store s) -> int { return s[0] == 1 && s[1] > 0; }},
    Datum{"not($y &gt; 0) or $x = 1", [](Store s) -> int { return s[1] <= 0 || s[0] == 1; }},
    Datum{"0 &gt; $y", [](Store) -> int { return 0; }},
    Datum{"$x &lt; $y", [](Store s) -> int { return s[0] < s[1]; }},
    Datum{"1 + 1 = 3 or $x = 1", [](Store s) -> int { return s[0] == 1; }},
};
constexpr std::array kValues{
    Datum{"0", [](Store) { return 0; }},
    Datum{"1", [](Store) { return 1; }},
    Datum{"$x", [](Store s) { return s[0]; }},
    Datum{"1 - $x", [](Store s) { return 1 - s[0]; }},
    Datum{"1 - $y", [](Store s) { return 1 - s[1]; }},
};
constexpr Datum kRounds{"$x + $y", [](Store s) { return s[0] + s[1]; }};

bool has_condition(const Node& node) {
  return node.tag == "then" || node.tag == "elseif" || node.tag == "while" || node.tag == "repeatUntil";
}

/// Of the first `kinds` of conditions.
void draw_data(Node& node, std::size_t kinds, std::mt19937& random) {
  const bool may_write = node.tag == "receive" || node.tag == "onMessage" || node.tag == "assign" || node.has_response;
  if (may_write) node.variable = static_cast<int>(random() % 2);
  if ((node.tag == "receive" || node.tag == "onMessage") && random() % 4 == 0) node.variable = -1;
  if (has_condition(node)) node.datum = kConditions[random() % kinds];
  if (node.tag == "assign") node.datum = kValues[random() % kValues.size()];
  if (node.tag == "forEach" && !node.parallel) node.datum = random() % 3 == 0 ? Datum{} : kRounds;
  for (const auto& [link, test] : node.outgoing) node.transitions[link] = kConditions[random() % kinds];
}

class ProcessMaker {
 public:
  ProcessMaker(RandomProcess& process, std::uint32_t seed) : process_(process), nodes_(process.nodes), random_(seed) {}

  void make(bool many_conditions) {
    many_conditions_ = many_conditions;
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
    if (size <= 1 && many_conditions_ && below(4) != 0) {
      const bool tests = below(3) != 0;
      add(tests ? "invoke" : one_of({"receive", "assign"}), tests ? add("then", add("if", parent)) : parent);
    } else if (size <= 1 && often_exits_ && below(4) == 0) {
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
  bool many_conditions_ = false;
};

std::string xpath(Test test, Datum datum) { return !test ? datum.text : *test ? "true()" : "false()"; }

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
    const Datum datum = node.transitions.empty() ? Datum{} : node.transitions.at(link);
    sources += fmt::format("<source linkName='l-{}'>{}</source>", link,
                           test == true ? "" : wrapped("transitionCondition", xpath(test, datum)));
  }
  for (const int link : node.declared) links += fmt::format("<link name='l-{}'/>", link);
  return wrapped("targets", targets) + wrapped("sources", sources) + wrapped("links", links);
}

std::string node_xml(const RandomProcess& process, const Node& node, std::size_t indent, bool rearranged) {
  const std::string& tag = node.tag;
  const char variable = node.variable == 1 ? 'y' : 'x';
  const auto child_xml = [&](int child) { return node_xml(process, process.nodes[child], indent + 2, rearranged); };
  std::string attributes;
  std::string content = links_xml(node);
  if (tag == "receive" || tag == "reply" || tag == "invoke" || tag == "onMessage") {
    attributes = fmt::format(" partnerLink='p' operation='{}'", node.operation);
  }
  if (node.has_response) {
    attributes += fmt::format(" outputVariable='{}'", variable);
  } else if (node.variable >= 0 && tag == "assign") {
    content += fmt::format("<copy><from>{}</from><to variable='{}'/></copy>", node.datum.text, variable);
  } else if (node.variable >= 0) {
    attributes += fmt::format(" variable='{}'", variable);
  }
  if (node.suppresses) attributes += fmt::format(" suppressJoinFailure='{}'", *node.suppresses ? "yes" : "no");
  if (has_condition(node)) content += wrapped("condition", xpath(node.condition, node.datum));
  if (tag == "forEach") {
    const std::string last =
        node.datum.value == nullptr ? std::to_string(2 + node.rounds) : fmt::format("2 + {}", node.datum.text);
    attributes += fmt::format(" counterName='i' parallel='{}'", node.parallel ? "yes" : "no");
    content += wrapped("startCounterValue", "3") + wrapped("finalCounterValue", last);
  }
  std::vector<int> children = node.children;
  if (rearranged && tag == "flow") std::ranges::reverse(children);
  if (rearranged && tag == "if" && children.size() == 2 && process.nodes[children[1]].tag == "else") {
    const Node& first = process.nodes[children[0]];
    content += wrapped("condition", fmt::format("not({})", xpath(first.condition, first.datum))) +
               child_xml(process.nodes[children[1]].children.front()) +
               wrapped("else", child_xml(first.children.front()));
    children.clear();
  }
  for (const int child : children) content += child_xml(child);
  return tag == "then" ? content : fmt::format("\n{0:{1}}<{2}{3}>{4}</{2}>", "", indent, tag, attributes, content);
}

}  // namespace

RandomProcess::RandomProcess(std::uint32_t seed, bool many_conditions) {
  ProcessMaker(*this, seed).make(many_conditions);
}

void RandomProcess::add_data(std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::size_t kinds = random() % 2 == 0 ? 3 : kConditions.size();
  for (Node& node : nodes) {
    if (node.tag == "wait" || (node.tag == "reply" && random() % 2 == 0)) node.tag = "assign";
    for (auto& [link, test] : node.outgoing) test = random() % 3 == 0 ? std::nullopt : test;
    draw_data(node, kinds, random);
  }
}

void RandomProcess::mutate(std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::string before = xml();
  for (int tries = 0; tries < 100 && xml() == before; ++tries) {
    Node& node = nodes[random() % nodes.size()];
    switch (random() % 5) {
      case 0: node.operation = "g"; break;
      case 1: node.condition = has_condition(node) ? Test(random() % 2 == 0) : node.condition; break;
      default: draw_data(node, kConditions.size(), random);
    }
  }
}

std::string RandomProcess::xml(bool rearranged) const { return node_xml(*this, nodes.front(), 0, rearranged); }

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
