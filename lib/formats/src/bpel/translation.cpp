// A process as a term.
//
// Activities become the operators of the same meaning. What needs more is a link, a dead path and an early end.
//
// A *link* is a buffer for one status, which runs beside the flow: the source `set`s it and the target `get`s it. The
// buffer has no other past, so a link orders its source before its target and nothing else. Mailboxes would read more
// easily, but they are global and `--open` bypasses them; communications under `block` belong to one run of one flow.
//
// A *dead path* gets the links into an activity that is skipped, and sets those out of it to false, in the order that
// the activity would have had. So each link is set once and got once, no buffer is left over, and what depended on an
// activity through a skipped one still waits for it. What skips must not wait, though. If a link enters the skipped
// part, the dead path is therefore left to a *sweeper*, a thread beside the flow that is told whether it is needed.
//
// An *early end* is the handler of an `interrupt` around the whole. The two cannot communicate, so a relay stands by.
// That hides the threads from reduction, so an `exit` with nothing beside it is instead a path that leads nowhere else.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "causeq/base/text.hpp"
#include "declarations.hpp"
#include "reader.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

/// Each branch of a choice starts the dead paths of all the others, so their number can be the square of a file's size.
constexpr std::size_t kMostSkips = 1'000'000;

std::string comment_on(const Activity& activity) {
  constexpr std::size_t kLongest = 70;
  std::string text = fmt::format("line {}: {}", activity.place.line, activity.tag);
  if (const std::string& more = activity.remark.empty() ? activity.name : activity.remark; !more.empty()) {
    text += " " + more;
  }
  std::size_t size = 0;
  while (size < std::min(text.size(), kLongest)) size += first_character(std::string_view(text).substr(size)).size;
  return size < text.size() ? text.substr(0, size) + "..." : text;
}

std::string_view boolean(bool value) { return value ? "true" : "false"; }

class Translator {
  using Kind = Activity::Kind;

 public:
  Translator(const Process& process, std::string file, BpelNames naming, Budget& budget)
      : process_(process),
        root_(at(Process::kRoot)),
        file_(std::move(file)),
        budget_(budget),
        declared_(process, naming, budget) {
    find_plain_exits(Process::kRoot);
  }

  [[nodiscard]] const std::string& name() const { return declared_.process_name(); }

  syntax::Translation translate() {
    Term body = with_early_end(run_before(Process::kRoot, {}));
    if (const std::vector<std::string> internal = declared_.internal_actions(); !internal.empty()) {
      body = applied(fmt::format("hide({{{}}},", fmt::join(internal, ", ")), root_.place, {std::move(body)});
    }
    const std::string file = normalised(std::filesystem::path(file_).filename().string());
    Listing listing(budget_);
    listing.add(fmt::format("// Translated from {}. One instance of its process is `{}`.", file, name()), root_.place);
    declared_.write(listing);
    listing.define(name(), body, root_.place);
    std::ranges::stable_sort(definitions_, {}, [](const Definition& definition) { return definition.place.offset; });
    for (const auto& [name, term, place] : definitions_) listing.define(name, term, place);
    return listing.finish();
  }

 private:
  struct Definition {
    std::string name;
    Term body;
    Place place;
  };

  const Activity& at(ActivityId id) const { return process_.activities[id]; }

  /// A call of `term`, which is needed in several places, unless it is only one line.
  Term shared(Term term, std::string_view role, const Activity& activity) {
    if (term.operands.empty()) return term;
    definitions_.push_back({declared_.named_after(role, activity), std::move(term), activity.place});
    return atom(definitions_.back().name, activity.place);
  }

  /// One of `set`, `keep`, `give` and `get`.
  Term on_link(const char* action, const std::string& link, std::string_view status, Place place) {
    budget_.poll();
    return atom(fmt::format("{}({}, {})", declared_.word(action), link, status), place);
  }

  std::string variable(LinkId link) { return declared_.word("is_" + declared_.link(link)); }

  // Activities that run.

