#include "chart_items.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "causeq/report/wording.hpp"

namespace causeq::drawing {
namespace {

constexpr std::uint32_t kNobody = UINT32_MAX;

/// Who takes whose mail.
struct Deliveries {
  std::vector<std::uint32_t> sender;
  std::vector<std::uint32_t> receiver;

  /// A receive takes the latest send of its message that is among its causes and that is still pending.
  explicit Deliveries(Run run) : sender(run.size(), kNobody), receiver(run.size(), kNobody) {
    for (std::uint32_t i = 0; i < run.size(); ++i) {
      const Mail* const received = run[i].event.received.get();
      if (!received) continue;
      for (const std::uint32_t cause : run[i].causes) {
        const Mail* const sent = run[cause].event.sent.get();
        const bool fits = sent && sent->address == received->address && sent->message == received->message;
        if (fits && receiver[cause] == kNobody && (sender[i] == kNobody || cause > sender[i])) sender[i] = cause;
      }
      if (sender[i] != kNobody) receiver[sender[i]] = i;
    }
  }
};

const std::string& owner_of(const Origin& origin) { return origin.address.empty() ? origin.actor : origin.address; }

class Lanes {
 public:
  Lanes(Run run, bool fold) {
    if (!fold) return;
    for (const Trace::Entry& entry : run) {
      for (const Origin& origin : entry.event.origins) families_[kind_of(owner_of(origin))].insert(owner_of(origin));
    }
    std::erase_if(families_, [](const auto& family) { return family.second.size() < kPileSize; });
  }

  [[nodiscard]] bool folded() const { return !families_.empty(); }

  [[nodiscard]] std::string of(const std::string& actor) const {
    const auto family = families_.find(kind_of(actor));
    if (family != families_.end()) return pile_name(family->second.size(), actor);
    return actor.empty() ? "system" : actor;
  }

  [[nodiscard]] std::vector<std::string> of(const EventDescription& event) const {
    std::vector<std::string> names;
    names.reserve(event.origins.size());
    for (const Origin& origin : event.origins) names.push_back(of(owner_of(origin)));
    return names.empty() ? std::vector{of("")} : names;
  }

 private:
  std::map<std::string, std::set<std::string>> families_;
};

/// Lanes and arrows already say where mail goes, unless nobody takes it.
std::string text_of(const EventDescription& event, bool delivered) {
  if (delivered && event.received) return "?" + event.received->message;
  return delivered && event.sent ? "!" + event.sent->message : shown_name(event);
}

std::vector<Pile> piles_of(Run run, const Lanes& lanes, bool fold) {
  if (fold) {
    std::vector<Pile> found = piles(run, [&](const EventDescription& event) { return joined(lanes.of(event)); });
    if (found.size() < run.size()) return found;
  }
  std::vector<Pile> singles;
  singles.reserve(run.size());
  for (std::uint32_t i = 0; i < run.size(); ++i) singles.push_back({.events = {i}});
  return singles;
}

}  // namespace

ChartItems chart_items(Run run, const Highlights& highlights, bool fold) {
  const Deliveries mail(run);
  const Lanes lanes(run, fold);
  ChartItems chart;
  std::vector<std::uint32_t> item_of(run.size());
  for (const Pile& pile : piles_of(run, lanes, fold)) {
    const std::uint32_t top = pile.events.front();
    const EventDescription& first = run[top].event;
    const bool delivered = mail.sender[top] != kNobody || mail.receiver[top] != kNobody;
    ChartItems::Item item{pile_name(pile.events.size(), text_of(first, delivered)), lanes.of(first)};
    if (run[top].is_join) item.lanes = chart.items[item_of[run[top].causes.front()]].lanes;
    std::set<std::uint32_t> causes;
    std::set<std::uint32_t> senders;
    for (const std::uint32_t i : pile.events) {
      item_of[i] = static_cast<std::uint32_t>(chart.items.size());
      item.marked |= std::ranges::count(highlights.entries, i) != 0;
      for (const std::uint32_t cause : run[i].causes) causes.insert(item_of[cause]);
      if (mail.sender[i] != kNobody) senders.insert(item_of[mail.sender[i]]);
      if (mail.receiver[i] != kNobody) {
        item.destination = lanes.of(run[mail.receiver[i]].event).back();
      } else if (const Mail* const sent = run[i].event.sent.get()) {
        item.destination = lanes.of(sent->address);
        item.marked |= std::ranges::count(highlights.mail, *sent) != 0;
      }
    }
    item.senders.assign(senders.begin(), senders.end());
    chart.items.push_back(std::move(item));
    chart.order.push_back({first, {causes.begin(), causes.end()}});
  }
  chart.folded = lanes.folded() || chart.items.size() < run.size();
  return chart;
}

}  // namespace causeq::drawing
