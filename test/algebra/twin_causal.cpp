// The causal rules, by rewriting a tree whose atoms carry their causes.
#include <algorithm>
#include <unordered_map>

#include "twin_tree.hpp"

namespace causeq::twin {
namespace {

constexpr std::size_t kMaxConfigurations = 400;
/// Stands for the event that is happening, until all its causes are known and it gets a number.
constexpr std::size_t kThisEvent = kMaxEvents - 1;

/// Puts `past` in front of each first event of `tree`.
Tree after(const Past& past, const Tree& tree) {
  Node node = *tree;
  const bool waits = node.form == Form::kInterrupt;
  if (node.atom || !node.left || waits) node.past |= past;  // a `new` without an atom has been passed already
  if (node.left) node.left = after(past, node.left);
  if (node.right && node.form != Form::kSequence && node.form != Form::kRename && !waits)
    node.right = after(past, node.right);
  return make(std::move(node));
}

Tree number_this_event(const Tree& tree, const Events& event_and_causes) {
  if (!tree) return nullptr;
  Node node = *tree;
  if (node.past.causes[kThisEvent]) node.past.causes.reset(kThisEvent) |= event_and_causes;
  node.left = number_this_event(node.left, event_and_causes);
  node.right = number_this_event(node.right, event_and_causes);
  return make(std::move(node));
}

Tree beside(Tree left, Tree right, Form form = Form::kMerge) {
  if (!left || !right) return left ? left : right;
  return make({.form = form, .left = std::move(left), .right = std::move(right)});
}

/// A way to terminate without an event.
struct Ending {
  Past past;
  Tree created;  ///< the processes that go on running, inside their operators; perhaps none
};

std::vector<Ending> endings(const Tree& tree, bool wholly);

/// Whether all that is left of `tree` is to end.
bool is_over(const Tree& tree) {
  if (tree->form == Form::kEps || tree->form == Form::kNew) return true;
  if (tree->form == Form::kRename) return is_over(tree->left);
  const bool needs_both = tree->form == Form::kSequence || tree->form == Form::kMerge || tree->form == Form::kParallel;
  return needs_both && is_over(tree->left) && is_over(tree->right);
}

/// The processes that `tree` has started, inside their operators; perhaps none.
Tree started_by(const Tree& tree) {
  if (!tree->left || tree->form == Form::kChoice || tree->form == Form::kCommMerge) return nullptr;
  if (tree->form == Form::kNew) return make({.form = Form::kNew, .left = tree->left});
  Tree first = started_by(tree->left);
  if (tree->form == Form::kRename) return first ? rebuild(tree, first) : nullptr;
  if (tree->form == Form::kMerge || tree->form == Form::kParallel)
    return beside(first, started_by(tree->right), tree->form);
  if (tree->form == Form::kInterrupt || !is_over(tree->left)) return first;
  return beside(first, started_by(after(endings(tree->left, false).front().past, tree->right)));
}

/// The first operand of an `interrupt`, as it is when the second starts.
Tree dropped(const Tree& interrupt) { return beside(started_by(interrupt->left), make({.past = interrupt->past})); }

/// With `wholly`, the created processes must terminate too.
std::vector<Ending> endings(const Tree& tree, bool wholly) {
  std::vector<Ending> result;
  switch (tree->form) {
    case Form::kEps: return {{tree->past, nullptr}};
    case Form::kNew:
      if (!wholly) return {{tree->past, make({.form = Form::kNew, .left = tree->left})}};
      result = endings(tree->left, true);
      for (Ending& ending : result) ending.past |= tree->past;
      return result;
    case Form::kChoice:
      result = endings(tree->left, wholly);
      std::ranges::move(endings(tree->right, wholly), std::back_inserter(result));
      return result;
    case Form::kInterrupt:
      result = endings(tree->left, wholly);
      std::ranges::move(endings(beside(dropped(tree), tree->right, Form::kSequence), wholly),
                        std::back_inserter(result));
      return result;
    case Form::kRename:
      result = endings(tree->left, wholly);
      for (Ending& ending : result) ending.created = ending.created ? rebuild(tree, ending.created) : nullptr;
      return result;
    case Form::kSequence:
    case Form::kMerge:
    case Form::kParallel:
      for (const Ending& first : endings(tree->left, wholly)) {
        for (Ending second : endings(tree->right, wholly)) {
          const bool sequence = tree->form == Form::kSequence;
          second.past |= first.past;
          if (sequence && second.created)
            second.created = make({.form = Form::kNew, .left = after(first.past, second.created)});
          result.push_back({second.past, beside(first.created, second.created, sequence ? Form::kMerge : tree->form)});
        }
      }
      return result;
    default: return result;
  }
}

/// An event that a tree offers, before the mailboxes and the variables have had their say.
struct Offer {
  enum class Role : std::uint8_t { kSingle, kFused, kShadow, kNeedsShadow };

