#include "reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "causeq/base/errors.hpp"
#include "links.hpp"
#include "names.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

constexpr std::uint32_t kMostRounds = 10'000;
/// The translation nests a term for each of them.
constexpr std::size_t kMostUnknownLinks = 100;

/// Comments and CDATA sections cut an expression into pieces.
std::string expression_in(pugi::xml_node node) {
  std::string text;
  for (const pugi::xml_node piece : node.children()) text += piece.value();
  return normalised(text);
}

Truth opposite(Truth truth) {
  return truth == Truth::kUnknown ? truth : truth == Truth::kTrue ? Truth::kFalse : Truth::kTrue;
}

Interaction interaction(std::string_view direction, pugi::xml_node node) {
  std::vector<std::string> parts{value_of(node, "partnerLink"), value_of(node, "operation")};
  // The faults of an operation share one namespace, so the prefix tells nothing.
  const std::string fault = value_of(node, "faultName");
  if (!fault.empty()) parts.push_back(fault.substr(fault.find(':') + 1));
  return {parts.front(), event_label(fault.empty() ? direction : "fault", parts)};
}

class ProcessReader {
  using Kind = Activity::Kind;

 public:
  ProcessReader(const XmlDocument& document, Budget& budget) : document_(document), budget_(budget) {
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
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent.children()) {
      budget_.poll();
      if (bpel_tag(child) == tag) found.push_back(child);
    }
    return found;
  }

  [[nodiscard]] pugi::xml_node element(pugi::xml_node parent, std::string_view tag) const {
    const std::vector<pugi::xml_node> found = elements(parent, tag);
    return found.empty() ? pugi::xml_node() : found.front();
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
      activity.interactions.push_back(interaction(tag, node));
      if (tag == "invoke" && (!value_of(node, "outputVariable").empty() || element(node, "fromParts"))) {
        activity.interactions.push_back(interaction("response", node));
      }
    } else if (tag == "assign" || tag == "wait") {
      activity.kind = Kind::kStep;
    } else if (tag == "exit") {
      activity.kind = Kind::kExit;
    } else if (tag == "flow") {
      activity.kind = Kind::kFlow;
      declare_links(element(node, "links"), id);
    } else if (tag == "while" || tag == "repeatUntil") {
      activity.kind = tag == "while" ? Kind::kWhile : Kind::kRepeatUntil;
      activity.remark = expression_in(element(node, "condition"));
      activity.condition = tag == "while" ? truth_of(activity.remark) : opposite(truth_of(activity.remark));
    } else if (tag == "forEach") {
      read_counters(node, activity);
    }
    close(id, node);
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
      at(branch).remark = expression_in(element(written, "condition"));
      const Truth truth = truth_of(at(branch).remark);
      if (is_decided || truth == Truth::kFalse) at(branch).condition = Truth::kFalse;
      is_decided |= truth == Truth::kTrue;
      close(branch, written);
    }
    close(id, {});
  }

  void read_pick(pugi::xml_node node, ActivityId id) {
    at(id).kind = Kind::kChoice;
    for (const pugi::xml_node written : node.children()) {
      budget_.poll();
      const std::string_view tag = bpel_tag(written);
      if (tag != "onMessage" && tag != "onAlarm") continue;
      const ActivityId branch = open(written, id, Kind::kBranch);
      if (tag == "onMessage") at(branch).interactions.push_back(interaction("receive", written));
      close(branch, written);
    }
    close(id, {});
  }

  void read_counters(pugi::xml_node node, Activity& loop) const {
    const std::optional<std::uint32_t> first = number_of(expression_in(element(node, "startCounterValue")));
    const std::optional<std::uint32_t> last = number_of(expression_in(element(node, "finalCounterValue")));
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
    for (const pugi::xml_node node : elements(sources, "source")) {
      const LinkId link = attach(node, id, &Link::source);
      at(id).outgoing.push_back(link);
      if (const pugi::xml_node condition = element(node, "transitionCondition")) {
        process_.links[link].transition = truth_of(expression_in(condition));
      }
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
  std::vector<pugi::xml_node> declarations_;                       ///< of each link
  std::map<std::pair<ActivityId, std::string>, LinkId> declared_;  ///< by flow and name
};

}  // namespace

Process read_process(const XmlDocument& document, Budget& budget) {
  check_schema(document, budget);
  return ProcessReader(document, budget).read();
}

}  // namespace causeq::bpel
