#include "explanation.hpp"

#include <fmt/format.h>

#include <set>

namespace causeq {
namespace {

using logic::Modality;
using logic::Pattern;
using logic::Reach;
using logic::Runs;
using logic::Shape;
using logic::Stage;

constexpr std::size_t kLongestList = 6;
constexpr std::size_t kLongestRun = 10;

std::string opening(const std::vector<std::string>& run) {
  if (run.empty()) return "At the start";
  if (run.size() == 1) return "After " + run[0];
  if (run.size() <= kLongestRun) return fmt::format("After the run {}", fmt::join(run, " . "));
  return fmt::format("After a run of {} moves that ends in {}", run.size(), fmt::join(run.end() - 3, run.end(), " . "));
}

std::vector<std::string> actions_of(const Modality& modality) {
  std::vector<std::string> actions;
  for (const Pattern& event : modality.events) actions.push_back(event.action);
  return actions;
}

/// `actions[i]`, told apart from the others that look the same.
std::string one_of(std::span<const std::string> actions, std::size_t i) {
  constexpr std::array<std::string_view, 5> kOrdinals{"first", "second", "third", "fourth", "fifth"};
  if (std::ranges::count(actions, actions[i]) == 1) return actions[i];
  const auto earlier = static_cast<std::size_t>(std::ranges::count(actions.first(i), actions[i]));
  if (earlier < kOrdinals.size()) return fmt::format("the {} {}", kOrdinals[earlier], actions[i]);
  return fmt::format("{} no. {}", actions[i], earlier + 1);
}

std::string pomset_phrase(const Modality& pomset) {
  const std::vector<std::string> actions = actions_of(pomset);
  std::vector<std::string> links;
  bool is_chain = true;
  for (std::size_t i = 0; i < actions.size(); ++i) {
    const std::vector<logic::Name>& causes = pomset.events[i].caused_by;
    for (const logic::Name cause : causes) {
      links.push_back(one_of(actions, index(cause)) + " causes " + one_of(actions, i));
    }
    is_chain = is_chain && (i == 0 || (!causes.empty() && index(causes.back()) == i - 1));
  }
  const std::string all = list_of(actions, "and");
  if (links.empty()) return fmt::format("do {} concurrently", all);
  if (is_chain)
    return fmt::format("do {} so that {}", all,
                       links.size() == 1 ? "the first causes the second" : "each causes the next");
  return fmt::format("do {} so that {}, with no other order among them", all, list_of(links, "and"));
}

/// The two sentences about the end of a play.
class Narrator {
 public:
  Narrator(const Contest& contest, Play& play)
      : contest_(contest),
        play_(play),
        move_(play.last_move()),
        unable_(other(play.able())),
        runs_(play.runs(unable_)) {
    const bool exact = move_.shape != Shape::kDiverges && move_.reach <= Reach::kNow;
    waits_ = exact ? play.ends(unable_) : runs_.after(play.ends(unable_), {{.type = Stage::Type::kSilentEvents}});
    const Stage any{.type = Stage::Type::kAnyEvent, .exact = move_.reach == Reach::kNext && exact};
    for (const Runs::End end : waits_) {
      const std::span<const logic::Transition> options = runs_.options(end, any);
      const auto is_silent = [](const logic::Transition& option) { return option.action == kTau; };
      if (!resting_ && std::ranges::none_of(options, is_silent)) resting_ = end;
      if (!dead_end_ && options.empty()) dead_end_ = end;
      for (const logic::Transition& option : options) {
        if (exact || !is_silent(option)) offers_.emplace(play.world(unable_).labels().text(option.action));
      }
    }
    if (is_about_order()) in_other_order_ = do_in_any_order();
  }

  [[nodiscard]] std::string text() const {
    const bool always = play_.always_able() && !play_.never_able();
    return fmt::format("{}, the {} side can {}{}. {}{}", opening(play_.run()), name(play_.able()),
                       always ? "always " : "", ability(), inability(), moral());
  }

  /// Where the run of the side that fails is most telling.
  [[nodiscard]] Runs::End end() const {
    return in_other_order_.value_or(dead_end_.value_or(resting_.value_or(play_.ends(unable_).front())));
  }

  [[nodiscard]] bool is_stuck() const { return end() == dead_end_; }
  [[nodiscard]] bool lacks_an_action() const { return !in_other_order_ && move_.shape != Shape::kDiverges; }

 private:
  [[nodiscard]] bool is_about_order() const {
    if (move_.shape == Shape::kStep) return !contest_.whole_steps();
    if (move_.shape != Shape::kEvent) return move_.shape == Shape::kPomset;
    return !move_.events[0].caused_by.empty() || !move_.events[0].concurrent_with.empty();
  }

  /// Does the actions of the last move with no regard to their causes, forwards or else backwards.
  std::optional<Runs::End> do_in_any_order() {
    std::vector<std::string> actions = actions_of(move_);
    for (int attempt = 0; attempt < 2; ++attempt, std::ranges::reverse(actions)) {
      Runs::Ends ends = waits_;
      for (const std::string& action : actions) {
        const Reach reach = move_.reach == Reach::kNext ? Reach::kNext : Reach::kWeak;
        ends = runs_.after(ends, play_.world(unable_).stages({.reach = reach, .events = {{.action = action}}}));
      }
      if (!ends.empty()) return ends.front();
    }
    return std::nullopt;
  }

  /// Events of the run, told apart from each other and from the last move.
  [[nodiscard]] std::string earlier(const std::vector<logic::Name>& names) const {
    std::vector<std::string> all = play_.run();
    all.push_back(move_.events[0].action);
    std::vector<std::string> events(names.size());
    std::ranges::transform(names, events.begin(), [&](logic::Name name) { return one_of(all, play_.place_of(name)); });
    return list_of(events, "and");
  }

