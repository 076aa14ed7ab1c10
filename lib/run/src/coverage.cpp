#include "causeq/run/coverage.hpp"

#include <fmt/format.h>

#include <map>

#include "causeq/base/tuning.hpp"
#include "causeq/explore/event_graph.hpp"
#include "causeq/net/net.hpp"
#include "causeq/syntax/subterms.hpp"
#include "decider.hpp"

namespace causeq {
namespace {

using Unseen = std::map<net::Site, Coverage::Item>;

/// Events of one kind and name on one line count as one.
Unseen events_in(const Alphabet& alphabet, Budget& budget) {
  using enum syntax::Form;
  const syntax::Model& model = *alphabet.model;
  const syntax::Bodies bodies = alphabet.options.open ? syntax::Bodies::kCalled : syntax::Bodies::kCalledOrCreated;
  Unseen events;
  for (const syntax::TermId id : subterms(model, alphabet.term, bodies, &budget)) {
    const syntax::Term& term = model.terms[id];
    if ((term.form < kTau || term.form > kReceive) && term.form != kCreate) continue;
    const std::string name = term.form == kTau      ? "tau"
                             : term.form == kCreate ? "create"
                                                    : model.actions[term.action].name;
    const net::Site site{index(term.position.source), model.line(term.position),
                         (term.form == kSend      ? "!"
                          : term.form == kReceive ? "?"
                                                  : "") +
                             name};
    events[site] = {site.line == 0 ? "" : model.sources[term.position.source].name, site.line, site.event};
  }
  return events;
}

Unseen transitions_in(net::Net& net, const std::string& file, Budget& budget) {
  net.expand_all(SIZE_MAX, budget);
  Unseen transitions;
  net.for_each_move([&](const net::Move& move) {
    for (const net::Site& site : net.source().sites_of(move)) transitions[site] = {file, 0, site.event};
  });
  return transitions;
}

void strike_what_happens(System& system, Unseen& unseen, Budget& budget) {
  const auto strike = [&](std::span<const net::Move* const> moves) {
    for (const net::Move* move : moves) {
      for (const net::Site& site : system.net().source().sites_of(*move)) unseen.erase(site);
    }
  };
  EventGraph graph(system, {.observer = [](const net::Net&, const net::Move&) { return false; }}, budget);
  for (const net::Firing& first : graph.events_along({}, budget)) strike(first.moves());
  for (std::size_t label = 0; !unseen.empty() && !graph.complete();) {
    graph.grow({.work = graph.work() + graph.work() / tuning::kPiecesPerDoubling + 1}, budget);
    for (; label < graph.label_count(); ++label) {
      const EventGraph::Event* const event = graph.event(id_at<LabelId>(label));
      if (event == nullptr) continue;
      strike(event->firing.moves());
      strike(event->skipped);
    }
  }
}

}  // namespace

std::optional<Coverage> coverage_of(Operand& operand, Budget& budget) {
  Coverage coverage{operand.subject()};
  Unseen unseen;
  bool is_graph = false;
  try {
    const std::optional<LimitReached> limit = within_limits([&] {
      if (operand.alphabet().model != nullptr) unseen = events_in(operand.alphabet(), budget);
      System& system = operand.side(budget).load(std::nullopt, budget).system();
      is_graph = system.stored_graph() != nullptr;
      if (is_graph) return;
      if (operand.alphabet().model == nullptr) unseen = transitions_in(system.net(), coverage.subject.file, budget);
      coverage.total = unseen.size();
      strike_what_happens(system, unseen, budget);
    });
    if (limit) coverage.obstacle = limit->what();
  } catch (const InputError& fault) {
    coverage.obstacle = fmt::format("it met a fault of the model: {}", fault.diagnostics().front().message);
  }
  if (is_graph) return std::nullopt;
  coverage.total = std::max(coverage.total, unseen.size());
  for (auto& [site, item] : unseen) coverage.never.push_back(std::move(item));
  return coverage;
}

}  // namespace causeq
