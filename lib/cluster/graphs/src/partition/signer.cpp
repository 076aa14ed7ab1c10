#include "signer.hpp"

#include "causeq/base/hash.hpp"
#include "causeq/base/sorting.hpp"

namespace causeq::cluster {
namespace {

constexpr std::size_t kStatesPerSigning = 2048;

// Names and heights are moves with the two labels that no edge has, so the height comes last.
constexpr LabelId kName{Moves::kMostLabels};
constexpr LabelId kHeight{Moves::kMostLabels + 1};

std::uint64_t name_entry(std::uint64_t hash) { return Moves::of(kName, Moves::block(hash)); }
std::uint64_t height_entry(std::uint64_t height) { return Moves::of(kHeight, Block{height}); }
std::uint64_t height_of(SetTable::Set signature) {
  return !signature.empty() && signature.back() > height_entry(0) ? signature.back() - height_entry(0) : 0;
}

}  // namespace

/// Signs a state when the last of its inert successors is signed.
struct Signer::Wave {
  void update(const std::vector<StateId>& states) const { signer.update(states); }
  [[nodiscard]] bool wakes(StateId source, StateId slot) const {
    if (signer.is_dirty_ != nullptr && (signer.blocks_[source] != signer.blocks_[slot] || !signer.is_signed(source)))
      return false;
    return --signer.waiting_[index(source)] == 0;
  }
  void write(StateId state, Rank to, std::vector<std::uint32_t>& words) const {
    signer.sets_.write(signer.set_of_[index(state)], to, words);
  }
  void read(StateId ghost, Rank from, std::span<const std::uint32_t>& rest) const {
    signer.set_of_[index(ghost)] = signer.sets_.read(from, rest);
  }

  Signer& signer;
};

Signer::Signer(Team& team, const Slice& slice, const Blocks& blocks, Abstraction abstraction, std::uint64_t hash_mask)
    : team_(team),
      slice_(slice),
      blocks_(blocks),
      is_silent_(abstraction != Abstraction::kStrong),
      observes_divergence_(observes_divergence(abstraction)),
      may_have_inert_edges_(is_silent_),
      hash_mask_(hash_mask),
      hashes_(slice.own_count(), team.budget()),
      waiting_(filled<std::uint32_t>(is_silent_ ? slice.own_count() : 0, 0, team.budget())),
      sets_(team) {}

void Signer::reseed() { seed_ = mix(seed_, 1); }

std::uint64_t Signer::hash_of(SetTable::Set moves) const {
  std::uint64_t hash = seed_;
  for (const std::uint64_t move : moves) hash = mix(hash, move);
  return mix(hash, seed_) & hash_mask_;
}

std::uint64_t Signer::count_inert_edges(const std::vector<StateId>& states) {
  std::atomic<std::uint64_t> total = 0;
  parallel_for(states.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    team_.budget().poll();
    std::uint64_t sum = 0;
    for (const StateId state : std::span(states).subspan(begin, end - begin)) {
      std::uint32_t count = 0;
      for (const Edge edge : silent_edges(slice_.row(state)))
        count += is_inert(state, edge) && is_signed(edge.target) ? 1 : 0;
      sum += waiting_[index(state)] = count;
    }
    total += sum;
  });
  return total;
}

void Signer::sign(const std::vector<StateId>& states, const Buffer<std::uint8_t>* is_dirty) {
  is_dirty_ = is_dirty;
  const std::uint64_t inert = may_have_inert_edges_ ? team_.tally({count_inert_edges(states)}).sum() : 0;
  if (is_dirty == nullptr) {
    links_.reset();
    may_have_inert_edges_ = inert != 0;
  }
  if (inert != 0) {
    sign_in_waves(states);
  } else {
    parallel_for(states.size(), kStatesPerSigning, [&](std::size_t begin, std::size_t end) {
      team_.budget().poll();
      Scratch scratch;
      for (std::size_t i = begin; i < end; ++i) hashes_[index(states[i])] = hash_of(own_moves(states[i], scratch));
    });
  }
  is_dirty_ = nullptr;
}

Backlinks* Signer::inert_links() {
  if (may_have_inert_edges_ && !links_)
    links_.emplace(team_, slice_, [&](StateId source, Edge edge) { return is_inert(source, edge); });
  return links_ ? &*links_ : nullptr;
}

void Signer::sign_in_waves(const std::vector<StateId>& states) {
  Backlinks& links = *inert_links();
  sets_ = SetTable(team_);
  set_hashes_.clear();
  set_of_.resize(slice_.slot_count(), team_.budget());
  const auto is_ready = [&](StateId state) { return waiting_[index(state)] == 0; };
  std::vector<StateId> bottoms;
  std::ranges::copy_if(states, back_inserter(bottoms), is_ready);
  links.flood(team_, std::move(bottoms), Wave{*this});
  if (is_dirty_ != nullptr) return;
  links_.reset();
  set_of_ = {};
  if (team_.tally({std::ranges::all_of(states, is_ready) ? 0U : 1U}).sum() != 0) throw SilentCycle{};
}

