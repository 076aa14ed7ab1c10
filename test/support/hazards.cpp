#include "support/hazards.hpp"

#include <fmt/core.h>

#include <map>
#include <random>

namespace causeq::test {
namespace {

constexpr std::string_view kHazardDeclarations =
    "act a, b, c, d, e, f, n, p, q, s, r, k; comm s | r -> k; message M, N, Ack(0..1); mailbox Box; fifo mailbox Q;\n"
    "var v: 0..2 = 0; var x: 0..1 = 0; var y: 0..1 = 0; var z: 0..1 = 1;\n";

/// The productions of each symbol. They name a symbol as `$S`, and the side as `@`. A side is `$T`, with the
/// declarations `$D` if there are any.
using Productions = std::map<char, std::vector<std::string_view>>;

Productions productions_of(Hazard hazard) {
  switch (hazard) {
    case Hazard::kGuardedEndings:
      return {{'T',
               {"$W || $E || $P", "$W . ($E || $P)", "($W || $P) . $E", "$E || tau . ($W || $P)",
                "($W || $P) . $W . ($E || d . $E)"}},
              {'W', {"a", "a{x := 1}", "a{x := 1}", "a{x := 0}", "a . tau{x := 1}", "(a{x := 1} + f)"}},
              {'E', {"([x == 1] + b)", "([x == 0] + b)", "b . [x == 1]", "([x == y] + b{y := 1})", "b"}},
              {'P', {"c", "(c . tau + c)", "(c || e)"}}};
    case Hazard::kSecondEntries:
      return {{'D',
               {"proc @1 = $A ||| block({s}, s) ||| tau . delta ||| $P;", "proc @1 = ($A || $P) . e;",
                "proc @1 = block({s}, $A || $P || tau . delta);", "proc @1 = $A ||| $P;",
                "proc @1 = block({s}, d . ($A || $P) || tau . delta);"}},
              {'T', {"@1 || @1", "@1 || n . @1", "new(@1) . @1", "n . (@1 || @1)", "@1 . @1"}},
              {'A',
               {"a", "a{x := 0}", "a . tau", "(a . Box ! M + b . Box ? M . f)", "(a . Box ! N + b . Box ? M . f)",
                "([x == 0] . a{x := 1} + [x == 1] . b)"}},
              {'P', {"c", "(c . tau + c)"}}};
    case Hazard::kDeadRivals:
      return {{'T',
               {"$C || (tau . c . ([v == 1] . $A + [v == 2] . $A) + [x == 1] . n)"
                "   || (tau . c . ([v == 1] . $B + [v == 2] . $B) + [y == 1] . n)",
                "$C || (tau . c . $A + [x == 1] . n) || (tau . d . $B + [y == 1] . n)"}},
              {'C', {"(e{v := 1} + f{v := 2})", "(e{v := 1, x := 0} + f{v := 2, x := 0})"}},
              {'A', {"p{y := 0}", "q"}},
              {'B', {"p{x := 0}", "q"}}};
    case Hazard::kSilentRounds:
      return {{'D',
               {"proc @1 = tau . Box ! M . Box ? Ack(0) . @1 + [x == 1] . c;\n"
                "proc @2 = tau . Box ! N . Box ? Ack(1) . @2 + [y == 1] . c;\n"
                "proc @3 = Box ? M . Box ! Ack(0) . $Y . Box ? N . Box ! Ack(1) . $X . @3;\n"
                "proc @4 = @1 || @3 || b . @2;",
                "actor @1 = s; proc @4 = $E . @2;\n"
                "proc @2 = [x == 0] . a{x := 1} . new($L . b) . @4 + [x == 1] . tau . @4;"}},
              {'T', {"@4", "@4", "b . delta"}},
              {'X', {"tau{x := 0}", "tau"}},
              {'Y', {"tau{y := 0}", "tau"}},
              {'E', {"(block({s}, create(@1)) || tau)", "block({s}, create(@1) . tau)", "tau"}},
              {'L', {"tau{y := 1}", "tau{y := 1}", "tau", "tau{y := z + 1}"}}};
    case Hazard::kFaultyGuards: break;
  }
  return {{'T', {"$W || $F", "$W || $F || c . $S", "d . ($W || $W || $F)", "($W || $F) . d"}},
          {'W',
           {"$G", "($G + b)", "block({s}, $G . s)", "block({s, r}, $G . s || e . r)", "block({b}, $G . b + e)",
            "$G . delta", "$G . Box ? M", "(Q ? M + $G . Q ? N)", "tau . $G . b", "b"}},
          {'G', {"[1 / z > 0]", "[1 / z > 1]", "[z == 1] . [1 / z > 0]", "[z == 1]"}},
          {'F', {"a . tau{z := 0} . tau{z := 1}", "a . tau{z := 0} . $S . tau{z := 1}", "a . tau{z := 1}"}},
          {'S', {"Box ! M", "Q ! M", "Q ! N"}}};
}

class HazardMaker {
 public:
  HazardMaker(Hazard hazard, std::uint32_t seed) : productions_(productions_of(hazard)), random_(seed) {
    productions_['0'] = {productions_.contains('D') ? "$D\nproc @ = hide({M, N, Ack, k}, $T);\n"
                                                    : "proc @ = hide({M, N, Ack, k}, $T);\n"};
  }

  /// Each occurrence of a symbol chooses anew, once in `odds`, and otherwise as it did on the other side.
  std::string side(std::string_view name, std::uint32_t odds) {
    std::string text;
    derive('0', "", name, odds, text);
    return text;
  }

 private:
  void derive(char symbol, const std::string& path, std::string_view name, std::uint32_t odds, std::string& text) {
    const std::vector<std::string_view>& options = productions_.at(symbol);
    const auto [choice, is_new] = choices_.try_emplace(path + symbol);
    if (is_new || random_() % odds == 0) choice->second = random_() % options.size();
    const std::string_view production = options[choice->second];
    for (std::size_t i = 0; i < production.size(); ++i) {
      if (production[i] == '$') {
        derive(production[i + 1], fmt::format("{}{}/", choice->first, i), name, odds, text);
        ++i;
      } else {
        text += production[i] == '@' ? name : production.substr(i, 1);
      }
    }
  }

  Productions productions_;
  std::mt19937 random_;
  std::map<std::string, std::size_t> choices_;  ///< by the position in the derivation
};

}  // namespace

std::ostream& operator<<(std::ostream& out, Hazard hazard) {
  constexpr std::array kNames{"GuardedEndings", "SecondEntries", "DeadRivals", "SilentRounds", "FaultyGuards"};
  return out << kNames.at(static_cast<std::size_t>(hazard));
}

WideModel random_hazard(Hazard hazard, std::uint32_t seed) {
  HazardMaker maker(hazard, seed);
  const std::string left = maker.side("Left", 1);
  return {std::string(kHazardDeclarations) + left + maker.side("Right", 1 + seed % 3), hazard == Hazard::kSilentRounds};
}

}  // namespace causeq::test
