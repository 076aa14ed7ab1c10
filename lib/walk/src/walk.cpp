// The search over positions: depth first, with Tarjan's strongly connected components on the way.
//
// A cycle of persistent sets could put off an enabled event for ever. So before the search leaves a component that has
// no way out, each event that is enabled at its root must have been followed somewhere in it; if one has not, the root
// gets the edges of a further set (Valmari's remedy for the ignoring problem).
#include "causeq/walk/walk.hpp"

#include <set>

#include "causeq/base/tuning.hpp"
#include "matching.hpp"

namespace causeq::walk {
namespace {

using certify::PositionId;
enum class AgendaId : std::uint32_t {};

/// The time of an edge is the number of positions when it is chosen, plus one.
std::uint32_t first_time_at(PositionId position) { return index(position) + 2; }

}  // namespace

class Walk::Search {
 public:
  Search(Both<Subject> subjects, Abstraction abstraction, Budget& budget)
      : abstraction_(abstraction), budget_(budget), position_(subjects, tau_under(abstraction), budget) {}

  Status go_on(Work work) {
    const Work before = work_done();
    while (status_ == Status::kUnfinished && work_done() - before < work) {
      try {
        step();
      } catch (Stuck& stuck) {
        give_up(std::move(stuck.obstacle));
        if (position_.has_revoked_inertness()) restart();
      } catch (const InputError&) {
        give_up({Obstacle::Kind::kFault});
      }
    }
    budget_.spend(work_done() - before);
    return status_;
  }

  [[nodiscard]] std::uint64_t transitions_used() {
    const auto is_used = [](const Walker::Transition& each) { return each.taken_at != 0; };
    return std::ranges::count_if(position_[Hand::kLeft].transitions(), is_used) +
           std::ranges::count_if(position_[Hand::kRight].transitions(), is_used);
  }

  [[nodiscard]] certify::Walk evidence() && {
    for (const Hand hand : kHands) {
      for (const Walker::Transition& each : position_[hand].transitions()) {
        if (each.name != kNo<NameId>) record_.names[hand].push_back({each.firing, index(each.name)});
      }
    }
    return std::move(record_);
  }

  Obstacle obstacle;
  Interner<PositionId, MapId> positions;
  std::uint64_t edges = 0;

 private:
  /// A list of transitions that may be enabled, the most recently woken first. Lists share their tails.
  struct Agenda {
    Seed seed;
    AgendaId rest;
  };

  struct Frame {
    PositionId id;
    PositionId lowest;  ///< that it reaches, of the positions whose component is still open
    Position::Checkpoint checkpoint;
    AgendaId agenda;
    bool agenda_is_complete = false;
    bool has_way_out = false;  ///< into another component
    std::vector<Edge> edges;   ///< those that are still to be followed
  };

  [[nodiscard]] Work work_done() const {
    return edges * tuning::kWorkPerWalkEdge + position_.work() * tuning::kWorkPerProofStep;
  }

  [[nodiscard]] std::uint32_t now() const { return static_cast<std::uint32_t>(positions.size()) + 1; }

  void give_up(Obstacle found) {
    obstacle = std::move(found);
    status_ = Status::kStuck;
  }

  void step() {
    if (positions.size() == 0) return start();
    if (stack_.empty()) return finish();
    Frame& frame = stack_.back();
    position_.roll_back(frame.checkpoint);
    if (frame.edges.empty() && !(frame.lowest == frame.id && !frame.has_way_out && add_edges(frame))) return leave();
    const Edge edge = std::move(frame.edges.back());
    frame.edges.pop_back();
    if (++edges % 64 == 0) budget_.report({"walking", positions.size(), edges});
    const PositionId source = frame.id;
    const PositionId target = enter(position_.follow(edge, now()), frame.agenda);
    const auto events = for_both([&](Hand hand) {
      return net::FiredEvent{position_[hand][edge[hand].transition].firing, edge[hand].choice};
    });
    record_.positions[source].sets.back().push_back({events, take_inert(), target});
  }

  certify::Walk::Inert take_inert() {
    return for_both([&](Hand hand) { return position_[hand].take_inert(); });
  }

  void start() {
    first_ = for_both([&](Hand hand) { return position_[hand].all_enabled(); });
    if (is_rooted(abstraction_)) require_same_first_actions();
    enter(position_.start(first_, now()), kNo<AgendaId>);
    record_.first = take_inert();
  }

  /// A silent transition must be inert wherever it occurs, or nowhere. What has been learnt of choices is kept.
  void restart() {
    position_.roll_back(origin_);
    position_.forget_walk();
    positions = {};
    record_ = {};
    take_inert();
    stack_.clear();
    agendas_.clear();
    is_open_.clear();
    open_.clear();
    status_ = Status::kUnfinished;
  }

  void finish() {
    if (position_.has_revoked_inertness()) return restart();
    position_.require_names_of_events();
    if (is_rooted(abstraction_) && first_names(Hand::kLeft) != first_names(Hand::kRight))
      return give_up({Obstacle::Kind::kFirstEvents});
    status_ = Status::kProved;
  }

