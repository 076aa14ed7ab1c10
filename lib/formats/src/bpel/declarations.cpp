#include "declarations.hpp"

#include <fmt/format.h>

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

std::vector<std::string> Declarations::internal_actions() {
  std::vector<std::string> actions;
  if (!links_.empty()) actions.push_back(word("linked"));
  if (!endings_.empty()) actions.push_back(word("stopping"));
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
  if (!links_.empty()) write_links(listing);
  if (!endings_.empty()) write_endings(listing);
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
  if (endings_.contains("failed")) listing.add(fmt::format("act {};", kJoinFailure), endings_["failed"]);
}

}  // namespace causeq::bpel
