#include "reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "causeq/base/errors.hpp"
#include "partners.hpp"
#include "schema.hpp"
#include "variables.hpp"

namespace causeq::bpel {
namespace {

constexpr std::uint32_t kMostRounds = 10'000;
/// The translation nests one term for each link of unknown status, and terms may nest only so deep.
constexpr std::size_t kMostUnknownLinks = 100;
constexpr std::size_t kMostTransitionAtoms = 100;

std::string expression_in(pugi::xml_node node) { return normalised(text_in(node)); }

Truth opposite(Truth truth) {
  return truth == Truth::kUnknown ? truth : truth == Truth::kTrue ? Truth::kFalse : Truth::kTrue;
}

class ProcessReader {
  using Kind = Activity::Kind;

 public:
  ProcessReader(const XmlDocument& document, bool free_conditions, Budget& budget)
      : document_(document),
        budget_(budget),
        interactions_(document, budget),
        data_(process_, document.root(), budget),
        free_conditions_(free_conditions) {
    const std::string& text = document.text();
    for (std::size_t at = text.find('\n'); at != text.npos; at = text.find('\n', at + 1)) line_ends_.push_back(at);
  }

  Process read() && {
    read_activity(document_.root(), kNo<ActivityId>);
    for (const Link& link : process_.links) {
      if (link.source != kNo<ActivityId> && link.target != kNo<ActivityId>) continue;
      fail(link, link.source == kNo<ActivityId> ? "has no source" : "has no target");
    }
    if (const std::optional<LinkId> link = analyse_links(process_, budget_)) {
      fail(process_.links[*link], "is part of a cycle: its target would have to start before its source can end");
    }
    for (const Activity& activity : process_.activities) {
      std::size_t unknown = 0;
      for (const LinkId id : activity.incoming) {
        const Link& link = process_.links[id];
        if (link.status != Truth::kUnknown || ++unknown <= kMostUnknownLinks) continue;
        fail(link, fmt::format("is one too many: at most {} links into an activity may depend on data", unknown - 1));
      }
    }
    if (const std::optional<ActivityId> early = activity_before_start(process_, budget_)) {
      document_.fail(nodes_[*early], fmt::format("this `<{}>` could start before the instance exists: nothing orders "
                                                 "it after an activity with `createInstance=\"yes\"`",
                                                 at(*early).tag));
    }
    // Conditions and variables are compared by their text, which an unexpanded entity would falsify.
    if (!process_.sites.empty()) document_.refuse_document_types(budget_);
    data_.finish();
    tie_sites(process_, budget_);
    return std::move(process_);
  }

 private:
  [[noreturn]] void fail(const Link& link, const std::string& message) const {
    document_.fail(declarations_[&link - process_.links.data()], fmt::format("the link `{}` {}", link.name, message));
  }

  [[nodiscard]] Place place_of(pugi::xml_node node) const {
    const auto offset = static_cast<std::uint32_t>(node.offset_debug() - 1);  // pugixml points after the `<`
    return {offset, static_cast<std::uint32_t>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin() + 1)};
  }

  [[nodiscard]] std::vector<pugi::xml_node> elements(pugi::xml_node parent, std::string_view tag) const {
    return bpel::elements(parent, tag, budget_);
  }

  [[nodiscard]] pugi::xml_node element(pugi::xml_node parent, std::string_view tag) const {
    return bpel::element(parent, tag, budget_);
  }

  /// What is known of the condition in `node` without data. What is not becomes `test`, unless conditions are free.
  Truth read_condition(pugi::xml_node node, ActivityId owner, Moment moment, Test& test) {
    const Truth plain = truth_of(expression_in(node));
    if (free_conditions_ || plain != Truth::kUnknown) return plain;
    test = data_.read_test(node, owner, moment);
    return test.formula.truth();
  }

  /// Valid until the next activity is opened.
  Activity& at(ActivityId id) { return process_.activities[id]; }

  ActivityId open(pugi::xml_node node, ActivityId parent, Kind kind) {
    budget_.poll();
    const bool inherits = !node.attribute("suppressJoinFailure") && parent != kNo<ActivityId>;
    const ActivityId id =
        process_.activities.add({.kind = kind,
                                 .place = place_of(node),
                                 .tag = std::string(bpel_tag(node)),
                                 .name = value_of(node, "name"),
                                 .parent = parent,
                                 .suppresses_join_failure = inherits ? at(parent).suppresses_join_failure
                                                                     : value_of(node, "suppressJoinFailure") == "yes"});
    nodes_.add(node);
    if (parent != kNo<ActivityId>) at(parent).children.push_back(id);
    return id;
  }

