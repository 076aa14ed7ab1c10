// Theorem (Clarke, Filkorn and Jha; Emerson and Sistla). Let each edge lead to some image of its target, with the slots
// of its flow permuted alike. The graph of such edges is bisimilar to the net, in whatever the blueprint keeps.
//
// An event may be left out if a permutation that keeps its state takes it to one that is not: their targets are images
// of each other.
#include "causeq/certify/representer.hpp"

#include "../nets/structure.hpp"
#include "../seal.hpp"

namespace causeq::certify {
namespace {

/// Nothing but its age tells one token of a place from another.
void sort_tokens(std::span<Carried> slots, std::size_t slots_per_token) {
  if (slots_per_token <= 1) return void(std::ranges::sort(slots));
  std::vector<Loads> tokens;
  for (std::span<Carried> rest = slots; !rest.empty(); rest = rest.subspan(slots_per_token))
    tokens.emplace_back(rest.begin(), rest.first(slots_per_token).end());
  std::ranges::sort(tokens);
  for (auto out = slots.begin(); const Loads& token : tokens) out = std::ranges::copy(token, out).out;
}

}  // namespace

Carried Renaming::operator()(Carried load) const {
  Carried image;
  for_each_event(load.all, [&](std::uint32_t event) {
    image |= {Events{1} << events[event], (load.indirect >> event & 1) << events[event]};
  });
  return image;
}

const Permutation& Representer::represent(std::span<const Subject> subjects) {
  if (!open(subjects)) return symmetry_->identity();
  chooser_->choose_order(opened(subjects), renaming_);
  if (renaming_.ids == symmetry_->identity() && subjects.front().past == nullptr) return symmetry_->identity();
  require_renaming(opened(subjects));
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    const Subject& subject = subjects[i];
    rename(subject, opened_[i], subject.state);
    if (subject.flow != nullptr) subject.flow->targets = moved_slots<Flow::Ref>(opened_[i], subject.flow->targets);
    if (subject.past != nullptr) *subject.past = renamed_past(opened_[i]);
  }
  return renaming_.ids;
}

const Permutation& Representer::represent(const Subject& target, StateView source) {
  return target.flow == nullptr && std::ranges::equal(target.state, source) ? symmetry_->identity() : represent(target);
}

const Renaming* Representer::stabiliser(std::span<const Subject> subjects) {
  if (!open(subjects) || !chooser_->choose_stabiliser(opened(subjects), renaming_)) return nullptr;
  require_renaming(opened(subjects));
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    const Subject& subject = subjects[i];
    rename(subject, opened_[i], image_);
    if (image_ != subject.state || (subject.past != nullptr && renamed_past(opened_[i]) != *subject.past))
      return nullptr;
  }
  return &renaming_;
}

/// The one that stays is the least of its cycle.
void Representer::thin_out(net::TokenGame& game, net::Rules& rules, const net::Layout& layout, StateView state) {
  if (game.firings().size() < 2) return;
  source_.assign(state.begin(), state.end());
  const Subject subject{0, rules, layout, source_};
  const Renaming* const renaming = stabiliser({&subject, 1});
  if (renaming == nullptr) return;
  game.drop_firings([&](const Firing& firing) {
    Firing image = firing;
    do {
      image = symmetry_->image(0, image, renaming->ids);
    } while (number_of(image) > number_of(firing));
    return image != firing;
  });
}

bool Representer::open(std::span<const Subject> subjects) {
  if (opened_.size() < subjects.size()) opened_.resize(subjects.size());
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    if (!open(subjects[i], opened_[i])) return false;
  }
  return true;
}

bool Representer::open(const Subject& subject, OpenState& opened) const {
  const Blueprint& blueprint = symmetry_->blueprint();
  const Blueprint::Part& part = blueprint.parts[subject.part];
  const net::Net& net = *part.net;
  const bool has_slots = subject.flow != nullptr || subject.past != nullptr;
  require(&net == &subject.rules.net() && (!has_slots || blueprint.keeps_causes()) &&
              (subject.flow == nullptr || part.leaves.empty()),
          "a symmetry is for something else");
  if (net.place_count() != part.places.size())
    throw LimitReached(Limit::kCapacity, "a fork is entered again while it runs");
  opened.part = subject.part;
  opened.past = subject.past != nullptr ? *subject.past : std::span<const Carried>();
  subject.layout.list(subject.state, opened.marked, opened.values);
  opened.first_slots.clear();
  if (has_slots) {
    std::ranges::sort(opened.marked, {}, &net::Tokens::place);
    net::list_first_slots(net, opened.marked, opened.first_slots);
  }
  for (std::size_t i = 0; i < opened.marked.size(); ++i) {
    const net::PlaceId place = opened.marked[i].place;
    if (place == net::kSink) return false;
    if (part.places[place] != kNo<NodeId>) continue;
    const auto leaves = part.leaves.find(place);
    if (leaves == part.leaves.end()) return false;
    opened.marked[i].place = leaves->second.front();
    for (const net::PlaceId leaf : std::span(leaves->second).subspan(1)) {
      opened.marked.push_back({leaf, 1});
      if (has_slots) opened.first_slots.push_back(opened.first_slots[i]);
    }
  }
  return true;
}