  Label label;
  Role role = Role::kSingle;
  std::map<const Atom*, Past> atoms;  ///< two if it is fused
  Tree rest;
  bool is_by_new = false;  ///< whether only started processes take part
};

struct Letter {
  Label receipt;  ///< the label of the event that can take it
  std::size_t send;
  std::string queue;  ///< empty in a bag
};

struct State {
  Tree tree;
  Valuation valuation;
  std::map<std::size_t, Events> last_write;  ///< these four hold events together with their causes
  std::map<std::size_t, Events> reads_since;
  std::map<syntax::Value, Events> created;
  std::map<std::string, Events> last_use;  ///< of each end of each queue
  std::vector<Letter> mail;                ///< oldest first
};

class Unfolder {
 public:
  Unfolder(const syntax::Model& model, syntax::TermId term, bool open) : model_(model), open_(open) {
    const Tree tree = expand(term, {&model});
    find_shadows(tree);
    configuration({}, {tree, Valuation::initial(model)});
  }

  Structure run() {
    for (current_ = 0; current_ < states_.size(); ++current_) {
      state_ = states_[current_];
      result_.configurations[current_].terminated =
          std::ranges::any_of(endings(state_.tree, true),
                              [&](const Ending& ending) { return state_.valuation.passes(ending.past.skipped); });
      for (const Offer& offer : offers(state_.tree)) {
        if (offer.role == Offer::Role::kSingle || offer.role == Offer::Role::kFused) try_offer(offer);
      }
    }
    return std::move(result_);
  }

 private:
  void find_shadows(const Tree& tree) {
    if (!tree) return;
    if (tree->form == Form::kShadow) shadowed_.insert(tree->atom->term->action);
    find_shadows(tree->left);
    find_shadows(tree->right);
  }

  [[nodiscard]] static syntax::Value instance(const Atom& atom) { return twin::inside(atom).self.value_or(0); }

  [[nodiscard]] std::string queue_of(const Atom& send) const {
    const syntax::Value address = state_.valuation.at(send).value(send.term->subject).number;
    const auto family = std::find_if(model_.addresses.rbegin(), model_.addresses.rend(),
                                     [&](const auto& each) { return each.first <= address; });
    if (family->discipline == syntax::Discipline::kBag || open_) return "";
    const bool is_pairwise = family->discipline == syntax::Discipline::kPairwiseFifo;
    return std::to_string(address) + " from " + std::to_string(is_pairwise ? send.around.self.value_or(-1) : -1);
  }

  std::vector<Offer> offers(const Tree& tree) {
    std::vector<Offer> result;
    const auto add = [&](std::vector<Offer> more) { std::ranges::move(more, std::back_inserter(result)); };
    const auto inside = [&] {
      for (Offer& offer : result) offer.rest = rebuild(tree, offer.rest, tree->right);
    };
    if (!tree->left) return atom_offers(*tree);
    if (tree->form >= Form::kMerge && tree->form <= Form::kCommMerge) return merge_offers(tree, true);
    add(offers(tree->left));
    if (tree->form == Form::kChoice) {
      add(offers(tree->right));
      return result;
    }
    inside();
    if (tree->form == Form::kRename) return relabelled(result, *tree);
    for (Offer& offer : result) {
      offer.is_by_new = offer.is_by_new || tree->form == Form::kNew;
      if (tree->form != Form::kInterrupt || offer.is_by_new) continue;
      Node node = *offer.rest;
      node.past = {Events(node.past.causes).set(kThisEvent), {}};
      offer.rest = make(std::move(node));
    }
    if (tree->form == Form::kNew) {
      static_cast<void>(state_.valuation.passes(tree->past.skipped));  // the thread that started it is still there
      return result;
    }
    for (const Ending& ending : endings(tree->form == Form::kInterrupt ? dropped(tree) : tree->left, false)) {
      const Tree next = after(ending.past, tree->right);
      // What the created processes do by themselves is among the offers of the left operand.
      add(ending.created ? merge_offers(beside(ending.created, next), false) : offers(next));
    }
    return result;
  }

