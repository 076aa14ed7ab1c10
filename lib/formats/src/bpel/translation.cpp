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
#include "causeq/formats/bpel.hpp"
#include "listing.hpp"
#include "names.hpp"
#include "reader.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

constexpr const char* kJoinFailure = "joinFailure";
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
      : process_(process), root_(process.activities[Process::kRoot]), file_(std::move(file)), budget_(budget) {
    // The user's names come first, so that they are the ones to be kept as they are.
    names_.take(kJoinFailure);
    for (const Activity& activity : process.activities) {
      for (const Interaction& event : activity.interactions) {
        if (names_.take(event.label)) partner_links_[event.partner_link].emplace_back(event.label, activity.place);
      }
    }
    const std::string wish = root_.name.empty() ? "Process" : root_.name;
    if (naming == BpelNames::kQualified) prefix_ = wish + "_";
    for (const auto& [partner_link, events] : partner_links_) event_sets_[partner_link] = fresh(partner_link);
    name_ = names_.fresh(wish);
    for (const Link& link : process.links) link_names_.add(fresh(link.name));
    find_plain_exits(Process::kRoot);
  }

  [[nodiscard]] const std::string& name() const { return name_; }

  syntax::Translation translate() {
    Term body = with_early_end(run_before(Process::kRoot, {}));
    if (!process_.links.empty() || !endings_.empty()) {
      body = applied(fmt::format("hide({{{}}},", fmt::join(results(), ", ")), root_.place, {std::move(body)});
    }
    const std::string file = normalised(std::filesystem::path(file_).filename().string());
    listing_.add(fmt::format("// Translated from {}. One instance of its process is `{}`.", file, name_), root_.place);
    declare_events();
    if (!process_.links.empty()) declare_links();
    if (!endings_.empty()) declare_endings();
    listing_.define(name_, body, root_.place);
    std::ranges::stable_sort(definitions_, {}, [](const Definition& definition) { return definition.place.offset; });
    for (const Definition& definition : definitions_)
      listing_.define(definition.name, definition.body, definition.place);
    return listing_.finish();
  }

 private:
  struct Definition {
    std::string name;
    Term body;
    Place place;
  };

  const Activity& at(ActivityId id) const { return process_.activities[id]; }

  std::string fresh(std::string_view wish) { return names_.fresh(prefix_ + std::string(wish)); }

  /// The name that a word of the translation's own has in this model.
  const std::string& word(const std::string& wish) {
    const auto [entry, added] = words_.try_emplace(wish);
    if (added) entry->second = fresh(wish);
    return entry->second;
  }

  /// `text`, with each `$wish` in it replaced by its `word`.
  std::string worded(std::string_view text) {
    std::string result;
    for (std::size_t mark = 0; (mark = text.find('$')) != text.npos;) {
      const std::size_t end = std::min(text.find_first_of(" ,:;(){}\n", mark), text.size());
      result += text.substr(0, mark);
      result += word(std::string(text.substr(mark + 1, end - mark - 1)));
      text.remove_prefix(end);
    }
    return result + std::string(text);
  }

  std::string named_after(std::string_view role, const Activity& activity) {
    return fresh(
        fmt::format("{}_{}", role, activity.name.empty() ? std::to_string(activity.place.line) : activity.name));
  }

  /// A call of `term`, which is needed in several places, unless it is only one line.
  Term shared(Term term, std::string_view role, const Activity& activity) {
    if (term.operands.empty()) return term;
    definitions_.push_back({named_after(role, activity), std::move(term), activity.place});
    return atom(definitions_.back().name, activity.place);
  }

  /// One of `set`, `keep`, `give` and `get`.
  Term on_link(const char* action, const std::string& link, std::string_view status, Place place) {
    return atom(fmt::format("{}({}, {})", word(action), link, status), place);
  }

  std::string variable(LinkId link) { return word("is_" + link_names_[link]); }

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
        unread.push_back(on_link("get", link_names_[link], boolean(status == Truth::kTrue), activity.place));
      } else if (!activity.join.reads(link)) {
        unread.push_back(get_any(link, activity.place));
      } else {
        term = sequence({on_link("get", link_names_[link], variable(link), activity.place), std::move(term)});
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
    const std::string opening = fmt::format("{}({}: 1..{},", form, word("round"), activity.rounds);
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
      Terms steps = {step(at(taken))};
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
    Term call = atom(named_after(tests_first ? "While" : "Repeat", activity), activity.place);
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
      if (at(id).link_scope != flow) continue;
      if (has_sweeper(id)) threads.push_back(sweeper(id));
      for (const LinkId link : at(id).incoming) {
        const std::string buffer = worded("sum($b: Bool, $keep({0}, $b) . $give({0}, $b))");
        threads.push_back(atom(fmt::format(fmt::runtime(buffer), link_names_[link]), process_.links[link].place));
      }
    }
    return applied(worded("block($Linking,"), at(flow).place, {merge(std::move(threads))});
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
      steps.push_back(on_link("set", link_names_[link], status, activity.place));
    }
    if (binders.empty()) return sequence(std::move(steps));
    steps.front() = atom("tau", activity.place, fmt::format("line {}: transition conditions", activity.place.line));
    return applied(fmt::format("sum({},", fmt::join(binders, ", ")), activity.place, {sequence(std::move(steps))});
  }

  Term set_false(const Activity& activity) {
    Terms steps;
    steps.reserve(activity.outgoing.size());
    for (const LinkId link : activity.outgoing)
      steps.push_back(on_link("set", link_names_[link], "false", activity.place));
    return sequence(std::move(steps));
  }

  Term get_any(LinkId link, Place place) {
    return atom(fmt::format(fmt::runtime(worded("sum($b: Bool, $get({}, $b))")), link_names_[link]), place);
  }

  // Dead paths.

  /// What must be done in place of the contents of an activity. It never waits for anything outside them.
  Term skip(ActivityId id) {
    if (++skips_ > kMostSkips) {
      throw InputError(Diagnostic{.file = file_,
                                  .line = at(id).place.line,
                                  .message = "this process has too many branches with links to be translated"});
    }
    return has_sweeper(id) ? on_link("set", sweeper_name(id), "true", at(id).place) : dead_contents(id);
  }

  Term dead_path(ActivityId id) {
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

  const std::string& sweeper_name(ActivityId id) {
    const auto [entry, added] = sweepers_.try_emplace(id);
    if (added) entry->second = named_after("sweep", at(id));
    return entry->second;
  }

  /// For contents that run, or whose dead path is part of a larger one.
  Term spare_sweeper(ActivityId id) {
    return has_sweeper(id) ? on_link("set", sweeper_name(id), "false", at(id).place) : Term{};
  }

  Term sweeper(ActivityId id) {
    Term needed = on_link("keep", sweeper_name(id), "true", at(id).place);
    needed.comment = comment_on(at(id)) + " is skipped";
    Term spared = on_link("keep", sweeper_name(id), "false", at(id).place);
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
    endings_.try_emplace(reason, activity.place);
    return atom(worded("$stop($" + reason + ") . delta"), activity.place, comment_on(activity));
  }

  /// A relay can end at any time, since it may never be needed, or be overtaken by the other.
  Term with_early_end(Term body) {
    if (endings_.empty()) return body;
    Terms handlers;
    Terms threads{Term{}};
    for (const auto& [reason, place] : endings_) {
      const std::string report = reason == "failed" ? fmt::format(" . {}", kJoinFailure) : "";
      handlers.push_back(atom(worded("$halt($" + reason + ")") + report, root_.place));
      threads.push_back(atom(worded(fmt::format("(eps + $note(${0}) . (eps + $relay(${0})))", reason)), root_.place));
    }
    threads.front() = applied("interrupt(", root_.place, {std::move(body), choice(std::move(handlers))});
    return applied(worded("block({$stop, $note, $relay, $halt},"), root_.place, {merge(std::move(threads))});
  }

  // Declarations.

  std::vector<std::string> results() {
    std::vector<std::string> hidden;
    if (!process_.links.empty()) hidden.push_back(word("linked"));
    if (!endings_.empty()) hidden.push_back(word("stopping"));
    return hidden;
  }

  void declare_events() {
    for (const auto& [partner_link, events] : partner_links_) {
      std::vector<std::string_view> labels;
      listing_.add("", root_.place);
      for (const auto& [label, place] : events) {
        listing_.add(fmt::format("act {};", label), place);
        labels.push_back(label);
      }
      listing_.add(fmt::format("events {} = {};", event_sets_[partner_link], braced(labels)), events.front().second);
    }
  }

  void declare_links() {
    std::vector<std::string_view> links(link_names_.begin(), link_names_.end());
    for (const auto& [activity, name] : sweepers_) links.push_back(name);
    const Place place = process_.links.front().place;
    listing_.add("\n// The source of a link sets its status, and the target gets it. A buffer keeps it in between.",
                 place);
    listing_.add(fmt::format("type {} = {};", word("Link"), braced(links)), place);
    listing_.add(worded("act $set($Link, Bool), $keep($Link, Bool), $give($Link, Bool), $get($Link, Bool), "
                        "$linked($Link, Bool);\n"
                        "comm $set | $keep -> $linked, $give | $get -> $linked;\n"
                        "events $Linking = {$set, $keep, $give, $get};"),
                 place);
  }

  void declare_endings() {
    listing_.add(
        worded("\n// An activity stops the process through a relay, which has the handler halt all the others.\n"
               "type $End = {$exited, $failed};\n"
               "act $stop($End), $note($End), $relay($End), $halt($End), $stopping($End);\n"
               "comm $stop | $note -> $stopping, $relay | $halt -> $stopping;"),
        root_.place);
    if (endings_.contains("failed")) listing_.add(fmt::format("act {};", kJoinFailure), endings_["failed"]);
  }

  /// On one line if that is short.
  static std::string braced(const std::vector<std::string_view>& names) {
    constexpr std::size_t kLongest = 80;
    const std::string line = fmt::format("{{{}}}", fmt::join(names, ", "));
    return line.size() <= kLongest ? line : fmt::format("{{\n  {}\n}}", fmt::join(names, ",\n  "));
  }

  const Process& process_;
  const Activity& root_;
  std::string file_;
  Budget& budget_;

  Names names_;
  std::string prefix_;
  std::string name_;
  std::map<std::string, std::string> words_;
  std::map<std::string, std::vector<std::pair<std::string, Place>>> partner_links_;  ///< with their events
  std::map<std::string, std::string> event_sets_;                                    ///< of the partner links
  IdVector<LinkId, std::string> link_names_;
  std::map<ActivityId, std::string> sweepers_;

  std::map<ActivityId, Term> dead_contents_;
  std::size_t skips_ = 0;
  std::set<ActivityId> with_plain_exit_;
  std::map<std::string, Place> endings_;  ///< `exited` and `failed`, with the first activity that can end so
  std::vector<Definition> definitions_;
  Listing listing_;
};

}  // namespace
}  // namespace causeq::bpel

namespace causeq {

BpelModel translate_bpel(std::string bytes, const std::string& file, BpelNames names) {
  Budget budget;  // for memory alone: the work is bounded as that of parsing a model is
  const XmlDocument document(std::move(bytes), file, budget);
  const bpel::Process process = bpel::read_process(document, budget);
  bpel::Translator translator(process, file, names, budget);
  return {{.name = file, .text = document.text(), .translation = translator.translate()}, translator.name()};
}

void refuse_bpel_in_lockstep(const syntax::Model& model) {
  for (const syntax::Source& source : model.sources) {
    if (!source.translation || model.semantics == syntax::Semantics::kCausal) continue;
    throw InputError(Diagnostic{.file = source.name, .message = "a WS-BPEL process needs the causal semantics"});
  }
}

}  // namespace causeq