  void require_same_first_actions() {
    const auto actions = for_both([&](Hand hand) {
      std::set<LabelId> labels;
      for (const TransitionId id : first_[hand]) labels.insert(position_.names().label_of(hand, id));
      if (position_[hand].terminates()) labels.insert(kTerminate);
      return labels;
    });
    std::vector<LabelId> lone;
    std::ranges::set_symmetric_difference(actions.left, actions.right, std::back_inserter(lone));
    if (lone.empty()) return;
    throw Stuck(
        {.kind = Obstacle::Kind::kFirstEvents, .action = std::string(position_.names().labels().text(lone.front()))});
  }

  /// The root condition asks that these agree. Any inert event answers any other.
  std::set<NameId> first_names(Hand hand) {
    Walker& walker = position_[hand];
    std::set<NameId> names;
    for (const TransitionId id : first_[hand]) {
      names.insert(walker.is_silent(id) && !walker[id].is_choice ? kNo<NameId> : walker[id].name);
    }
    return names;
  }

  /// Those that have waited longest end up in front, so that an item goes through a whole pipeline before the next.
  AgendaId put_on_agenda(Both<Transitions> woken, AgendaId agenda) {
    for (const Hand hand : {Hand::kRight, Hand::kLeft}) {
      Walker& walker = position_[hand];
      std::ranges::stable_sort(woken[hand], {}, [&](TransitionId id) { return walker[id].taken_at; });
      for (auto id = woken[hand].rbegin(); id != woken[hand].rend(); ++id) agenda = agendas_.add({{hand, *id}, agenda});
    }
    return agenda;
  }

  PositionId enter(Both<Transitions> woken, AgendaId agenda) {
    const auto [id, is_new] = positions.insert(position_.identity());
    if (is_new) {
      budget_.admit_states(positions.size());
      record_.positions.emplace_back();
      is_open_.push_back(true);
      open_.push_back(id);
      stack_.push_back({id, id, position_.checkpoint(), put_on_agenda(std::move(woken), agenda)});
    } else if (is_open_[id]) {
      stack_.back().lowest = std::min(stack_.back().lowest, id);
    } else {
      stack_.back().has_way_out = true;
    }
    return id;
  }

  void leave() {
    const Frame frame = std::move(stack_.back());
    stack_.pop_back();
    const bool is_root = frame.lowest == frame.id;
    record_.positions[frame.id].is_anchor = is_root && !frame.has_way_out;
    for (; is_root && !open_.empty() && open_.back() >= frame.id; open_.pop_back()) is_open_[open_.back()] = false;
    if (stack_.empty()) return;
    stack_.back().lowest = std::min(stack_.back().lowest, frame.lowest);
    stack_.back().has_way_out = stack_.back().has_way_out || frame.has_way_out || is_root;
  }

  /// An enabled transition that has not been followed since the search came to `frame`.
  std::optional<Seed> neglected(Frame& frame) {
    while (true) {
      for (; frame.agenda != kNo<AgendaId>; frame.agenda = agendas_[frame.agenda].rest) {
        const Seed seed = agendas_[frame.agenda].seed;
        Walker& walker = position_[seed.hand];
        if (walker[seed.transition].taken_at < first_time_at(frame.id) && walker.is_enabled(seed.transition))
          return seed;
      }
      if (std::exchange(frame.agenda_is_complete, true)) return std::nullopt;
      frame.agenda = put_on_agenda(for_both([&](Hand hand) { return position_[hand].all_enabled(); }), kNo<AgendaId>);
    }
  }

  /// Returns false if nothing is neglected.
  bool add_edges(Frame& frame) {
    const std::optional<Seed> seed = neglected(frame);
    if (!seed) return false;
    frame.edges = match(position_, *seed, first_time_at(frame.id));
    position_.require_names_of_events();
    std::ranges::reverse(frame.edges);
    record_.positions[frame.id].sets.emplace_back();
    for (const Edge& edge : frame.edges) {
      for (const Hand hand : kHands) position_[hand][edge[hand].transition].taken_at = now();
    }
    return true;
  }

  Abstraction abstraction_;
  Budget& budget_;
  Position position_;
  Position::Checkpoint origin_ = position_.checkpoint();
  Both<Transitions> first_;
  Status status_ = Status::kUnfinished;

  certify::Walk record_;
  std::vector<Frame> stack_;
  IdVector<AgendaId, Agenda> agendas_;
  IdVector<PositionId, bool> is_open_;
  std::vector<PositionId> open_;
};

Walk::Walk(Both<Subject> subjects, Abstraction abstraction, Budget& budget)
    : search_(std::make_unique<Search>(subjects, abstraction, budget)) {}
Walk::~Walk() = default;

Walk::Status Walk::go_on(Work work) { return search_->go_on(work); }
certify::Walk Walk::evidence() && { return std::move(*std::exchange(search_, nullptr)).evidence(); }
const Obstacle& Walk::obstacle() const { return search_->obstacle; }
std::uint64_t Walk::positions() const { return search_->positions.size(); }
std::uint64_t Walk::edges() const { return search_->edges; }
std::uint64_t Walk::transitions_used() const { return search_->transitions_used(); }

}  // namespace causeq::walk