  std::vector<Offer> atom_offers(const Node& node) {
    if (!state_.valuation.passes(node.past.skipped) || node.form == Form::kDelta || node.form == Form::kEps) return {};
    if (node.form == Form::kFailure) throw InputError("an assertion does not hold");
    const Atom& atom = *node.atom;
    const Past now{Events().set(kThisEvent), {}};
    Offer offer{.label = state_.valuation.label(atom), .atoms = {{&atom, node.past}}, .rest = make({.past = now})};
    if (shadowed_.contains(offer.label.action)) {
      offer.role = node.form == Form::kShadow ? Offer::Role::kShadow : Offer::Role::kNeedsShadow;
    }
    if (node.form == Form::kCreate && !open_ && !state_.created.contains(instance(atom))) {
      Tree& body = bodies_[instance(atom)];
      if (!body) body = expand(model_.processes[atom.term->process].body, twin::inside(atom));
      offer.rest = make({.form = Form::kNew, .left = after(now, body), .past = now});
    }
    return {offer};
  }

  static std::vector<Offer> relabelled(const std::vector<Offer>& offers, const Node& node) {
    std::vector<Offer> result;
    for (Offer offer : offers) {
      const std::optional<Label> label = node.relabel(offer.label);
      const bool half = offer.role == Offer::Role::kShadow || offer.role == Offer::Role::kNeedsShadow;
      if (!label || (half && *label != offer.label)) continue;
      offer.label = *label;
      result.push_back(std::move(offer));
    }
    return result;
  }

  [[nodiscard]] std::optional<Label> fuse(const Offer& left, const Offer& right, Form form) const {
    using Role = Offer::Role;
    if (left.role == Role::kSingle && right.role == Role::kSingle && form != Form::kParallel) {
      return state_.valuation.communicate(left.label, right.label);
    }
    const bool halves = std::min(left.role, right.role) == Role::kShadow && left.role != right.role;
    return halves && left.label == right.label && form != Form::kCommMerge ? std::optional(left.label) : std::nullopt;
  }

  std::vector<Offer> merge_offers(const Tree& tree, bool left_alone) {
    const std::vector<Offer> left = offers(tree->left);
    const std::vector<Offer> right = offers(tree->right);
    const bool communicates_first = tree->form == Form::kCommMerge;
    std::vector<Offer> result;
    for (const Offer& first : left) {
      for (const Offer& second : right) {
        const std::optional<Label> label = fuse(first, second, tree->form);
        if (!label) continue;
        Offer& both =
            result.emplace_back(Offer{*label, Offer::Role::kFused, first.atoms, rebuild(tree, first.rest, second.rest),
                                      first.is_by_new && second.is_by_new});
        both.atoms.insert(second.atoms.begin(), second.atoms.end());
        if (communicates_first) both.rest = after({Events().set(kThisEvent), {}}, beside(first.rest, second.rest));
      }
      if (left_alone && !communicates_first) result.emplace_back(first).rest = rebuild(tree, first.rest, tree->right);
    }
    for (const Offer& second : right) {
      if (!communicates_first) result.emplace_back(second).rest = rebuild(tree, tree->left, second.rest);
    }
    return result;
  }

  void try_offer(const Offer& offer) {
    const Atom& atom = *offer.atoms.begin()->first;
    if (atom.term->form != Form::kReceive || open_) return happen(offer, std::nullopt);
    std::set<std::string> queues;
    for (const Letter& letter : state_.mail) {
      const bool is_first = letter.queue.empty() || queues.insert(letter.queue).second;
      if (is_first && letter.receipt == state_.valuation.label(atom)) happen(offer, letter.send);
    }
  }