  /// Reads the activities that are children of `node`, which may be null.
  void close(ActivityId id, pugi::xml_node node) {
    for (const pugi::xml_node child : node.children()) {
      budget_.poll();
      if (is_activity(child)) read_activity(child, id);
    }
    at(id).end = id_at<ActivityId>(process_.activities.size());
  }

  void read_activity(pugi::xml_node node, ActivityId parent) {
    const ActivityId id = open(node, parent, Kind::kSequence);
    read_targets(element(node, "targets"), id);
    read_sources(element(node, "sources"), id);
    const std::string_view tag = bpel_tag(node);
    if (tag == "if") return read_if(node, id);
    if (tag == "pick") return read_pick(node, id);
    Activity& activity = at(id);
    if (tag == "receive" || tag == "reply" || tag == "invoke") {
      activity.kind = Kind::kStep;
      activity.interactions.push_back(interactions_.read(tag, node));
      activity.creates_instance = value_of(node, "createInstance") == "yes";
      if (tag == "receive") data_.read_message(node, "variable", id);
      if (tag == "invoke" && (!value_of(node, "outputVariable").empty() || element(node, "fromParts"))) {
        activity.interactions.push_back(interactions_.read("response", node));
        data_.read_message(node, "outputVariable", id);
      }
    } else if (tag == "assign" || tag == "wait") {
      activity.kind = Kind::kStep;
      data_.read_assign(node, id);
    } else if (tag == "process" || tag == "scope") {
      interactions_.declare(node);
      data_.declare_variables(node, id);
    } else if (tag == "exit") {
      activity.kind = Kind::kExit;
    } else if (tag == "flow") {
      activity.kind = Kind::kFlow;
      declare_links(element(node, "links"), id);
    } else if (tag == "while" || tag == "repeatUntil") {
      read_loop(node, id);
    } else if (tag == "forEach") {
      read_counters(node, activity);
      if (!free_conditions_) data_.read_counter(node, id);
    }
    close(id, node);
  }

  void read_loop(pugi::xml_node node, ActivityId id) {
    Activity& loop = at(id);
    const bool tests_first = loop.tag == "while";
    const pugi::xml_node condition = element(node, "condition");
    const ActivityId body{index(id) + 1};
    const Truth truth = read_condition(condition, id, {body, tests_first ? Moment::kBefore : Moment::kEnd}, loop.test);
    loop.kind = tests_first ? Kind::kWhile : Kind::kRepeatUntil;
    loop.remark = expression_in(condition);
    loop.condition = tests_first ? truth : opposite(truth);
  }

  void read_if(pugi::xml_node node, ActivityId id) {
    at(id).kind = Kind::kChoice;
    std::vector<pugi::xml_node> branches = elements(node, "elseif");
    branches.insert(branches.begin(), node);
    branches.push_back(element(node, "else"));
    bool is_decided = false;
    for (const pugi::xml_node written : branches) {
      const ActivityId branch = open(written ? written : node, id, Kind::kBranch);
      if (!written) at(branch).tag = "else";
      const pugi::xml_node condition = element(written, "condition");
      at(branch).remark = expression_in(condition);
      const Truth truth = is_decided || !condition
                              ? Truth::kTrue
                              : read_condition(condition, branch, {id, Moment::kEntered}, at(branch).test);
      if (is_decided || truth == Truth::kFalse) at(branch).condition = Truth::kFalse;
      is_decided |= truth == Truth::kTrue;
      close(branch, written);
    }
    close(id, {});
  }

  void read_pick(pugi::xml_node node, ActivityId id) {
    at(id).kind = Kind::kChoice;
    at(id).creates_instance = value_of(node, "createInstance") == "yes";
    for (const pugi::xml_node written : node.children()) {
      budget_.poll();
      const std::string_view tag = bpel_tag(written);
      if (tag != "onMessage" && tag != "onAlarm") continue;
      const ActivityId branch = open(written, id, Kind::kBranch);
      if (tag == "onMessage") {
        at(branch).interactions.push_back(interactions_.read("receive", written));
        at(branch).creates_instance = at(id).creates_instance;
        data_.read_message(written, "variable", branch);
      }
      close(branch, written);
    }
    close(id, {});
  }

  /// None if it depends on data.
  [[nodiscard]] std::optional<std::uint32_t> counter_value(pugi::xml_node node) const {
    if (const std::optional<std::uint32_t> number = number_of(expression_in(node))) return number;
    const std::optional<double> value = data_.read_expression(node).number;
    if (!value) return std::nullopt;
    if (!(*value >= 0 && *value <= UINT32_MAX && *value == std::floor(*value))) {
      document_.fail(node, fmt::format("a counter value must be a whole number from 0 to {}, which `{}` is not",
                                       UINT32_MAX, expression_in(node)));
    }
    return free_conditions_ ? std::nullopt : std::optional(static_cast<std::uint32_t>(*value));
  }