void Signer::Scratch::close(const std::uint64_t* end) {
  moves = {room.data(), sort_distinct(room.data(), end - room.data())};
}

inline std::uint64_t* Signer::read_row(StateId state, Scratch& scratch, const auto& inherit) const {
  std::span<const Edge> row = slice_.row(state);
  // Each edge gives a move or a name, and then there is the height.
  if (scratch.room.size() <= row.size()) scratch.room.resize(2 * row.size() + 1);
  std::uint64_t* end = scratch.room.data();
  const Block own = blocks_[state];
  for (; is_silent_ && !row.empty() && row.front().label == kTau; row = row.subspan(1)) {
    const StateId target = row.front().target;
    if (blocks_[target] != own) {
      *end++ = Moves::of(kTau, blocks_[target]);
    } else if (!is_signed(target)) {
      *end++ = Moves::of(kTau, Moves::kNoBlock);
    } else if (target != state) {
      inherit(target);
    } else if (observes_divergence_) {
      *end++ = Moves::of(kTau, own);
    }
  }
  for (const Edge& edge : row) *end++ = Moves::of(edge.label, blocks_.behind(edge));
  return end;
}

SetTable::Set Signer::own_moves(StateId state, Scratch& scratch) const {
  scratch.close(read_row(state, scratch, [](StateId) {}));
  return scratch.moves;
}

SetId Signer::collect(StateId state, Scratch& scratch) const {
  std::vector<SetId>& inherited = scratch.inherited;
  inherited.clear();
  std::uint64_t* end = read_row(state, scratch, [&](StateId target) {
    if (inherited.empty() || inherited.back() != set_of_[index(target)]) inherited.push_back(set_of_[index(target)]);
  });
  if (!inherited.empty()) {
    if (inherited.size() > 1) make_set(inherited);
    const auto height = [&](SetId set) { return height_of(sets_[set]); };
    const SetId top = *std::ranges::max_element(inherited, {}, height);
    bool is_highest = true;
    for (const SetId set : inherited) {
      if (set == top) continue;
      *end++ = name_entry(set_hashes_[index(set)]);
      is_highest &= height(set) < height(top);
    }
    const auto is_known = [&](std::uint64_t move) { return std::ranges::binary_search(sets_[top], move); };
    if (is_highest && std::all_of(scratch.room.data(), end, is_known)) return top;
    *end++ = name_entry(set_hashes_[index(top)]);
    *end++ = height_entry(height(top) + 1);
  }
  scratch.close(end);
  return kNo<SetId>;
}

void Signer::hash_new_sets() {
  while (set_hashes_.size() < sets_.size()) set_hashes_.push_back(hash_of(sets_[id_at<SetId>(set_hashes_.size())]));
}

/// It stores only the signatures that some predecessor needs. Threads look them up, and one enters the new ones.
void Signer::update(std::span<const StateId> states) {
  const std::size_t window = kStatesPerSigning * (worker_count() == 1 ? 1 : 4 * worker_count());
  std::vector<SetId> found(std::min(window, states.size()));
  Mail<std::uint64_t> fresh((found.size() + kStatesPerSigning - 1) / kStatesPerSigning);
  for (std::size_t first = 0; first < states.size(); first += window) {
    const std::span<const StateId> some = std::span(states).subspan(first, std::min(window, states.size() - first));
    hash_new_sets();
    parallel_for(some.size(), kStatesPerSigning, [&](std::size_t begin, std::size_t end) {
      if (first + begin != 0) team_.budget().poll();
      Scratch scratch;
      fresh[begin / kStatesPerSigning].clear();
      for (std::size_t i = begin; i < end; ++i) {
        if (i + 16 < end) slice_.prefetch_rows(some[i + 8], some[i + 16]);
        found[i] = collect(some[i], scratch);
        hashes_[index(some[i])] = found[i] != kNo<SetId> ? set_hashes_[index(found[i])] : hash_of(scratch.moves);
        if (found[i] != kNo<SetId>) continue;
        found[i] = links_->has_any(some[i]) ? sets_.find(scratch.moves) : kEmptySet;
        if (found[i] == kNo<SetId>) put_counted(fresh[begin / kStatesPerSigning], scratch.moves);
      }
    });
    SetTable::Set rest;
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (i % kStatesPerSigning == 0) rest = fresh[i / kStatesPerSigning];
      set_of_[index(some[i])] = found[i] != kNo<SetId> ? found[i] : sets_.intern(take_counted(rest));
    }
  }
}

}  // namespace causeq::cluster