  [[nodiscard]] Events with_causes(std::size_t event) const { return Events(result_.events[event].causes).set(event); }

  /// `send` is the event whose message is taken, if any.
  void happen(const Offer& offer, std::optional<std::size_t> send) {
    if (!state_.valuation.passes(offer.atoms.begin()->second.skipped, true)) return;
    State next = state_;
    const Atom& atom = *offer.atoms.begin()->first;
    const bool creates = atom.term->form == Form::kCreate && !open_;
    Effect effect;
    Events causes = send ? with_causes(*send) : Events();
    for (const auto& [part, past] : offer.atoms) {
      causes |= past.causes;
      effect |= state_.valuation.effect(*part);
      for (const Atom* skipped : past.skipped) effect |= state_.valuation.effect(*skipped);
    }
    for (const std::size_t variable : effect.reads) causes |= next.last_write[variable];
    for (const auto& write : effect.writes) causes |= next.last_write[write.first] | next.reads_since[write.first];
    if (creates && next.created.contains(instance(atom))) causes |= next.created[instance(atom)];

    const std::string queue = send ? std::ranges::find(state_.mail, *send, &Letter::send)->queue
                              : atom.term->form == Form::kSend ? queue_of(atom)
                                                               : "";
    Events unordered;
    Events& last_use = queue.empty() ? unordered : next.last_use[queue + (send ? "?" : "!")];
    causes |= last_use;

    const std::size_t id = event(offer, causes, send);
    const Events past = with_causes(id);
    for (const std::size_t variable : effect.reads) next.reads_since[variable] |= past;
    for (const auto& write : effect.writes) next.last_write[write.first] = past;
    last_use = past;
    if (creates) next.created.try_emplace(instance(atom), past);
    std::erase_if(next.mail, [&](const Letter& letter) { return letter.send == send; });
    if (atom.term->form == Form::kSend) {
      next.mail.push_back({state_.valuation.label(atom), id, queue});
      next.mail.back().receipt.mail.back() = '?';
    }
    next.valuation = state_.valuation.after(effect);
    next.tree = number_this_event(offer.rest, past);
    const std::size_t target = configuration(Events(result_.configurations[current_].events).set(id), std::move(next));
    result_.configurations[current_].moves.push_back({id, target});
  }

  /// An event is its atoms, the way in which each was reached, its causes, and the message that it takes.
  std::size_t event(const Offer& offer, const Events& causes, std::optional<std::size_t> send) {
    Identity identity{{}, causes.to_string(), send};
    for (const auto& [atom, past] : offer.atoms) std::get<0>(identity)[atom] = past.skipped;
    const auto [entry, fresh] = event_numbers_.try_emplace(identity, result_.events.size());
    if (entry->second == kThisEvent) throw TooLarge();
    if (fresh) result_.events.push_back({{state_.valuation.show(offer.label)}, causes});
    return entry->second;
  }

  std::size_t configuration(const Events& events, State state) {
    const auto [entry, fresh] = configuration_numbers_.try_emplace(events, states_.size());
    if (entry->second == kMaxConfigurations) throw TooLarge();
    if (fresh) {
      states_.push_back(std::move(state));
      result_.configurations.push_back({.events = events});
    }
    return entry->second;
  }

  using Identity = std::tuple<std::map<const Atom*, std::set<const Atom*>>, std::string, std::optional<std::size_t>>;

  const syntax::Model& model_;
  bool open_;
  std::set<syntax::ActionId> shadowed_;
  std::map<syntax::Value, Tree> bodies_;
  std::map<Identity, std::size_t> event_numbers_;
  std::unordered_map<Events, std::size_t> configuration_numbers_;
  std::vector<State> states_;
  std::size_t current_ = 0;
  State state_;
  Structure result_;
};

}  // namespace

Structure causal_structure(const syntax::Model& model, syntax::TermId term, bool open) {
  return Unfolder(model, term, open).run();
}

}  // namespace causeq::twin
