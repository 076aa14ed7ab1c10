#include "support/random_terms.hpp"

#include <algorithm>
#include <array>

namespace causeq::test {
namespace {

/// Pairs that are equivalent under one relation and not under the next finer one.
constexpr std::array<std::array<std::string_view, 2>, 9> kNearMisses{{
    {"@x || @y", "@x . @y + @y . @x"},
    {"@x || @y", "(@x || @y) + @x . @y"},
    {"@x . (@y + @z) + (@x || @y) + @x . @y", "@x . (@y + @z) + (@x || @y)"},
    {"(@x || (@y + @z)) + (@x || @y) + ((@x + @z) || @y)", "(@x || (@y + @z)) + ((@x + @z) || @y)"},
    {"@x . (tau . @y + @z) + @x . @y", "@x . (tau . @y + @z)"},
    {"tau . (@x + @y) + @x", "@x + @y"},
    {"tau . @x + @x + @y", "tau . @x + @y"},
    {"(@x || tau . @y) + (tau . @x || @y) + @z", "(@x || tau . @y) + (tau . @x || @y) + @z + (@x || @y)"},
    {"(@x || tau . @y) + @z", "(@x || tau . @y) + @z + (@x || @y)"},
}};

constexpr std::array<std::string_view, 8> kForAny{"@x + @x",       "tau . @x", "@x . tau", "@x || tau",
                                                  "@x + tau . @x", "@x + @y",  "@y",       "@x . @y"};
constexpr std::array<std::string_view, 4> kForChoice{"@y + @x", "@x", "tau . (@x + @y) + @x", "tau . @x + @y"};
constexpr std::array<std::string_view, 3> kForSequence{"@x || @y", "@x . tau . @y", "@x . @y + (@x || @y)"};
constexpr std::array<std::string_view, 5> kForMerge{"@y || @x", "@x . @y + @y . @x", "(@x || @y) + @x . @y",
                                                    "(@x || @y) + @y . @x", "@x ||| @y"};

/// `law` with `values` for its variables, as a tree that can be rewritten further.
RandomTerm instance(std::string_view law, const std::vector<RandomTerm>& values) {
  RandomTerm result{"("};
  for (std::size_t i = 0; i < law.size(); ++i) {
    result.pattern += law[i] == '@' ? '$' : law[i];
    if (law[i] == '@') result.operands.push_back(values.at(kLawVariables.find(law[++i])));
  }
  result.pattern += ')';
  return result;
}

}  // namespace

std::string RandomTerm::text() const {
  std::string result;
  auto next = operands.begin();
  for (const char symbol : pattern) result += symbol == '$' ? (next++)->text() : std::string(1, symbol);
  return result;
}

Grammar operator+(Grammar first, const Grammar& second) {
  first.atoms.insert(first.atoms.end(), second.atoms.begin(), second.atoms.end());
  first.operators.insert(first.operators.end(), second.operators.begin(), second.operators.end());
  return first;
}

namespace grammar {

Grammar basic() {
  return {{"a", "a", "b", "b", "c", "tau"}, {"($ + $)", "($ . $)", "($ || $)", "($ . $)", "($ || $)", "($ + $)"}};
}
Grammar endings() { return {{"eps", "eps", "delta"}, {}}; }
Grammar communication() {
  return {{"s", "r", "s", "r"},
          {"($ || $)", "($ ||| $)", "($ | $)", "block({s, r}, $)", "hide({k, a}, $)", "rename({b -> s}, $)"}};
}
Grammar variables() {
  return {{"a{x := 1}", "tau{x := 1 - x}", "b{y := x}", "[x == 0]", "[x == 1]", "[y == 0]", "s{y := 1}", "out(x)"},
          {"([x == 0] . $)"}};
}
Grammar mail() {
  return {{"Box ! M", "Box ! M", "Box ! M", "Box ? M", "Box ? M"}, {"hide({M}, $)", "($ . Box ! M || Box ? M . $)"}};
}
Grammar creation() { return {{"create(A)", "create(A)", "create(B)"}, {"new($)", "(new($) . $)"}}; }
Grammar queues() {
  return {{"Q ! V(0)", "Q ! V(1)", "Q ? V(0)", "Q ? V(1)", "(Q ? V(v: 0..1) . out(v))", "Poster", "P ? V(1)",
           "Writer(1)", "create(Writer(0))", "(P ? V(v: 0..1) . out(v))", "Reader", "Reader ! V(x)"},
          {"hide({V}, $)", "(Q ! V(0) . $ . Q ! V(1) || $ . Q ? V(_))",
           "hide({V}, Q ! V(1) . $ || Q ? V(v: 0..1) . out(v) . $)", "hide({V}, $ . Writer(1) || P ? V(_) . $)"}};
}

Grammar selections() {
  return {{"Box ! V(0)", "Box ! V(1)", "Box ! W(1, 0)", "Box ! W(x, 1)", "Box ? V(1)", "Box ? W(_, _)",
           "sum(v: 0..1, Take(v))", "sum(v: 0..1, Box ? W(v, 1) . out(v) + Box ? W(1, v) . a)",
           "(Box ? W(v: 0..1, x) . out(v))", "sum(v: 0..1, u: v..1, Box ? W(u, v){y := v})"},
          {"hide({V, W}, $)", "(Box ! V(0) . $ || Box ? V(v: 0..1) . out(v) . $)", "(Box ? V(v: 0..1) when v != x . $)",
           "sum(v: 0..1, Box ? V(v) . $ + [v == 1] . $)", "(Box ! W(1, 1) . Box ! V(1) . $)", "block({V(1)}, $)"}};
}

Grammar interrupts() { return {{}, {"interrupt($, $)", "interrupt($, $)", "interrupt($ || $, c)"}}; }

Grammar data() {
  return {{"a{m(0) := 1}", "tau{m(1) := 1 - m(0)}", "out(m(1))", "b{z := z + {x}}", "c{z := {1} - z}",
           "out(len(z) % 2)", "assert(len(z) <= 2)", "[exists(i: 0..1, m(i) == 1)]", "for(i: 0..1, out(i))",
           "par(i: 0..1, if(i == 1, b{m(i) := i}))"},
          {"if(m(0) == 0, $, $)", "if(0 in z, $)", "let(n = 1, if(n == 1, $, $))", "for(i: {1} - {0}, $)",
           "par(i: [], $)"}};
}

Grammar shadows() { return {{"e", "e", "shadow(e)", "shadow(e)"}, {"($ . e || shadow(e) . $)", "hide({e}, $)"}}; }
Grammar conflicts() { return {{"f", "g", "h"}, {"theta($)", "unless($, $)"}}; }
Grammar left_merge() { return {{"g", "h"}, {"($ ||_ $)"}}; }

}  // namespace grammar

std::string random_term_declarations(bool lockstep) {
  return std::string(lockstep ? "semantics lockstep;" : "") +
         "act a, b, c, e, f, g, h, s, r, k, out(0..1); var x: 0..1 = 0; var y: 0..1 = 0;"
         "comm s | r -> k; conflict f # g; order g < h; message M; mailbox Box; actor A = c; actor B = r . b;"
         "message V(0..1), W(0..1, 0..1); fifo mailbox Q; pairwise fifo mailbox P; var m(0..1): 0..1 = 0; var z: "
         "Set(0..1) = {};" +
         (lockstep ? ""
                   : "proc Take(v: 0..1) = Box ? V(v) . out(v); actor Writer(i: 0..1; v: 0..1 = i) = P ! V(v) . P ! "
                     "V(1 - v);"
                     "actor Poster = P ! V(0); fifo actor Reader = self ? V(v: 0..1) . out(v);");
}

RandomTerm TermGenerator::term(std::size_t size) {
  if (size <= 1) return {grammar_.atoms[below(grammar_.atoms.size())]};
  RandomTerm result{grammar_.operators[below(grammar_.operators.size())]};
  if (std::ranges::count(result.pattern, '$') == 1) {
    result.operands.push_back(term(size - below(2)));
  } else {
    const std::size_t first = 1 + below(size - 1);
    result.operands.push_back(term(first));
    result.operands.push_back(term(size - first));
  }
  return result;
}

RandomTerm& TermGenerator::some_part(RandomTerm& term) {
  return term.operands.empty() || below(3) == 0 ? term : some_part(term.operands[below(term.operands.size())]);
}

RandomTerm TermGenerator::rewrite(RandomTerm term) {
  RandomTerm& part = some_part(term);
  part = rewrite_root(part);
  return term;
}

RandomTerm TermGenerator::rewrite_root(const RandomTerm& term) {
  const auto by_one_of = [&](const auto& laws, const std::vector<RandomTerm>& values) {
    return instance(laws[below(laws.size())], values);
  };
  const bool binary = term.operands.size() == 2 && below(4) != 0;
  for (std::size_t side = 0; binary && side < 2; ++side) {
    if (term.operands[side].pattern != "($ + $)" || below(2) == 0) continue;
    RandomTerm distributed{"($ + $)", {term, term}};
    for (std::size_t i = 0; i < 2; ++i) distributed.operands[i].operands[side] = term.operands[side].operands[i];
    return distributed;
  }
  if (binary && term.pattern == "($ + $)") return by_one_of(kForChoice, term.operands);
  if (binary && term.pattern == "($ . $)") return by_one_of(kForSequence, term.operands);
  if (binary && term.pattern == "($ || $)") return by_one_of(kForMerge, term.operands);
  return by_one_of(kForAny, {term, this->term(1)});
}

std::pair<RandomTerm, RandomTerm> TermGenerator::pair(std::size_t size) {
  if (below(3) != 0) {
    const RandomTerm left = term(size);
    RandomTerm right = rewrite(left);
    while (below(3) == 0) right = rewrite(right);
    return {left, right};
  }
  const auto& laws = kNearMisses[below(kNearMisses.size())];
  const std::vector<RandomTerm> values{term(1 + below(4) / 3), term(1), term(1)};
  RandomTerm right = term(size > 2 ? size - 2 : 1);
  RandomTerm& hole = some_part(right);
  hole = instance(laws[0], values);
  const RandomTerm left = right;
  hole = instance(laws[1], values);
  return {left, right};
}

std::string substitute(std::string_view law, const std::vector<RandomTerm>& values) {
  return instance(law, values).text();
}

}  // namespace causeq::test