void Representer::require_renaming(std::span<const OpenState> states) const {
  require(symmetry_->has(renaming_.ids), "a permutation is not in the group");
  Events events = 0;
  for (const OpenState& state : states) {
    for (const Carried load : state.past) events |= load.all;
  }
  Events images = 0;
  for_each_event(events, [&](std::uint32_t event) {
    require(event < renaming_.events.size() && renaming_.events[event] < 63, "a past event gets no number");
    images |= Events{1} << renaming_.events[event];
  });
  require(std::popcount(images) == std::popcount(events), "two past events get one number");
}

void Representer::rename(const Subject& subject, const OpenState& opened, State& state) {
  const Blueprint::Part& part = symmetry_->blueprint().parts[subject.part];
  const net::Net& net = *part.net;
  images_.clear();
  for (auto [place, count] : opened.marked) {
    if (net.has_queues() && net[place].role == net::Role::kQueue) {
      queue_.clear();
      for (const net::PlaceId message : net.queues()[count])
        queue_.push_back(symmetry_->image(subject.part, message, renaming_.ids));
      count = subject.rules.order_of(queue_);
    }
    images_.push_back({{symmetry_->image(subject.part, place, renaming_.ids), count},
                       opened.first_slots.empty() ? 0 : opened.first_slots[images_.size()]});
  }
  std::ranges::sort(images_, {}, [](const Image& image) { return image.tokens.place; });
  join_leaves(part);
  marked_.clear();
  for (const Image& image : images_) marked_.push_back(image.tokens);

  values_ = opened.values;
  for (const auto& [variable, node, form] : symmetry_->variables(subject.part))
    values_[static_cast<std::size_t>(symmetry_->image(node, renaming_.ids))] =
        symmetry_->image(form, opened.values[index(variable)], renaming_.ids, *net.store);
  subject.layout.pack(marked_, values_, state);
}

void Representer::join_leaves(const Blueprint::Part& part) {
  const auto place_of = [](const Image& image) { return image.tokens.place; };
  const auto position_of = [&](net::PlaceId place) { return std::ranges::lower_bound(images_, place, {}, place_of); };
  const auto is_marked = [&](net::PlaceId place) { return std::ranges::binary_search(images_, place, {}, place_of); };
  for (const net::JoinId id : part.inner_joins) {
    const net::Join& join = part.net->joins[id];
    if (!std::ranges::all_of(join.inputs, is_marked)) continue;
    const Image joined{{join.output, 1}, position_of(join.inputs.front())->first_slot};
    for (const net::PlaceId input : join.inputs) images_.erase(position_of(input));
    images_.insert(position_of(join.output), joined);
  }
}

template <class Load>
std::vector<Load> Representer::moved_slots(const OpenState& opened, std::span<const Load> slots) const {
  const net::Net& net = *symmetry_->blueprint().parts[opened.part].net;
  std::vector<Load> moved;
  moved.reserve(slots.size());
  append(moved, slots.first(use_count(net)));
  for (const auto& [variable, node, form] : symmetry_->variables(opened.part)) {
    const auto image = static_cast<net::VariableId>(symmetry_->image(node, renaming_.ids));
    for (const net::Use use : {net::Use::kWrite, net::Use::kRead})
      moved[index(use_of(image, use))] = slots[index(use_of(variable, use))];
  }
  for (const auto [tokens, first_slot] : images_)
    append(moved, slots.subspan(first_slot, std::size_t{tokens.count} * net[tokens.place].slots));
  return moved;
}

Loads Representer::renamed_past(const OpenState& opened) const {
  if (opened.past.empty()) return {};
  const net::Net& net = *symmetry_->blueprint().parts[opened.part].net;
  Loads past = moved_slots(opened, opened.past);
  Carried last;
  Carried its_image;
  for (Carried& load : past) {
    if (load != last) its_image = renaming_(last = load);
    load = its_image;
  }
  std::span<Carried> rest = std::span(past).subspan(use_count(net));
  for (const auto [place, count] : marked_) {
    const std::span<Carried> own = rest.first(std::size_t{count} * net[place].slots);
    if (count > 1 && net[place].queue == kNo<PlaceId>) sort_tokens(own, net[place].slots);
    rest = rest.subspan(own.size());
  }
  return past;
}

}  // namespace causeq::certify
