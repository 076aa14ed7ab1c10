// A process as a term.
//
// Activities become the operators of the same meaning. What needs more is a link, a dead path and an early end;
// and a condition on data, for which see decisions.hpp.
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
#include <span>
#include <utility>

#include "causeq/base/containers.hpp"
#include "causeq/base/text.hpp"
#include "decisions.hpp"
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
        declared_(process, naming, budget),
        decisions_(process, declared_) {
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
    syntax::Translation translation = listing.finish();
    declared_.describe(translation, budget_);
    return translation;
  }

 private:
  struct Definition {
    std::string name;
    Term body;
    Place place;
  };

  const Activity& at(ActivityId id) const { return process_.activities[id]; }

  /// A call of `term`, unless it is only one line. It may use the names that are bound here, unless it `is_closed`.
  Term shared(Term term, std::string_view role, const Activity& activity, bool is_closed = false) {
    if (term.operands.empty()) return term;
    const std::string name = declared_.named_after(role, activity);
    definitions_.push_back({name + (is_closed ? "" : decisions_.parameters()), std::move(term), activity.place});
    return atom(name + (is_closed ? "" : decisions_.arguments()), activity.place);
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
    const auto performed = [&] {
      return entered(id, [&] { return sequence({spare_sweeper(id), contents(id), set_links(activity)}); });
    };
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

  /// What `make` gives, after the ties that are decided on entering the activity, and its effect unless it is a step.
  Term entered(ActivityId id, FunctionRef<Term()> make) {
    Decisions::Opening opening = decisions_.open(at(id).tied_first);
    const bool is_step = at(id).kind == Kind::kStep || at(id).kind == Kind::kBranch;
    Term effect = is_step ? Term{} : decisions_.effect(id);
    return decisions_.close(std::move(opening), sequence({std::move(effect), make()}));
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
      case Kind::kStep: return step(id);
      case Kind::kExit: return end_early("exited", activity);
      case Kind::kSequence:
      case Kind::kBranch: return in_order(activity.children, {});
      case Kind::kFlow: return activity.link_scope == id ? flow_with_links(id) : merge(run_children(activity));
      case Kind::kChoice: return branches(activity, {});
      case Kind::kWhile:
      case Kind::kRepeatUntil: return loop(id, {});
      case Kind::kForEach:
      case Kind::kParallelForEach: break;
    }
    const std::string_view form = activity.kind == Kind::kForEach ? "for" : "par";
    const std::string binder = fmt::format("{}({}: 1..{},", form, decisions_.round(), activity.rounds);
    Decisions::Opening round = decisions_.open_round(activity);
    return applied(binder, activity.place, {decisions_.close(std::move(round), run(activity.children.front()))});
  }

  Term step(ActivityId id) {
    const Activity& activity = at(id);
    std::vector<std::string> events;
    events.reserve(activity.interactions.size() + 1);
    for (const Interaction& event : activity.interactions) events.push_back(event.label);
    if (events.empty()) events.emplace_back("tau");
    if (!activity.effect.empty()) events.push_back(decisions_.effect(id).text);
    return atom(fmt::to_string(fmt::join(events, " . ")), activity.place, comment_on(activity));
  }

  /// Children of a sequence, and then `rest` as in `run_before`. If `is_open`, the ties before the first are decided.
  Term in_order(std::span<const ActivityId> children, Term rest, bool is_open = false) {
    // A part is one child, or all that the ties before a child reach. One with a plain `exit` needs what follows it.
    std::vector<std::span<const ActivityId>> parts;
    const auto opens_ties = [&](std::span<const ActivityId> part) {
      return !at(part.front()).tied_before.empty() && decisions_.has_room() &&
             !(is_open && part.data() == children.data());
    };
    for (std::span<const ActivityId> left = children; !left.empty(); left = left.subspan(parts.back().size())) {
      budget_.poll();
      parts.push_back(left.first(opens_ties(left) ? reach_of_ties(left) : 1));
    }
    const auto run_part = [&](std::span<const ActivityId> part, Term after) {
      if (!opens_ties(part)) return run_before(part.front(), std::move(after));
      Decisions::Opening opening = decisions_.open(at(part.front()).tied_before);
      return decisions_.close(std::move(opening), in_order(part, std::move(after), true));
    };
    const auto exits = [&](std::span<const ActivityId> part) {
      return std::ranges::any_of(part, [&](ActivityId child) { return with_plain_exit_.contains(child); });
    };
    Terms terms;
    for (const std::span<const ActivityId> part : parts) terms.push_back(exits(part) ? Term{} : run_part(part, {}));
    terms.push_back(std::move(rest));
    for (std::size_t i = parts.size(); i-- > 0;) {
      if (!exits(parts[i])) continue;
      Terms after;
      std::ranges::move(std::span(terms).subspan(i + 1), std::back_inserter(after));
      terms.resize(i);
      terms.push_back(run_part(parts[i], sequence(std::move(after))));
    }
    return sequence(std::move(terms));
  }

  /// How many of `children` lie in the scope of the ties decided before the first, or of those decided within that
  /// scope.
  std::size_t reach_of_ties(std::span<const ActivityId> children) {
    std::size_t count = 0;
    for (ActivityId last = children.front(); count < children.size() && children[count] <= last; ++count) {
      budget_.poll();
      for (const TieId tie : at(children[count]).tied_before) last = std::max(last, process_.ties[tie].last);
    }
    return count;
  }

  Term branches(const Activity& activity, const Term& rest) {
    std::vector<ActivityId> with_links;
    std::vector<ActivityId> possible;
    for (const ActivityId branch : activity.children) {
      if (!skip(branch).is_eps()) with_links.push_back(branch);
      if (at(branch).condition != Truth::kFalse) possible.push_back(branch);
    }
    const auto body = [&](ActivityId taken) {
      Terms steps;
      for (const ActivityId other : with_links) {
        if (other != taken) steps.push_back(skip(other));
      }
      steps.push_back(run_before(taken, rest));
      return sequence(std::move(steps));
    };
    if (!at(possible.front()).test.sites.empty()) return tested_branches(possible, body);
    Terms alternatives;
    for (const ActivityId taken : possible) alternatives.push_back(sequence({step(taken), body(taken)}));
    return choice(std::move(alternatives));
  }

  /// Each of `branches` but the last has a test, which is made only if those before it have failed.
  Term tested_branches(std::span<const ActivityId> branches, FunctionRef<Term(ActivityId)> body) {
    std::vector<std::pair<Decisions::Opening, Term>> tried;
    for (const ActivityId id : branches.first(branches.size() - 1)) {
      Decisions::Opening opening = decisions_.open(at(id).test.sites, at(id).place, comment_on(at(id)));
      tried.emplace_back(std::move(opening), body(id));
    }
    Term term = body(branches.back());
    for (std::size_t i = tried.size(); i-- > 0;) {
      // A long chain of `elseif` must not nest.
      if (i + 1 < tried.size()) term = shared(std::move(term), "Else", at(branches[i + 1]));
      term = tested(at(branches[i]), std::move(tried[i].first), std::move(tried[i].second), std::move(term));
    }
    return term;
  }

  /// Closes the `opening` of the test of `activity`. With several atoms, what follows becomes a call, which forgets
  /// their values. Written in place, it would have a state for each valuation.
  Term tested(const Activity& activity, Decisions::Opening opening, Term if_true, Term if_false) {
    if (opening.events.size() > 1) {
      if_true = shared(std::move(if_true), "Then", activity);
      if_false = shared(std::move(if_false), "Else", activity);
    }
    Terms operands{std::move(if_true)};
    if (!if_false.is_eps()) operands.push_back(std::move(if_false));
    const std::string condition = fmt::format("if({},", decisions_.value(activity.test));
    return decisions_.close(std::move(opening), applied(condition, activity.place, std::move(operands)));
  }

  Term loop(ActivityId id, Term rest) {
    const Activity& activity = at(id);
    const bool tests_first = activity.kind == Kind::kWhile;
    const ActivityId body = activity.children.front();
    const std::string name = declared_.named_after(tests_first ? "While" : "Repeat", activity);
    Term call = atom(name + decisions_.arguments(), activity.place);
    const auto again = [&] { return tests_first ? run_before(body, call) : call; };
    Term test;
    if (activity.test.sites.empty()) {
      Terms alternatives;
      if (activity.condition != Truth::kFalse) alternatives.push_back(sequence({step(id), again()}));
      if (activity.condition != Truth::kTrue) {
        alternatives.push_back(sequence({atom("tau", activity.place), std::move(rest)}));
      }
      test = choice(std::move(alternatives));
    } else {
      Decisions::Opening opening = decisions_.open(activity.test.sites, activity.place, comment_on(activity));
      Terms outcomes{again(), std::move(rest)};
      if (!tests_first) std::swap(outcomes[0], outcomes[1]);
      test = tested(activity, std::move(opening), std::move(outcomes[0]), std::move(outcomes[1]));
    }
    Term round = tests_first ? std::move(test) : run_before(body, std::move(test));
    definitions_.push_back({name + decisions_.parameters(), std::move(round), activity.place});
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

  /// All the transition conditions are decided before any link is set, so that the order of the sources does not show.
  Term set_links(const Activity& activity) {
    const std::string comment = fmt::format("line {}: transition conditions", activity.place.line);
    std::vector<SiteId> sites;
    for (const LinkId link : activity.outgoing) append(sites, process_.links[link].test.sites);
    Decisions::Opening opening = sites.empty() ? decisions_.open({}) : decisions_.open(sites, activity.place, comment);
    std::vector<std::string> binders;
    Terms steps{Term{}};
    for (const LinkId id : activity.outgoing) {
      const Link& link = process_.links[id];
      std::string status(boolean(link.transition == Truth::kTrue));
      if (!link.test.sites.empty()) {
        status = decisions_.value(link.test);
      } else if (link.transition == Truth::kUnknown) {
        status = variable(id);
        binders.push_back(status + ": Bool");
      }
      steps.push_back(on_link("set", declared_.link(id), status, activity.place));
    }
    if (binders.empty()) return decisions_.close(std::move(opening), sequence(std::move(steps)));
    steps.front() = atom("tau", activity.place, comment);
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
    return dead_contents_[id] = shared(std::move(term), "Skip", activity, true);
  }

  [[nodiscard]] bool has_sweeper(ActivityId id) const { return at(id).is_entered && at(id).may_be_skipped(); }

  /// Tells the sweeper of `id` that it is not needed: the contents run, or a larger dead path covers them.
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
    if (activity.kind == Kind::kExit) return step(id);
    return entered(id, [&] {
      if (activity.kind == Kind::kChoice) return branches(activity, shared(std::move(rest), "After", activity));
      return activity.is_loop() ? loop(id, std::move(rest)) : in_order(activity.children, std::move(rest));
    });
  }

  Term end_early(const std::string& reason, const Activity& activity) {
    declared_.add_ending(reason, activity.place);
    return atom(declared_.worded("$stop($" + reason + ") . delta"), activity.place, comment_on(activity));
  }

  /// Wraps `body` in the `interrupt` for early ends. Each relay may terminate at any time, since its reason may never
  /// arise, or the other relay may interrupt first.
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
  Decisions decisions_;
  std::map<ActivityId, Term> dead_contents_;
  std::size_t skips_ = 0;
  std::set<ActivityId> with_plain_exit_;
  std::vector<Definition> definitions_;
};

}  // namespace
}  // namespace causeq::bpel

namespace causeq {

BpelModel translate_bpel(std::string bytes, const std::string& file, BpelOptions options, Budget& budget) {
  const XmlDocument document(std::move(bytes), file, budget, pugi::parse_default | pugi::parse_ws_pcdata);
  const bpel::Process process = bpel::read_process(document, options.free_conditions, budget);
  bpel::Translator translator(process, file, options.names, budget);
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