  /// What a reader may not expect the relation to care about.
  [[nodiscard]] std::string_view moral() const {
    if (move_.shape == Shape::kDiverges) return "";
    if (contest_.silent() && move_.reach <= Reach::kNow) {
      return " A rooted relation compares first events exactly, silent ones included.";
    }
    if (!contest_.silent() && (move_.is_silent() || (offers_.size() == 1 && offers_.contains("tau")))) {
      return " This relation counts silent events; the branching ones look past them.";
    }
    return play_.never_able() || play_.always_able() ? "" : " The sides make their choices at different moments.";
  }

  [[nodiscard]] std::string ability() const {
    switch (move_.shape) {
      case Shape::kDiverges: return "stay silent for ever";
      case Shape::kUndo: return "undo " + earlier({move_.events[0].name});
      case Shape::kPomset: return pomset_phrase(move_);
      case Shape::kStep:
        return fmt::format("do {} {}", list_of(actions_of(move_), "and"),
                           contest_.moves_in_steps(play_.able()) ? "in one step" : "concurrently");
      case Shape::kEvent: break;
    }
    const Pattern& event = move_.events[0];
    if (event.action == "Terminate") return "terminate";
    if (move_.is_silent()) return "do a silent event";
    std::string text = "do " + event.action;
    if (!in_other_order_) return text;
    if (!event.caused_by.empty()) text += " as a result of " + earlier(event.caused_by);
    if (!event.caused_by.empty() && !event.concurrent_with.empty()) text += " but";
    if (!event.concurrent_with.empty()) text += " independently of " + earlier(event.concurrent_with);
    return text;
  }

  [[nodiscard]] std::string inability() const {
    const bool never = play_.never_able();
    if (in_other_order_) {
      return fmt::format("On the {}, {}{}.", name(unable_), never ? "" : "the same run can lead to a state where ",
                         order());
    }
    return fmt::format("The {} side {}{}.", name(unable_), never ? "cannot" : "can end up in a state where it cannot",
                       instead());
  }

  /// How the side that fails orders the same actions.
  [[nodiscard]] std::string order() const {
    const std::vector<Pattern>& events = move_.events;
    const Pattern& last = events.back();
    if (move_.shape == Shape::kEvent) {
      if (last.caused_by.size() + last.concurrent_with.size() > 1) return last.action + " always has other causes";
      if (last.caused_by.empty()) {
        return fmt::format("{} is always caused by {}", last.action, earlier(last.concurrent_with));
      }
      return fmt::format("{} never depends on {}", last.action, earlier(last.caused_by));
    }
    if (events.size() > 2) {
      return move_.shape == Shape::kStep ? "some of them always cause others"
                                         : "they always come in another causal order";
    }
    return last.caused_by.empty() ? "one always causes the other" : "the first never causes the second";
  }

  /// What the side that fails can do instead.
  [[nodiscard]] std::string instead() const {
    if (move_.shape == Shape::kDiverges) {
      return play_.asks_only_last_move() ? "" : " without changing what it can do next";
    }
    if (offers_.empty()) return dead_end_ ? ": it is stuck" : ": it can only go on silently";
    const auto is_offered = [&](const Pattern& event) { return offers_.contains(event.action); };
    if (is_about_order() && std::ranges::any_of(move_.events, is_offered)) return "";
    std::vector<std::string> actions;
    std::ranges::copy_if(offers_, std::back_inserter(actions), [](const std::string& a) { return a != "Terminate"; });
    if (actions.empty()) return ": it can only terminate";
    return fmt::format(": it can only {}do {}", offers_.contains("Terminate") ? "terminate or " : "",
                       list_of(actions, "or"));
  }

  const Contest& contest_;
  Play& play_;
  const Modality& move_;
  Hand unable_;
  Runs& runs_;
  Runs::Ends waits_;  ///< where it may be when it is asked for the last move
  std::set<std::string> offers_;
  std::optional<Runs::End> dead_end_;
  std::optional<Runs::End> resting_;  ///< where it has no silent event
  std::optional<Runs::End> in_other_order_;
};

}  // namespace

std::string list_of(const std::vector<std::string>& items, std::string_view conjunction) {
  if (items.size() < 2) return items.empty() ? "" : items[0];
  const bool cut = items.size() > kLongestList;
  const std::span<const std::string> shown = std::span(items).first(cut ? kLongestList - 1 : items.size() - 1);
  return fmt::format("{} {} {}", fmt::join(shown, ", "), conjunction,
                     cut ? fmt::format("{} others", items.size() - shown.size()) : items.back());
}

void explain(const Contest& contest, Play& play, Witness& witness) {
  const Narrator narrator(contest, play);
  const Hand unable = other(play.able());
  witness.explanation = narrator.text();
  witness.run = play.run();
  witness.traces[play.able()] = play.runs(play.able()).trace(play.ends(play.able()).front());
  witness.traces[unable] = play.runs(unable).trace(narrator.end());
  if (!narrator.lacks_an_action()) return;

  StuckReport report = report_stuck(witness.traces[unable].end);
  if (narrator.is_stuck()) {
    witness.stuck[unable] = std::move(report.near_misses);
    std::ranges::move(report.rest, std::back_inserter(witness.stuck[unable]));
  } else if (!report.near_misses.empty()) {
    witness.explanation += fmt::format(" There, {}.", report.near_misses.front());
  }
}

}  // namespace causeq
