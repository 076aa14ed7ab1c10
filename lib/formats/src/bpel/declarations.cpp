#include "declarations.hpp"

#include <fmt/format.h>

#include <array>

namespace causeq::bpel {
namespace {

/// On one line if that is short.
std::string braced(const std::vector<std::string_view>& names) {
  constexpr std::size_t kLongest = 80;
  const std::string line = fmt::format("{{{}}}", fmt::join(names, ", "));
  return line.size() <= kLongest ? line : fmt::format("{{\n  {}\n}}", fmt::join(names, ",\n  "));
}

}  // namespace

Declarations::Declarations(const Process& process, BpelNames naming, Budget& budget) : process_(process) {
  names_.take(kJoinFailure);
  for (const Activity& activity : process.activities) {
    for (const Interaction& event : activity.interactions) {
      budget.poll();
      if (names_.take(event.label)) partner_links_[event.partner_link].events.emplace_back(event.label, activity.place);
    }
  }
  const std::string& written = process.activities[Process::kRoot].name;
  const std::string wish = written.empty() ? "Process" : written;
  if (naming == BpelNames::kQualified) prefix_ = wish + "_";
  for (auto& [name, partner_link] : partner_links_) {
    budget.poll();
    partner_link.set = fresh(name);
  }
  process_name_ = names_.fresh(wish);
  for (const Link& link : process.links) {
    budget.poll();
    links_.add(fresh(link.name));
  }
}

const std::string& Declarations::sweeper(ActivityId id) {
  const auto [entry, added] = sweepers_.try_emplace(id);
  if (added) entry->second = named_after("sweep", process_.activities[id]);
  return entry->second;
}

std::string Declarations::named_after(std::string_view role, const Activity& activity) {
  return fresh(fmt::format("{}_{}", role, activity.name.empty() ? std::to_string(activity.place.line) : activity.name));
}

const std::string& Declarations::word(const std::string& wish) {
  const auto [entry, added] = words_.try_emplace(wish);
  if (added) entry->second = fresh(wish);
  return entry->second;
}

std::string Declarations::worded(std::string_view text) {
  std::string result;
  for (std::size_t mark = 0; (mark = text.find('$')) != text.npos;) {
    const std::size_t end = std::min(text.find_first_of(" ,:;(){}\n", mark), text.size());
    result += text.substr(0, mark);
    result += word(std::string(text.substr(mark + 1, end - mark - 1)));
    text.remove_prefix(end);
  }
  return result + std::string(text);
}

const std::string& Declarations::data_action(syntax::DataAction action, const std::vector<std::string>& types,
                                             Place place) {
  constexpr std::array kRoles{"test", "more", "bounds", "write"};
  const auto [entry, added] = data_action_numbers_.try_emplace({action.meaning, types}, data_actions_.size());
  if (added) {
    std::string name = fresh(fmt::format("{}_{}", kRoles[static_cast<std::size_t>(action.kind)], place.line));
    data_actions_.push_back({std::move(name), types, place, std::move(action)});
  }
  return data_actions_[entry->second].name;
}

std::vector<std::string> Declarations::internal_actions() {
  std::vector<std::string> actions;
  if (!links_.empty()) actions.push_back(word("linked"));
  if (!endings_.empty()) actions.push_back(word("stopping"));
  for (const DataAction& each : data_actions_) {
    if (each.action.kind != syntax::DataAction::Kind::kWrite) actions.push_back(each.name);
  }
  return actions;
}

void Declarations::write(Listing& listing) {
  for (const auto& [name, partner_link] : partner_links_) {
    const Place first = partner_link.events.front().second;
    std::vector<std::string_view> labels;
    listing.add("", first);
    for (const auto& [label, place] : partner_link.events) {
      listing.add(fmt::format("act {};", label), place);
      labels.push_back(label);
    }
    listing.add(fmt::format("events {} = {};", partner_link.set, braced(labels)), first);
  }
  const Place failure = endings_.contains("failed") ? endings_["failed"] : process_.activities[Process::kRoot].place;
  listing.add(fmt::format("\nact {};", kJoinFailure), failure);
  if (!links_.empty()) write_links(listing);
  if (!endings_.empty()) write_endings(listing);
  if (!data_actions_.empty()) write_data_actions(listing);
}

void Declarations::describe(syntax::Translation& translation, Budget& budget) const {
  translation.process = process_name_;
  translation.common_action = kJoinFailure;
  for (const Activity& activity : process_.activities) {
    budget.poll();
    for (const Interaction& event : activity.interactions) translation.events.emplace(event.label, event.identity);
  }
  for (const DataAction& each : data_actions_) {
    budget.poll();
    translation.data_actions.emplace(each.name, each.action);
  }
  for (const Variable& variable : process_.variables) {
    budget.poll();
    if (variable.matters) translation.variables.emplace(variable.name, variable.declaration);
  }
}

void Declarations::write_data_actions(Listing& listing) {
  listing.add(
      "\n// The conditions, and marks where their variables are written. Here each can come out either way, so a\n"
      "// verdict on this text may not be true of the process. An `import` of the `.bpel` file allows for that.",
      data_actions_.front().place);
  for (const auto& [name, types, place, action] : data_actions_) {
    const bool is_write = action.kind == syntax::DataAction::Kind::kWrite;
    std::vector<std::string> parameters;
    for (const std::string& type : types) {
      parameters.push_back(is_write ? fmt::format("{}: {}", word(fmt::format("n{}", parameters.size())), type) : type);
    }
    const std::string header = name + in_parentheses(parameters);
    const std::string comment = action.condition.empty() ? "" : "  // " + action.condition;
    listing.add(is_write ? fmt::format("proc {} = eps;", header) : fmt::format("act {};{}", header, comment), place);
  }
}

void Declarations::write_links(Listing& listing) {
  std::vector<std::string_view> links(links_.begin(), links_.end());
  for (const auto& [activity, name] : sweepers_) links.push_back(name);
  const Place place = process_.links.front().place;
  listing.add("\n// The source of a link sets its status, and the target gets it. A buffer keeps it in between.",
              place);
  if (!sweepers_.empty()) {
    listing.add("// A `sweep` link is true if an activity is skipped. Its dead path then runs beside the flow.", place);
  }
  listing.add(fmt::format("type {} = {};", word("Link"), braced(links)), place);
  listing.add(worded("act $set($Link, Bool), $keep($Link, Bool), $give($Link, Bool), $get($Link, Bool), "
                     "$linked($Link, Bool);\n"
                     "comm $set | $keep -> $linked, $give | $get -> $linked;\n"
                     "events $Linking = {$set, $keep, $give, $get};"),
              place);
}

void Declarations::write_endings(Listing& listing) {
  listing.add(worded("\n// An activity stops the process through a relay, which has the handler halt all the others.\n"
                     "type $End = {$exited, $failed};\n"
                     "act $stop($End), $note($End), $relay($End), $halt($End), $stopping($End);\n"
                     "comm $stop | $note -> $stopping, $relay | $halt -> $stopping;"),
              endings_.begin()->second);
}

}  // namespace causeq::bpel
