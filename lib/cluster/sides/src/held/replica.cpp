#include "replica.hpp"

#include "causeq/base/parallel.hpp"
#include "causeq/net/net.hpp"
#include "unstored.hpp"

namespace causeq::cluster {
namespace {

/// Says what becomes of a state, given the edges that have been found for it.
using Watch = std::function<Expansion(StateView, Access, std::span<const Successors::Entry>)>;

Expansion suspect_if(bool is_suspect) { return is_suspect ? Expansion::kSuspect : Expansion::kDone; }

// The watch for each pattern. It is null for those that no single state shows.

Watch watch_for(const auto& /*pattern*/, System&, SuccessorFunction&) { return nullptr; }

Watch watch_for(const forbidden::Deadlock&, System&, SuccessorFunction& successors) {
  return [&successors](StateView state, Access, auto edges) {
    return suspect_if(edges.empty() && successors.layout().count(state, net::kSink) == 0);
  };
}

Watch watch_for(const forbidden::State& bad, System& system, SuccessorFunction& successors) {
  return [&successors, reader = InvariantReader(system, *bad.invariant)](StateView state, Access, auto) mutable {
    return suspect_if(reader.is_broken_in(successors.layout(), state));
  };
}

Watch watch_for(const forbidden::Edge& bad, System& system, SuccessorFunction&) {
  if (bad.unless_after) return nullptr;
  return [is_bad = bad.labels.test(system.labels())](StateView, Access, auto edges) {
    return suspect_if(std::ranges::any_of(edges, std::cref(is_bad), &Successors::Entry::label));
  };
}

Watch watch_for(const forbidden::ConcurrentPair& bad, System& system, SuccessorFunction& successors) {
  const std::function<bool(LabelId)> is_wanted = bad.labels.test(system.labels());
  return
      [=, pairs = std::make_shared<UnstoredPairs>(successors, is_wanted)](StateView state, Access access, auto edges) {
        if (std::ranges::none_of(edges, std::cref(is_wanted), &Successors::Entry::label)) return Expansion::kDone;
        const auto pair = pairs->from(state, access);
        return pair ? suspect_if(!pair->empty()) : Expansion::kRefused;
      };
}

}  // namespace

Replica::Replica(const InputOptions& input, const SystemSpec& spec, ExploreOptions options,
                 const std::optional<Property>& property, Budget& lasting, Budget& budget)
    : inputs_(input, report_),
      system_(inputs_.rebuild(spec, lasting)),
      watched_(property ? &bind(*property, lasting) : nullptr),
      options_(with_observer(options)),
      trial_(system_, options_, budget) {}

const Property& Replica::bind(const Property& property, Budget& budget) {
  if (const auto known = properties_.find(property.text); known != properties_.end()) return known->second;
  assert(properties_.empty() || !observer_);
  const bool has_invariant = property.kind == Property::Kind::kAlways;
  return properties_
      .emplace(property.text, has_invariant ? inputs_.invariant(property.text, system_, budget) : property)
      .first->second;
}

ExploreOptions Replica::with_observer(ExploreOptions options) {
  if (watched_ != nullptr && options.reduce) observer_ = observer_for(system_, *watched_);
  options.observer = observer_ ? &*observer_ : nullptr;
  return options;
}

ReplicaExpander::ReplicaExpander(Replica& replica, bool has_keys,
                                 const std::function<Reader(SuccessorFunction&)>& make_reader)
    : replica_(replica),
      has_keys_(has_keys),
      shared_(replica.trial().successors()),
      exclusive_(replica.trial().successors()),
      exclusive_reader_(make_reader(*exclusive_)) {
  while (shared_readers_.size() < worker_count()) shared_readers_.push_back(make_reader(*shared_));
}

void ReplicaExpander::set_frozen(bool is_frozen) {
  if (const std::shared_ptr<data::Store>& store = replica_.system().net().store) store->set_frozen(is_frozen);
}

/// After an error other than a fault, nothing uses the replica again, so it may stay frozen.
SpreadSearch::Status ReplicaExpander::drive(SpreadSearch& search, std::uint64_t work, Budget& budget) {
  shared_->prepare(budget);
  exclusive_->prepare(budget);
  set_frozen(true);
  const SpreadSearch::Status status = search.grow(work);
  set_frozen(false);
  return status;
}

Expansion ReplicaExpander::expand(StateView state, Access access, Successors& out) {
  if (access == Access::kShared) {
    try {
      return shared_readers_[worker_index()](state, access, out);
    } catch (const data::StoreIsFrozen&) {
      return Expansion::kRefused;
    }
  }
  set_frozen(false);
  try {
    const Expansion expansion = exclusive_reader_(state, access, out);
    set_frozen(true);
    return expansion;
  } catch (const InputError&) {
    set_frozen(true);
    throw;
  }
}

ReplicaExpander::Reader state_reader(Replica& replica, SuccessorFunction& successors) {
  System& system = replica.system();
  Watch watch;
  if (replica.watched() != nullptr) {
    watch = std::visit([&](const auto& pattern) { return watch_for(pattern, system, successors); },
                       forbidden_by(*replica.watched(), system.moves_in_steps()));
  }
  return [&successors, watch = std::move(watch), has_causes = replica.options().causes, made = Successors()](
             StateView state, Access access, Successors& out) mutable {
    const std::size_t before = out.size();
    made.clear();
    if (!successors.expand(state, access, has_causes ? made : out)) return Expansion::kRefused;
    std::span<const std::uint32_t> keys = made.keys();
    for (std::size_t i = 0; i < made.size(); ++i) {
      const LabelId plain = made.entries()[i].label;
      out.add(plain != kNo<LabelId> ? plain : action_of(Successors::next_key(keys)), made.target(i));
    }
    return watch ? watch(state, access, out.entries().subspan(before)) : Expansion::kDone;
  };
}

ReplicaExpander::Reader reader_of(std::shared_ptr<Generator> generator) {
  return [generator = std::move(generator)](StateView node, Access access, Successors& out) {
    return generator->expand(node, access, out) ? Expansion::kDone : Expansion::kRefused;
  };
}

}  // namespace causeq::cluster
