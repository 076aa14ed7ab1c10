#include "relevance.hpp"

#include "causeq/cluster/flood.hpp"

namespace causeq::cluster {
namespace {

/// The wave that finds the relevant events of each node. They are named by their ranks in its history, which have
/// nothing to do with the ranks of the job.
class RelevantEvents {
 public:
  RelevantEvents(Team& team, const Slice& slice, const HistoryLabels& labels)
      : slice_(slice),
        labels_(labels),
        pacer_(team.budget()),
        sets_(team),
        of_slot_(filled(slice.slot_count(), kEmptySet, team.budget())) {}

  [[nodiscard]] SetId operator[](StateId slot) const { return of_slot_[index(slot)]; }
  [[nodiscard]] std::vector<std::uint32_t> members(SetId set) const { return {sets_[set].begin(), sets_[set].end()}; }

  void update(std::vector<StateId>& nodes) {
    std::erase_if(nodes, [&](StateId node) {
      pacer_.step();
      SetId events = (*this)[node];
      for (const Edge edge : slice_.row(node)) events = widened(events, edge);
      return std::exchange(of_slot_[index(node)], events) == events;
    });
  }
  [[nodiscard]] static bool wakes(StateId, StateId) { return true; }
  void write(StateId node, Rank to, std::vector<std::uint32_t>& words) { sets_.write((*this)[node], to, words); }
  void read(StateId ghost, Rank from, std::span<const std::uint32_t>& rest) {
    of_slot_[index(ghost)] = sets_.read(from, rest);
  }

 private:
  SetId widened(SetId events, Edge edge) {
    const auto [known, is_new] =
        cases_.insert(std::array{index(events), index(edge.label), index((*this)[edge.target])});
    if (is_new) {
      std::vector<std::uint64_t> wider(sets_[events].begin(), sets_[events].end());
      append(wider, relevant_before(labels_, edge.label, members((*this)[edge.target])));
      make_set(wider);
      results_.push_back(sets_.intern(wider));
    }
    return results_[known];
  }

  const Slice& slice_;
  const HistoryLabels& labels_;
  Pacer pacer_;
  SetTable sets_;
  Buffer<SetId> of_slot_;
  Interner<LabelId, std::uint32_t> cases_;
  IdVector<LabelId, SetId> results_;
};

/// Adds the moves that `keys` stand for to `labels`, and returns the map to them.
IdVector<LabelId, LabelId> add_moves(const KeyTable& keys, HistoryLabels& labels) {
  IdVector<LabelId, LabelId> map{kTau, kTerminate};
  while (map.size() < keys.label_count())
    map.push_back(labels.intern(HistoryMove::of_key(keys[id_at<LabelId>(map.size())])));
  return map;
}

}  // namespace

Slice with_relevant_events(Team& team, const Slice& slice, const KeyTable& keys, Tau tau, HistoryLabels& labels) {
  HistoryLabels all;
  add_moves(keys, all);
  assert(all.size() == keys.label_count());
  RelevantEvents relevant(team, slice, all);
  all_backlinks(team, slice).flood(team, states_where(slice, [](StateId) { return true; }), relevant);

  // Edges with the same label between the same sets of events get the same new label.
  const auto case_of = [&](StateId node, Edge edge) {
    return std::array{index(edge.label), index(relevant[node]), index(relevant[edge.target])};
  };
  Interner<LabelId, std::uint32_t> cases;
  IdVector<LabelId, std::vector<std::uint32_t>> key_of_case;
  std::vector<std::uint32_t> listed;
  Pacer pacer(team.budget());
  for (std::size_t i = 0; i < slice.own_count(); ++i) {
    pacer.step();
    const auto node = id_at<StateId>(i);
    for (const Edge edge : slice.row(node)) {
      if (!cases.insert(case_of(node, edge)).second) continue;
      std::vector<std::uint32_t>& key = key_of_case.emplace_back();
      const std::optional<HistoryMove> move = restricted_move(all, edge.label, tau, relevant.members(relevant[node]),
                                                              relevant.members(relevant[edge.target]));
      if (!move) continue;
      move->write_key(key);
      put_counted(listed, key);
    }
  }
  KeyTable restricted;
  restricted.agree(team, std::move(listed));
  const IdVector<LabelId, LabelId> map = add_moves(restricted, labels);
  IdVector<LabelId, LabelId> label_of_case;
  for (const std::vector<std::uint32_t>& key : key_of_case)
    label_of_case.push_back(key.empty() ? kTau : map[restricted.find(key)]);
  return slice.relabelled(team,
                          [&](StateId node, Edge edge) { return label_of_case[cases.find(case_of(node, edge))]; });
}

}  // namespace causeq::cluster
