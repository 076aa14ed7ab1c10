// Each method alone on all pairs of small terms, against the twin. Random terms miss what is rare, and these do not.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>

#include "support/seeds.hpp"
#include "support/verdicts.hpp"
#include "twin.hpp"

namespace causeq::test {
namespace {

/// For each size from 1 on, all terms with so many leaves, but for the order of the operands of `+` and `||`.
std::vector<std::vector<std::string>> terms_by_size(std::size_t most) {
  std::vector<std::vector<std::string>> terms{{}, {"a", "tau", "eps", "[x == 1]", "b{x := 1}"}};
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

/// One side has up to three leaves, and the other up to two. A usual run takes one pair in 50, and CAUSEQ_SEEDS=50 all.
TEST(SmallPairs, EachMethodAloneAgreesWithTheTwin) {
  const auto by_size = terms_by_size(3);
  std::vector<std::string> terms;
  for (const std::vector<std::string>& some : by_size) append(terms, some);
  const std::size_t small = terms.size() - by_size.back().size();
  const syntax::ParsedModel parsed = syntax::parse_model("small.aptc", "act a, b; var x: 0..1 = 0;", {.terms = terms});
  std::vector<twin::Structure> structures;
  structures.reserve(terms.size());
  for (const syntax::TermId term : parsed.terms) structures.push_back(twin::causal_structure(parsed.model, term));

  const std::size_t stride = std::max(1U, 50'000 / seed_count(1000)) | 1;
  std::map<Method, std::size_t> proofs;
  std::size_t pairs = 0;
  for (std::size_t i = 0; i < terms.size() * small && !HasFailure(); i += stride, ++pairs) {
    const Both<std::size_t> numbers{i / small, i % small};
    for (const Abstraction abstraction : {Abstraction::kStrong, Abstraction::kRootedBranching, Abstraction::kWeak}) {
      // Each proof by a shortcut is one for every base, and `weak-hhp` is the hardest of the weak ones.
      const Relation relation{abstraction, abstraction == Abstraction::kRootedBranching ? Base::kHp : Base::kHhp};
      const bool related = twin::equivalent(structures[numbers.left], structures[numbers.right], relation);
      for (const Method method : {Method::kExact, Method::kOneOrder, Method::kParts, Method::kLabelOrder}) {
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
  EXPECT_GT(proofs[Method::kOneOrder], pairs / 50);
  EXPECT_GT(proofs[Method::kLabelOrder], pairs / 50);
}

}  // namespace
}  // namespace causeq::test
