#include "causeq/net/threads.hpp"

namespace causeq::net {
namespace {

/// Follows a slot of a token that is put on `place` through the forks.
std::optional<Thread> landing(const Net& net, PlaceId place, std::uint32_t slot) {
  while (const Fork* const fork = net[place].fork.get()) {
    if (fork->region != kNo<RegionId>) return std::nullopt;
    const auto branch = std::ranges::find_if(fork->branches, [&](Fork::Branch each) {
      return each.first_slot <= slot && slot < each.first_slot + net[each.place].slots;
    });
    if (branch == fork->branches.end()) return std::nullopt;
    place = branch->place;
    slot -= branch->first_slot;
  }
  return Thread{place, slot};
}

/// A place whose tokens have no slots is none of the user's.
bool shares_an_input(const Net& net, const Move& one, const Move& other) {
  return &one == &other || std::ranges::any_of(one.inputs, [&](Arc arc) {
    return net[arc.place].slots != 0 && std::ranges::count(other.inputs, arc.place, &Arc::place) != 0;
  });
}

}  // namespace

Threads threads_of(const Net& net, const Firing& firing) {
  Threads threads;
  for (const Move* move : firing.moves()) {
    if (!move->threading) {
      threads.push_back({move->place(), 0, net[move->place()].role == Role::kToken ? move : nullptr});
      continue;
    }
    for (const std::uint32_t slot : move->threading->owners) threads.push_back({move->place(), slot});
  }
  return threads;
}

Threads after(const Net& net, const Firing& firing, Thread thread, std::uint32_t tokens) {
  if (thread.transition != nullptr)
    return shares_an_input(net, *thread.transition, *firing.both[0]) ? Threads{} : Threads{thread};
  Threads places;
  for (const Move* move : firing.moves()) {
    if (move->place() != thread.place) continue;
    if (!move->threading || move->threading->heirs[thread.slot] == Threading::kNoHeir) return {};
    const std::optional<Thread> heir = landing(net, move->outputs.front().place, move->threading->heirs[thread.slot]);
    if (!heir) return {};
    places.push_back(*heir);
  }
  if (places.empty() || places.size() < tokens) places.push_back(thread);
  return places;
}

}  // namespace causeq::net