  Term run(ActivityId id) {
    budget_.poll();
    const Activity& activity = at(id);
    const auto performed = [&] { return sequence({spare_sweeper(id), contents(id), set_links(activity)}); };
    const auto failed = [&] {
      return activity.suppresses_join_failure ? sequence({skip(id), set_false(activity)})
                                              : end_early("failed", activity);
    };
    Term term;
    if (activity.join.truth() == Truth::kUnknown) {
      const std::string join = expression_of(activity.join, [&](LinkId link) { return variable(link); });
      term = applied(fmt::format("if({},", join), activity.place, {performed(), failed()});
    } else {
      term = activity.join.truth() == Truth::kTrue ? performed() : failed();
    }
    // A sum around several `get`s would guess the later statuses, so each has its own.
    Terms unread;
    for (const LinkId link : activity.incoming) {
      const Truth status = process_.links[link].status;
      if (status != Truth::kUnknown) {
        unread.push_back(on_link("get", declared_.link(link), boolean(status == Truth::kTrue), activity.place));
      } else if (!activity.join.reads(link)) {
        unread.push_back(get_any(link, activity.place));
      } else {
        term = sequence({on_link("get", declared_.link(link), variable(link), activity.place), std::move(term)});
        term = applied(fmt::format("sum({}: Bool,", variable(link)), activity.place, {std::move(term)});
      }
    }
    unread.push_back(std::move(term));
    return sequence(std::move(unread));
  }

  Terms run_children(const Activity& activity) {
    Terms children;
    children.reserve(activity.children.size());
    for (const ActivityId child : activity.children) children.push_back(run(child));
    return children;
  }

  Term contents(ActivityId id) {
    const Activity& activity = at(id);
    switch (activity.kind) {
      case Kind::kStep: return step(activity);
      case Kind::kExit: return end_early("exited", activity);
      case Kind::kSequence:
      case Kind::kBranch: return sequence(run_children(activity));
      case Kind::kFlow: return activity.link_scope == id ? flow_with_links(id) : merge(run_children(activity));
      case Kind::kChoice: return branches(activity, {});
      case Kind::kWhile:
      case Kind::kRepeatUntil: return loop(activity, {});
      case Kind::kForEach:
      case Kind::kParallelForEach: break;
    }
    const std::string_view form = activity.kind == Kind::kForEach ? "for" : "par";
    const std::string opening = fmt::format("{}({}: 1..{},", form, declared_.word("round"), activity.rounds);
    return applied(opening, activity.place, run_children(activity));
  }

  static Term step(const Activity& activity) {
    std::vector<std::string_view> labels;
    labels.reserve(activity.interactions.size());
    for (const Interaction& event : activity.interactions) labels.push_back(event.label);
    return atom(labels.empty() ? "tau" : fmt::to_string(fmt::join(labels, " . ")), activity.place,
                comment_on(activity));
  }

  Term branches(const Activity& activity, const Term& rest) {
    std::vector<ActivityId> with_links;
    for (const ActivityId branch : activity.children) {
      if (!skip(branch).is_eps()) with_links.push_back(branch);
    }
    Terms alternatives;
    for (const ActivityId taken : activity.children) {
      if (at(taken).condition == Truth::kFalse) continue;
      Terms steps{step(at(taken))};
      for (const ActivityId other : with_links) {
        if (other != taken) steps.push_back(skip(other));
      }
      steps.push_back(run_before(taken, rest));
      alternatives.push_back(sequence(std::move(steps)));
    }
    return choice(std::move(alternatives));
  }

  Term loop(const Activity& activity, Term rest) {
    const bool tests_first = activity.kind == Kind::kWhile;
    const ActivityId body = activity.children.front();
    Term call = atom(declared_.named_after(tests_first ? "While" : "Repeat", activity), activity.place);
    Terms alternatives;
    if (activity.condition != Truth::kFalse) {
      alternatives.push_back(sequence({step(activity), tests_first ? run_before(body, call) : call}));
    }
    if (activity.condition != Truth::kTrue) {
      alternatives.push_back(sequence({atom("tau", activity.place), std::move(rest)}));
    }
    Term test = choice(std::move(alternatives));
    definitions_.push_back(
        {call.text, tests_first ? std::move(test) : run_before(body, std::move(test)), activity.place});
    return call;
  }