  void read_counters(pugi::xml_node node, Activity& loop) const {
    const std::optional<std::uint32_t> first = counter_value(element(node, "startCounterValue"));
    const std::optional<std::uint32_t> last = counter_value(element(node, "finalCounterValue"));
    const bool parallel = value_of(node, "parallel") == "yes";
    if (!first || !last) {
      if (parallel)
        document_.fail(node, "a parallel `<forEach>` is translated only if both counter values are numbers");
      loop.kind = Kind::kWhile;
      return;
    }
    if (*last >= *first && *last - *first >= kMostRounds) {
      document_.fail(node, fmt::format("a `<forEach>` may have at most {} rounds", kMostRounds));
    }
    loop.kind = parallel ? Kind::kParallelForEach : Kind::kForEach;
    loop.rounds = *last < *first ? 0 : *last - *first + 1;
  }

  void declare_links(pugi::xml_node links, ActivityId flow) {
    for (const pugi::xml_node node : elements(links, "link")) {
      budget_.poll();
      const LinkId id = process_.links.add({value_of(node, "name"), place_of(node), flow});
      declarations_.push_back(node);
      const Link& link = process_.links[id];
      if (!declared_.try_emplace({flow, link.name}, id).second) fail(link, "is declared twice in this flow");
    }
  }

  /// Makes `activity` one end of the link that `node` names, which is that of the nearest flow to declare the name.
  LinkId attach(pugi::xml_node node, ActivityId activity, ActivityId Link::*end) {
    budget_.poll();
    const std::string name = value_of(node, "linkName");
    const Activity* loop = nullptr;
    for (ActivityId around = at(activity).parent; around != kNo<ActivityId>; around = at(around).parent) {
      if (at(around).is_loop()) loop = &at(around);
      const auto found = declared_.find({around, name});
      if (found == declared_.end()) continue;
      if (loop != nullptr) {
        document_.fail(node, fmt::format("the link `{}` may not cross the boundary of the `<{}>` on line {}", name,
                                         loop->tag, loop->place.line));
      }
      ActivityId& attached = process_.links[found->second].*end;
      if (attached != kNo<ActivityId>) {
        document_.fail(node, fmt::format("the link `{}` already has a {}, on line {}", name, bpel_tag(node),
                                         at(attached).place.line));
      }
      attached = activity;
      return found->second;
    }
    document_.fail(node, fmt::format("no `<flow>` around this activity declares the link `{}`", name));
  }

  void read_sources(pugi::xml_node sources, ActivityId id) {
    std::size_t atoms = 0;
    for (const pugi::xml_node node : elements(sources, "source")) {
      const LinkId link = attach(node, id, &Link::source);
      at(id).outgoing.push_back(link);
      if (const pugi::xml_node condition = element(node, "transitionCondition")) {
        Link& read = process_.links[link];
        read.transition = read_condition(condition, id, {id, Moment::kEnd}, read.test);
        atoms += read.test.sites.size();
      }
      if (atoms <= kMostTransitionAtoms) continue;
      document_.fail(node, fmt::format("the links out of an activity may depend on at most {} tests of data",
                                       kMostTransitionAtoms));
    }
  }

  void read_targets(pugi::xml_node targets, ActivityId id) {
    if (!targets) return;
    Activity& activity = at(id);
    std::map<std::string, LinkId, std::less<>> incoming;
    activity.join = {Condition::Op::kOr};
    for (const pugi::xml_node node : elements(targets, "target")) {
      const LinkId link = attach(node, id, &Link::target);
      incoming.emplace(process_.links[link].name, link);
      activity.incoming.push_back(link);
      activity.join.operands.push_back({.op = Condition::Op::kLink, .link = link});
    }
    const pugi::xml_node condition = element(targets, "joinCondition");
    if (!condition) return;
    try {
      activity.join = parse_condition(expression_in(condition), [&](std::string_view name) {
        const auto found = incoming.find(name);
        return found == incoming.end() ? kNo<LinkId> : found->second;
      });
    } catch (const InputError& error) {
      document_.fail(condition, error.what());
    }
  }

  const XmlDocument& document_;
  Budget& budget_;
  std::vector<std::size_t> line_ends_;
  Process process_;
  InteractionReader interactions_;
  DataReader data_;
  bool free_conditions_;
  IdVector<ActivityId, pugi::xml_node> nodes_;
  std::vector<pugi::xml_node> declarations_;                       ///< of each link
  std::map<std::pair<ActivityId, std::string>, LinkId> declared_;  ///< by flow and name
};

}  // namespace

Process read_process(const XmlDocument& document, bool free_conditions, Budget& budget) {
  check_schema(document, budget);
  return ProcessReader(document, free_conditions, budget).read();
}

}  // namespace causeq::bpel
