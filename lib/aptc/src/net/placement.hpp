// Which places a running term occupies.
//
// A term is split as far as it can be: at merges, at relabellings, which become *scopes*, and at sequences whose first
// part is parallel, which become a fork and a join. What is left are the threads. The rules of the semantics handle
// any term whole, so splitting is only ever a saving, and is left undone where it would be hard: where a branch may
// or may not have ended, where a recursion would nest scopes or joins without end, and where a join would change the
// state of an actor that is watched, which only a move can do.
#pragma once

#include "../rules/running.hpp"

namespace causeq::aptc {

using net::PlaceId;
using net::ScopeId;

struct Scope {
  ScopeId parent = kNo<ScopeId>;
  RelabellingId relabelling = kIdentity;
  bool communicates = true;  ///< false for a `|||`, whose sides are scopes inside it
  TermRef term = kNo<TermRef>;
  net::RegionId region = kNo<net::RegionId>;
};

/// The surroundings of a term.
struct Context {
  ScopeId scope{};
  PlaceId exit = kNo<PlaceId>;  ///< where its token goes when it ends; none if nothing waits for it
};

/// What a place stands for.
struct Site {
  enum Use : std::uint32_t {
    kOther,
    kThread,
    kSplit,         ///< a fork into the parts of `term`
    kContinuation,  ///< a fork that starts `term`, after a join
    kExit,          ///< the end of a branch of the join that was made for `term` in `context`
  };

  Use use = kOther;
  Context context;
  TermRef term = kEps;
  std::uint32_t copy = 0;
};

class Placement {
 public:
  /// Lockstep terms are never split.
  Placement(Program& program, bool splits);

  /// The place for a token that holds `term`, or none if the term has ended and nothing waits for it.
  PlaceId place(net::Net& net, Context context, TermRef term, Budget& budget);
  /// The fork that starts the whole side.
  PlaceId entry(net::Net& net, TermRef root) { return find_or_add(net, {Site::kContinuation, {}, root}); }

  net::Fork fork(net::Net& net, PlaceId place, Normaliser& normaliser);
  PlaceId overflow(net::Net& net, PlaceId fork);

  [[nodiscard]] Site site(PlaceId place) const { return index(place) < sites_.size() ? sites_[place] : Site{}; }
  [[nodiscard]] const Scope& scope(ScopeId id) const { return scopes_[id]; }

 private:
  enum class SiteKey : std::uint32_t {};

  struct Part {
    TermRef term;
    std::uint32_t first_slot;
    bool awaited;
  };

  [[nodiscard]] bool can_split(Context context, TermRef term, Budget& budget) const;
  [[nodiscard]] bool can_enter_scope(Context context, TermRef term) const;
  [[nodiscard]] bool can_join(Context context, TermRef term) const;
  [[nodiscard]] bool needs_join(Context context, TermRef term) const;
  [[nodiscard]] std::vector<Part> parts_of(TermRef term) const;

  net::Fork split(net::Net& net, const Site& site, const Normaliser& normaliser);
  /// Makes a join of `branches` exits, which it returns, and adds the place that says that it is pending to `fork`.
  std::vector<PlaceId> add_join(net::Net& net, const Site& site, ScopeId scope, std::size_t branches, net::Fork& fork);
  ScopeId add_scope(net::Net& net, Scope scope);
  PlaceId find_or_add(net::Net& net, const Site& site);
  PlaceId add(net::Net& net, net::Role role, std::uint32_t slots, const Site& site, ScopeId home);

  Program& program_;
  Terms& terms_;
  bool splits_;
  IdVector<ScopeId, Scope> scopes_;
  std::map<RelabellingId, ScopeId> shared_scopes_;
  IdVector<PlaceId, Site> sites_;
  Interner<SiteKey, std::uint32_t> keys_;
  IdVector<SiteKey, PlaceId> places_;
};

}  // namespace causeq::aptc