  // Links.

  /// The buffers and sweepers of inner flows are here too: such a flow may be skipped, and may not wait for a sweeper.
  Term flow_with_links(ActivityId flow) {
    Terms threads = run_children(at(flow));
    for (ActivityId id = flow; id < at(flow).end; id = ActivityId{index(id) + 1}) {
      budget_.poll();
      if (at(id).link_scope != flow) continue;
      if (has_sweeper(id)) threads.push_back(sweeper(id));
      for (const LinkId link : at(id).incoming) {
        budget_.poll();
        const std::string buffer = fmt::format("sum($b: Bool, $keep({0}, $b) . $give({0}, $b))", declared_.link(link));
        threads.push_back(atom(declared_.worded(buffer), process_.links[link].place));
      }
    }
    return applied(declared_.worded("block($Linking,"), at(flow).place, {merge(std::move(threads))});
  }

  /// One silent event decides all the transition conditions, so that the order of the sources does not show.
  Term set_links(const Activity& activity) {
    std::vector<std::string> binders;
    Terms steps{Term{}};
    for (const LinkId link : activity.outgoing) {
      const Truth transition = process_.links[link].transition;
      const bool is_open = transition == Truth::kUnknown;
      if (is_open) binders.push_back(variable(link) + ": Bool");
      const std::string status = is_open ? variable(link) : std::string(boolean(transition == Truth::kTrue));
      steps.push_back(on_link("set", declared_.link(link), status, activity.place));
    }
    if (binders.empty()) return sequence(std::move(steps));
    steps.front() = atom("tau", activity.place, fmt::format("line {}: transition conditions", activity.place.line));
    return applied(fmt::format("sum({},", fmt::join(binders, ", ")), activity.place, {sequence(std::move(steps))});
  }

  Term set_false(const Activity& activity) {
    Terms steps;
    steps.reserve(activity.outgoing.size());
    for (const LinkId link : activity.outgoing) {
      steps.push_back(on_link("set", declared_.link(link), "false", activity.place));
    }
    return sequence(std::move(steps));
  }

  Term get_any(LinkId link, Place place) {
    budget_.poll();
    return atom(declared_.worded(fmt::format("sum($b: Bool, $get({}, $b))", declared_.link(link))), place);
  }

  // Dead paths.

  /// What must be done in place of the contents of an activity. It never waits for anything outside them.
  Term skip(ActivityId id) {
    budget_.poll();
    if (++skips_ > kMostSkips) {
      throw InputError(Diagnostic{.file = file_,
                                  .line = at(id).place.line,
                                  .message = "this process has too many branches with links to be translated"});
    }
    return has_sweeper(id) ? on_link("set", declared_.sweeper(id), "true", at(id).place) : dead_contents(id);
  }

  Term dead_path(ActivityId id) {
    budget_.poll();
    const Activity& activity = at(id);
    Terms steps;
    steps.reserve(activity.incoming.size() + 1);
    for (const LinkId link : activity.incoming) steps.push_back(get_any(link, activity.place));
    steps.push_back(sequence({spare_sweeper(id), dead_contents(id), set_false(activity)}));
    return sequence(std::move(steps));
  }

  Term dead_contents(ActivityId id) {
    const Activity& activity = at(id);
    if (activity.is_loop() || activity.link_scope == kNo<ActivityId>) return {};
    if (const auto known = dead_contents_.find(id); known != dead_contents_.end()) return known->second;
    Terms paths;
    paths.reserve(activity.children.size());
    for (const ActivityId child : activity.children) paths.push_back(dead_path(child));
    Term term = activity.kind == Kind::kSequence ? sequence(std::move(paths)) : merge(std::move(paths));
    if (!activity.may_be_skipped()) return term;
    return dead_contents_[id] = shared(std::move(term), "Skip", activity);
  }

  [[nodiscard]] bool has_sweeper(ActivityId id) const { return at(id).is_entered && at(id).may_be_skipped(); }

  /// For contents that run, or whose dead path is part of a larger one.
  Term spare_sweeper(ActivityId id) {
    return has_sweeper(id) ? on_link("set", declared_.sweeper(id), "false", at(id).place) : Term{};
  }

