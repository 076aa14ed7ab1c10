// Each method alone on all pairs of small terms, against the twin. Random terms miss what is rare, and these do not.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>

#include "support/seeds.hpp"
#include "support/verdicts.hpp"
#include "twin.hpp"

namespace causeq::test {
namespace {

/// What the terms are made of, and the frame that each is put in.
struct Leaves {
  std::string name;
  std::vector<std::string> terms;
  std::string frame;
  std::vector<Method> often;  ///< the shortcuts that must prove many pairs
};

void PrintTo(const Leaves& leaves, std::ostream* out) { *out << leaves.name; }

/// For each size from 1 on, all terms with so many leaves, but for the order of the operands of `+` and `||`.
std::vector<std::vector<std::string>> terms_by_size(const std::vector<std::string>& leaves, std::size_t most) {
  std::vector<std::vector<std::string>> terms{{}, leaves};
  while (terms.size() <= most) {
    std::vector<std::string> larger;
    for (std::size_t size = 1; size < terms.size(); ++size) {
      for (const std::string& left : terms[size]) {
        for (const std::string& right : terms[terms.size() - size]) {
          larger.push_back(fmt::format("({} . {})", left, right));
          if (left > right) continue;
          larger.push_back(fmt::format("({} + {})", left, right));
          larger.push_back(fmt::format("({} || {})", left, right));
        }
      }
    }
    terms.push_back(std::move(larger));
  }
  return terms;
}

class SmallPairs : public testing::TestWithParam<Leaves> {};

/// One side has up to three leaves, and the other up to two. A usual run takes one pair in 50, and CAUSEQ_SEEDS=50 all.
TEST_P(SmallPairs, EachMethodAloneAgreesWithTheTwin) {
  const auto by_size = terms_by_size(GetParam().terms, 3);
  std::vector<std::string> terms;
  for (const std::vector<std::string>& some : by_size) append(terms, some);
  const std::size_t small = terms.size() - by_size.back().size();
  for (std::string& term : terms) term = fmt::format(fmt::runtime(GetParam().frame), term);
  const syntax::ParsedModel parsed =
      syntax::parse_model("small.aptc", "act a, b, c; var x: 0..1 = 0; message M; mailbox Box;", {.terms = terms});
  std::vector<twin::Structure> structures;
  structures.reserve(terms.size());
  for (const syntax::TermId term : parsed.terms) structures.push_back(twin::causal_structure(parsed.model, term));

  const std::size_t stride = std::max(1U, 50'000 / std::max(400U, seed_count(1000))) | 1;
  std::map<Method, std::size_t> proofs;
  std::size_t pairs = 0;
  for (std::size_t i = 0; i < terms.size() * small && !HasFailure(); i += stride, ++pairs) {
    const Both<std::size_t> numbers{i / small, i % small};
    for (const Abstraction abstraction : {Abstraction::kStrong, Abstraction::kRootedBranching, Abstraction::kWeak}) {
      // Each proof by a shortcut is one for every base, and `weak-hhp` is the hardest of the weak ones.
      const Relation relation{abstraction, abstraction == Abstraction::kRootedBranching ? Base::kHp : Base::kHhp};
      const bool related = twin::equivalent(structures[numbers.left], structures[numbers.right], relation);
      for (const Method method : {Method::kExact, Method::kOneOrder, Method::kSameStructure, Method::kUsedStructure,
                                  Method::kSubsystems, Method::kGathering, Method::kLabelOrder}) {
        Pair pair(parsed.model, parsed.terms[numbers.left], parsed.terms[numbers.right]);
        const Decision decision = pair.decide(relation, {.witness = false, .method = method});
        if (decision.verdict == Verdict::kUndecided && method != Method::kExact) continue;
        EXPECT_EQ(decision.verdict, verdict_of(Question::kEquivalence, related))
            << terms[numbers.left] << " ~ " << terms[numbers.right] << " under " << name(relation) << " by "
            << name(method);
        proofs[method] += decision.certificate ? 1 : 0;
        EXPECT_EQ(decision.certificate.has_value(), related);
      }
    }
  }
  fmt::print("{} terms, {} pairs", terms.size(), pairs);
  for (const auto& [method, count] : proofs) fmt::print(", {} proofs by {}", count, name(method));
  fmt::print("\n");
  for (const Method method : GetParam().often) EXPECT_GT(proofs[method], pairs / 50) << name(method);
}

INSTANTIATE_TEST_SUITE_P(All, SmallPairs,
                         testing::Values(Leaves{"Guards",
                                                {"a", "tau", "eps", "[x == 1]", "b{x := 1}"},
                                                "{}",
                                                {Method::kOneOrder, Method::kLabelOrder}},
                                         Leaves{"Mail",
                                                {"a", "(Box ! M)", "(Box ? M)", "(Box ? M . Box ? M . b)"},
                                                "hide({{M}}, c . (Box ! M || a . Box ! M || {}))",
                                                {Method::kOneOrder, Method::kGathering}}),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace causeq::test
