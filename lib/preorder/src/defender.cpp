#include "causeq/preorder/defender.hpp"

#include <algorithm>

namespace causeq {
namespace {

std::vector<bool> silent_moves(const HistoryLabels& labels, Tau tau) {
  std::vector<bool> silent(tau == Tau::kSilent ? labels.size() : 0);
  for (std::size_t i = 0; i < silent.size(); ++i) silent[i] = labels[id_at<LabelId>(i)].action == kTau;
  return silent;
}

}  // namespace

bool Defender::close(std::vector<StateId>& states, std::int64_t& effort) {
  const bool is_whole = marks_.close_by(states, [&](StateId state, const auto& add) {
    if (!is_known(state) || --effort < 0) return false;
    successors_.clear();
    if (is_silent(kTau)) add_silent_successors(state, successors_);
    effort -= std::ssize(successors_);
    std::ranges::for_each(successors_, add);
    return true;
  });
  std::ranges::sort(states);
  return is_whole;
}

GraphDefender::GraphDefender(const Graph& attacker, Specification own, Tau tau)
    : Defender(std::vector{tau == Tau::kSilent}, &attacker == &own.graph), own_(own) {
  if (own.labels.empty()) return;
  own_labels_.resize(index(std::ranges::max(own.labels)) + std::size_t{1}, kNo<LabelId>);
  for (std::size_t i = 0; i < own.labels.size(); ++i) own_labels_[own.labels[i]] = id_at<LabelId>(i);
}

void GraphDefender::add_answers(StateId state, LabelId move, std::vector<StateId>& out) {
  if (is_silent(move)) return out.push_back(state);
  if (!own_labels_.empty()) move = index(move) < own_labels_.size() ? own_labels_[move] : kNo<LabelId>;
  for (const Edge edge : own_.graph.edges_with(state, move)) out.push_back(edge.target);
}

void GraphDefender::add_silent_successors(StateId state, std::vector<StateId>& out) {
  for (const Edge edge : silent_edges(own_.graph.row(state))) out.push_back(edge.target);
}

HistoryDefender::HistoryDefender(const Graph& attacker, Specification own, const HistoryLabels& labels, Tau tau)
    : Defender(silent_moves(labels, tau), &attacker == &own.graph), own_(own), labels_(labels) {
  intern(own.start, {});
}

HistoryDefender::Matching HistoryDefender::matching_of(StateId state) const {
  return {states_[state].begin() + 1, states_[state].end()};
}

StateId HistoryDefender::intern(StateId node, Matching matching) {
  matching.insert(matching.begin(), index(node));
  return states_.intern(matching);
}

bool HistoryDefender::mirrors(StateId state, StateId attacking) const {
  if (!shares_graph() || node_of(state) != attacking) return false;
  std::uint32_t rank = 0;
  return std::ranges::all_of(states_[state].subspan(1), [&](std::uint32_t match) { return match == rank++; });
}

void HistoryDefender::add_answers(StateId state, LabelId move, std::vector<StateId>& out) {
  const Matching before = matching_of(state);
  Matching after = before;
  for (std::uint32_t& rank : after) rank = labels_.rank_after(move, rank);
  if (is_silent(move)) return out.push_back(intern(node_of(state), after));

  const HistoryMove& wanted = labels_[move];
  const auto is_wanted = [&](std::uint32_t rank) { return std::ranges::binary_search(wanted.causes, before[rank]); };
  for (const Edge edge : own_.graph.row(node_of(state))) {
    const HistoryMove& answer = labels_[own_.label(edge)];
    if (answer.action != wanted.action || answer.causes.size() != wanted.causes.size()) continue;
    if (!std::ranges::all_of(answer.causes, is_wanted)) continue;
    out.push_back(
        intern(edge.target, labels_.carry(own_.label(edge), after, labels_.rank_after(move, HistoryMove::kFresh))));
  }
}

void HistoryDefender::add_silent_successors(StateId state, std::vector<StateId>& out) {
  const Matching matching = matching_of(state);
  for (const Edge edge : own_.graph.row(node_of(state))) {
    if (is_silent(own_.label(edge)))
      out.push_back(intern(edge.target, labels_.carry(own_.label(edge), matching, HistoryMove::kGone)));
  }
}

SubsumingDefender::SubsumingDefender(const Graph& attacker, Specification own, const HistoryLabels& labels, Tau tau)
    : Defender(silent_moves(labels, tau), &attacker == &own.graph), own_(own), labels_(labels) {
  ranks_.intern({});
  intern(own.start, {});
}

SubsumingDefender::Covers SubsumingDefender::covers_of(StateId state) const {
  Covers covers;
  for (const std::uint32_t cover : states_[state].subspan(1)) covers.push_back(RanksId{cover});
  return covers;
}

StateId SubsumingDefender::intern(StateId node, const Covers& covers) {
  std::vector<std::uint32_t> key{index(node)};
  for (const RanksId cover : covers) key.push_back(index(cover));
  return states_.intern(key);
}

bool SubsumingDefender::mirrors(StateId state, StateId attacking) const {
  if (!shares_graph() || node_of(state) != attacking) return false;
  std::uint32_t rank = 0;
  return std::ranges::all_of(covers_of(state),
                             [&](RanksId cover) { return std::ranges::binary_search(ranks_[cover], rank++); });
}

bool SubsumingDefender::causes(RanksId cover, LabelId move) const {
  return std::ranges::any_of(labels_[move].causes,
                             [&](std::uint32_t rank) { return std::ranges::binary_search(ranks_[cover], rank); });
}

SubsumingDefender::RanksId SubsumingDefender::after(RanksId cover, bool has_event, LabelId move) {
  std::vector<std::uint32_t> ranks(ranks_[cover].begin(), ranks_[cover].end());
  if (has_event) ranks.push_back(HistoryMove::kFresh);
  for (std::uint32_t& rank : ranks) rank = labels_.rank_after(move, rank);
  std::erase(ranks, HistoryMove::kGone);
  std::ranges::sort(ranks);
  return ranks_.intern(ranks);
}

void SubsumingDefender::add_answers(StateId state, LabelId move, std::vector<StateId>& out) {
  const Covers before = covers_of(state);
  Covers covers = before;
  for (RanksId& cover : covers) cover = after(cover, !is_silent(move) && causes(cover, move), move);
  if (is_silent(move)) return out.push_back(intern(node_of(state), covers));

  const RanksId fresh = after({}, true, move);
  for (const Edge edge : own_.graph.row(node_of(state))) {
    const HistoryMove& answer = labels_[own_.label(edge)];
    if (answer.action == labels_[move].action &&
        std::ranges::all_of(answer.causes, [&](std::uint32_t rank) { return causes(before[rank], move); }))
      out.push_back(intern(edge.target, labels_.carry(own_.label(edge), covers, fresh)));
  }
}

void SubsumingDefender::add_silent_successors(StateId state, std::vector<StateId>& out) {
  const Covers covers = covers_of(state);
  for (const Edge edge : own_.graph.row(node_of(state))) {
    if (is_silent(own_.label(edge)))
      out.push_back(intern(edge.target, labels_.carry(own_.label(edge), covers, RanksId{})));
  }
}

}  // namespace causeq