  Term sweeper(ActivityId id) {
    Term needed = on_link("keep", declared_.sweeper(id), "true", at(id).place);
    needed.comment = comment_on(at(id)) + " is skipped";
    Term spared = on_link("keep", declared_.sweeper(id), "false", at(id).place);
    return choice({sequence({std::move(needed), dead_contents(id)}), std::move(spared)});
  }

  // Early ends.

  /// An `exit` is *plain* if no flow and no counted loop is around it. Then no link is, either.
  bool find_plain_exits(ActivityId id) {
    const Kind kind = at(id).kind;
    if (kind == Kind::kFlow || kind == Kind::kForEach || kind == Kind::kParallelForEach) return false;
    bool found = kind == Kind::kExit;
    for (const ActivityId child : at(id).children) found |= find_plain_exits(child);
    if (found) with_plain_exit_.insert(id);
    return found;
  }

  /// An activity, and then `rest` on each path through it that has no plain `exit`.
  Term run_before(ActivityId id, Term rest) {
    budget_.poll();
    const Activity& activity = at(id);
    if (!with_plain_exit_.contains(id)) return sequence({run(id), std::move(rest)});
    if (activity.kind == Kind::kExit) return step(activity);
    if (activity.kind == Kind::kChoice) return branches(activity, shared(std::move(rest), "After", activity));
    if (activity.is_loop()) return loop(activity, std::move(rest));
    Terms backwards{std::move(rest)};
    const auto forwards = [&] {
      std::ranges::reverse(backwards);
      return sequence(std::exchange(backwards, {}));
    };
    for (auto child = activity.children.rbegin(); child != activity.children.rend(); ++child) {
      Term term = with_plain_exit_.contains(*child) ? run_before(*child, forwards()) : run(*child);
      backwards.push_back(std::move(term));
    }
    return forwards();
  }

  Term end_early(const std::string& reason, const Activity& activity) {
    declared_.add_ending(reason, activity.place);
    return atom(declared_.worded("$stop($" + reason + ") . delta"), activity.place, comment_on(activity));
  }

  /// A relay can end at any time, since it may never be needed, or be overtaken by the other.
  Term with_early_end(Term body) {
    if (declared_.endings().empty()) return body;
    Terms handlers;
    Terms threads{Term{}};
    for (const auto& [reason, place] : declared_.endings()) {
      const std::string report = reason == "failed" ? fmt::format(" . {}", kJoinFailure) : "";
      handlers.push_back(atom(declared_.worded(fmt::format("$halt(${})", reason)) + report, root_.place));
      threads.push_back(
          atom(declared_.worded(fmt::format("(eps + $note(${0}) . (eps + $relay(${0})))", reason)), root_.place));
    }
    threads.front() = applied("interrupt(", root_.place, {std::move(body), choice(std::move(handlers))});
    return applied(declared_.worded("block({$stop, $note, $relay, $halt},"), root_.place, {merge(std::move(threads))});
  }

  const Process& process_;
  const Activity& root_;
  std::string file_;
  Budget& budget_;
  Declarations declared_;
  std::map<ActivityId, Term> dead_contents_;
  std::size_t skips_ = 0;
  std::set<ActivityId> with_plain_exit_;
  std::vector<Definition> definitions_;
};

}  // namespace
}  // namespace causeq::bpel

namespace causeq {

BpelModel translate_bpel(std::string bytes, const std::string& file, BpelNames names, Budget& budget) {
  const XmlDocument document(std::move(bytes), file, budget);
  const bpel::Process process = bpel::read_process(document, budget);
  bpel::Translator translator(process, file, names, budget);
  return {{.name = file, .text = document.text(), .translation = translator.translate()},
          translator.name(),
          document.notes()};
}

void refuse_bpel_in_lockstep(const syntax::Model& model) {
  for (const syntax::Source& source : model.sources) {
    if (!source.translation || model.semantics == syntax::Semantics::kCausal) continue;
    throw InputError(Diagnostic{.file = source.name, .message = "a WS-BPEL process needs the causal semantics"});
  }
}

}  // namespace causeq
