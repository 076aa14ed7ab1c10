// A model's net in the user's terms.
#include <fmt/core.h>

#include <set>

#include "causeq/syntax/evaluate.hpp"
#include "model_source.hpp"

namespace causeq::terms {

EventDescription ModelSource::describe(const net::Net& net, const net::Firing& firing) const {
  EventDescription description{.label = std::string(net.labels.text(firing.label()))};
  std::vector<std::string> actions;
  for (const net::Move* move : firing.moves()) {
    for (const Deed& deed : deeds_of(*move)) {
      description.origins.push_back(program_.origin(deed.doer));
      if (deed.partner != kNo<TermRef>) description.origins.push_back(program_.origin(deed.partner));
      if (!move->is_offer()) actions.push_back(show(program_.model, program_.terms, deed.written));
      if (deed.written.sort == Sort::kSend) description.sent = show_mail(program_.model, program_.terms, deed.written);
      if (deed.written.sort == Sort::kReceive)
        description.received = show_mail(program_.model, program_.terms, deed.written);
    }
  }
  if (actions.empty())
    actions.push_back(show(program_.model, program_.terms, channel_results_[firing.both[0]->channel]));
  std::ranges::sort(actions);
  for (const std::string& action : actions) description.action += (description.action.empty() ? "" : "|") + action;
  return description;
}

void ModelSource::describe(net::Tokens tokens, std::span<const net::Move> moves, std::span<const Value> values,
                           Snapshot& snapshot) const {
  if (const auto message = messages_.find(tokens.place); message != messages_.end()) {
    snapshot.mail.push_back({show_mail(program_.model, program_.terms, message->second), tokens.count});
  }
  // A term that was left whole may hold the threads of several actors.
  std::map<std::string, Snapshot::Thread> threads;
  std::set<std::pair<std::string, Action>> listed;
  for (const net::Move& move : moves) {
    for (const Deed& deed : deeds_of(move)) {
      const Origin origin = program_.origin(deed.doer);
      Snapshot::Thread& thread = threads.try_emplace(origin.actor, Snapshot::Thread{origin}).first->second;
      thread.guarded |= move.data && !holds(move.data->guard, values);
      if (deed.written.sort == Sort::kFault || !listed.emplace(origin.actor, deed.written).second) continue;
      if (deed.written.sort == Sort::kReceive) {
        thread.awaits.push_back(show_mail(program_.model, program_.terms, deed.written));
      } else {
        thread.offers.push_back(show(program_.model, program_.terms, deed.written));
      }
    }
  }
  constexpr std::uint32_t kMostCopiesListed = 100;
  for (const auto& entry : threads) {
    snapshot.threads.insert(snapshot.threads.end(), std::min(tokens.count, kMostCopiesListed), entry.second);
  }
}

std::vector<Snapshot::Binding> ModelSource::describe(std::span<const Value> values) const {
  std::vector<Snapshot::Binding> bindings;
  for (const syntax::Variable& variable : program_.model.variables) {
    const Value value = values[bindings.size()];
    bindings.push_back(
        {variable.name, syntax::show_value(program_.model, variable.type.sort, variable.type.enumeration, value)});
  }
  return bindings;
}

std::string ModelSource::describe_growth(const net::Net& net, PlaceId place) const {
  if (const auto message = messages_.find(place); message != messages_.end()) {
    const Mail mail = show_mail(program_.model, program_.terms, message->second);
    return fmt::format("the mailbox of {} keeps filling with {}", mail.address, mail.message);
  }
  std::string who = "a process";
  if (const std::vector<net::Move>& moves = net[place].repertoire.moves; !moves.empty()) {
    const Origin origin = program_.origin(deeds_of(moves.front()).front().doer);
    if (!origin.actor.empty()) who = origin.actor;
    if (origin.line != 0) who += fmt::format(" (line {})", origin.line);
  }
  if (!program_.survey.has_new()) return fmt::format("copies of {} pile up, from a recursion through a merge", who);
  return fmt::format("`new` keeps starting copies of {}; to start it only once, make it an actor and use `create`",
                     who);
}

}  // namespace causeq::terms
