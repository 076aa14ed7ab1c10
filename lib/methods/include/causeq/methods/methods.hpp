// Every method, as a task. None knows of another: each gives a sound answer if it is the only one that runs, and
// whatever happens while it pauses. lib/plan says which of them a question gets, and when.
//
// A method may throw LimitReached, and InputError for a fault that it meets in exploring the sides themselves.
#pragma once

#include "causeq/methods/outcome.hpp"

namespace causeq::methods {

// The exact engine, for each kind of question. It gives up only at a limit, and on hhp with cycles.

/// A side that moves in steps has only those left that count, and against a causal one the base is then `step`.
Task<Outcome> exact_bisimilarity(Query query);
Task<Outcome> exact_preorder(Query query);
Task<Outcome> exact_property(Query query);
/// For a formula about runs.
Task<Outcome> fair_cycles(Query query);

// Proofs of a bisimilarity that avoid steps, histories or even states. docs/certification.md has the arguments. All but
// the first also prove a preorder, by the bisimilarity that preserves it, and may find a difference on the way.

Task<Outcome> label_order(Query query);
Task<Outcome> one_order(Query query);
Task<Outcome> same_structure(Query query);
Task<Outcome> used_structure(Query query);
Task<Outcome> gathering(Query query);
/// It proves properties too.
Task<Outcome> subsystems(Query query);

/// For every kind of question.
Task<Outcome> symmetry(Query query);
/// It proves `deadlock-free`.
Task<Outcome> state_equation(Query query);

// For a formula about runs.

Task<Outcome> slices(Query query);
Task<Outcome> all_runs(Query query);

// These only refute.

Task<Outcome> traces(Query query);
Task<Outcome> probe(Query query);
/// For a formula about runs.
Task<Outcome> fair_runs(Query query);
/// For any other question.
Task<Outcome> random_runs(Query query);
Task<Outcome> small_instances(Query query);

}  // namespace causeq::methods
