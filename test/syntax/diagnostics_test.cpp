#include <gtest/gtest.h>

#include "causeq/syntax/parse.hpp"

namespace causeq::syntax {
namespace {

constexpr std::string_view kFirstLine =
    "type D = {d1, d2}; const N = 2; act a, b, c, request, put(D), n(0..N); message Job, Done; mailbox Box, Log;"
    "var x: 0..1 = 0; var y: 0..1 = 0;\n";

std::vector<Diagnostic> errors(const std::string& text, const ParseOptions& options = {}) {
  try {
    (void)parse_model("f.aptc", text, options);
  } catch (const InputError& error) {
    return error.diagnostics();
  }
  return {};
}

/// A line with `^` in front of the place of its only diagnostic, and a part of that diagnostic or of its notes.
struct Case {
  std::string line;
  std::string says;
};

void expect_one(Case expected, bool warning) {
  SCOPED_TRACE(expected.line);
  const std::size_t mark = expected.line.find('^');
  const std::string text = std::string(kFirstLine) + expected.line.erase(mark, 1);
  const std::vector<Diagnostic> found = warning ? parse_model("f.aptc", text).warnings : errors(text);
  std::string said;
  for (const Diagnostic& diagnostic : found) {
    said += diagnostic.message + "\n";
    for (const std::string& note : diagnostic.notes) said += note + "\n";
  }
  ASSERT_EQ(found.size(), 1) << said;
  EXPECT_EQ(std::tie(found[0].line, found[0].column, found[0].excerpt), std::tuple(2U, mark + 1, expected.line))
      << said;
  EXPECT_NE(said.find(expected.says), std::string::npos) << said;
}

void expect_errors(const std::vector<Case>& cases) {
  for (const Case& each : cases) expect_one(each, false);
}

TEST(Errors, OfForm) {
  expect_errors({{"proc P = a . ^;", "expected a term, but found `;`"},
                 {"proc P = a ^b;", "write `.` between"},
                 {"proc P = (a + b^;", "expected `)`"},
                 {"proc P = a + b^);", "closes nothing"},
                 {"proc P = a^ proc Q = P;", "expected `;`"},
                 {"proc P = a || b ^||| c;", "`||` and `|||` side by side need parentheses"},
                 {"proc P = [x ^= 1];", "write `==`"},
                 {"proc P = a{x ^= 1};", "write `:=`"},
                 {"proc P = hide(^a, b);", "a set such as"},
                 {"proc P = n(1 ^– 1);", "did you mean `-`?"},
                 {"^porc P = a; proc Q = P;", "did you mean `proc`?"},
                 {"act ^new;", "`new` is a reserved word"},
                 {"act e(^d: D);", "without a name"},
                 {"var z: ^{on, off} = on;", "an enumeration needs a name"},
                 {"check ^\"open: a ~ a;", "no closing"},
                 {"check ^a ~ a;", "a name in double quotes"},
                 {"check \"\": a ^= a;", "`~` or `!~`"},
                 {"check \"\": a ~ a by ^rooted-braching-hp;", "did you mean `rooted-branching-hp`?"},
                 {"^/* proc", "never closed"}});
}

TEST(Errors, OfNames) {
  expect_errors({{"proc P = ^reqeust;", "did you mean `request`?"},
                 {"proc P = ^detla;", "did you mean `delta`?"},
                 {"proc P(count: 0..1) = n(^cuont);", "did you mean `count`?"},
                 {"proc P = Box ! ^Jbo;", "did you mean `Job`?"},
                 {"proc P = ^Job;", "send it with"},
                 {"proc P = Box ? ^a;", "`a` is an action, not a message"},
                 {"proc P = ^P ! Job;", "declare it with `actor`"},
                 {"proc P = create(^P);", "`P` is a process, not an actor"},
                 {"proc P(a: D) = ^a;", "`a` is a parameter"},
                 {"proc P = sum(i: D, a) . put(^i);", "`i` is not declared"},
                 {"proc P(i: D, ^i: D) = a;", "two parameters"},
                 {"proc ^d1 = a;", "already declared as a value, on line 1"},
                 {"type ^Bool = 0..1;", "built-in"},
                 {"act ^Terminate;", "marks termination"},
                 {"act e(^Missing); proc P = e(1) . e(2);", "`Missing` is not declared"},
                 {"const ^K = L; const L = K + 1;", "K needs L needs K"},
                 {"actor ^A(boss: Address) = a;", "send the address in a message"}});
}

TEST(Errors, OfTypes) {
  expect_errors({{"proc P = put(^1);", "argument 1 of `put` must be a value of `D`, but this is an integer"},
                 {"proc P = ^put;", "`put` takes 1 argument, but is given none"},
                 {"proc P = ^Box(1) ! Job;", "`Box` takes no arguments"},
                 {"proc P = hide({^put(_, _)}, a);", "is given 2"},
                 {"proc P = [^x + 1];", "a guard must be a `Bool`"},
                 {"proc P = [x == ^d1];", "must be an integer"},
                 {"proc P = n(if(true, 1, ^false));", "must be an integer"},
                 {"proc P = ^x ! Job;", "must be an address"},
                 {"proc P = a{x := ^true};", "the value of `x`"},
                 {"proc P = a{x := 1, ^x := 0};", "assigned twice"},
                 {"proc P = eps^{x := 1};", "can carry assignments"},
                 {"comm ^put | n -> put;", "different parameters"},
                 {"comm ^a | b -> put;", "different parameters"},
                 {"comm a | b -> c, ^b | a -> request;", "already communicate"},
                 {"proc P = rename({^put -> a}, a);", "different parameters"},
                 {"proc P = rename({a -> b, ^a -> c}, a);", "renamed twice"},
                 {"order a < b, b ^< a;", "a < b < a"},
                 {"var z: 0..1 = ^2;", "is not in 0..1"},
                 {"const K = ^1 / (N - 2);", "division by zero"},
                 {"const K = ^9223372036854775808;", "64 bits"}});
}

TEST(Errors, OfWhatMayBeRead) {
  expect_errors({{"proc P(i: 0..1) = a . P(^x);", "an argument of a process may not read the variable `x`"},
                 {"actor A(i: 0..1) = create(A(1 - ^x));", "an argument of `create` may not read"},
                 {"proc P = block({n(^x)}, a);", "an argument in a set may not read"},
                 {"proc P(i: 0..1) = sum(j: 0..^i, a);", "a bound of a range may not read the parameter `i`"},
                 {"proc P = sum(j: 0..^x, a);", "a bound of a range may not read the variable"}});
}

TEST(Errors, OfSize) {
  expect_errors({{"type T = ^0..1000000000000;", "more than 2147483648 values"},
                 {"type T = ^-9223372036854775807..9223372036854775807;", "more than"},
                 {"proc P = sum(i: ^0..100000000, a);", "at most 10000000"},
                 {"mailbox ^Grid(1..100000, 1..100000, 1..100000, 1..100000);", "addresses"}});
}

TEST(Errors, OfRecursion) {
  expect_errors({{"proc P = a + ^P;", "unguarded recursion"},
                 {"proc P = a || Q; proc Q = hide({a}, ^P);", "P calls Q calls P"},
                 {"proc P = [x == 0] . ^P;", "are not events"},
                 {"proc P = new(a) . ^P;", "unguarded"},
                 {"proc P = new(^P) . a;", "unguarded"},
                 {"proc Maybe = a + eps; proc P = (Maybe || Maybe) . ^P;", "unguarded"},
                 {"proc P = par(i: 1..0, a) . ^P;", "unguarded"}});
}

TEST(Errors, OfSemantics) {
  expect_errors({{"proc P = a ^||_ b;", "semantics lockstep;"},
                 {"semantics lockstep; proc P = ^new(a);", "`new` needs the causal semantics"},
                 {"semantics lockstep; actor A = ^create(A);", "semantics causal;"},
                 {"semantics lockstep; proc P = ^Box ! Job . Log ! Job;", "sending a message"},
                 {"semantics lockstep; semantics ^causal;", "only one"},
                 {"comm a | b -> c; proc P = ^shadow(b);", "cannot have a shadow"}});
}

TEST(Errors, SpareWhatIsLegal) {
  for (const char* line :
       {"actor A = create(A) . A;", "proc P = (eps || a) . P + delta . P + (eps | eps) . P;", "proc P = unless(a, P);",
        "proc P = par(i: D, a) . P;", "proc P = n(N + 1) . a{x := 7} . n(1 / 0);", "act m(0..9); comm n | m -> m;"}) {
    EXPECT_EQ(errors(std::string(kFirstLine) + line).size(), 0) << line;
  }
  const std::string mixed = "act a; proc P = new(a); check \"\": P ~ a;";
  EXPECT_EQ(errors(mixed, {.semantics = Semantics::kLockstep, .terms = {"a"}}).size(), 0);
  EXPECT_EQ(errors(mixed, {.semantics = Semantics::kLockstep}).size(), 1);
}

TEST(Errors, ComeTogetherInTheOrderOfTheText) {
  std::string places;
  for (const Diagnostic& error : errors("proc P = größe . ;\nact\tgröße, b, b;\nproc Q = Q + größe . z;\nconst N = 1;",
                                        {.definitions = {{"N", "true"}}, .terms = {"P ."}})) {
    places += error.file + ":" + std::to_string(error.line) + ":" + std::to_string(error.column) + " ";
  }
  EXPECT_EQ(places, "f.aptc:1:18 f.aptc:2:15 f.aptc:3:10 f.aptc:3:22 -D N:1:1 <term>:1:4 ");
  EXPECT_EQ(errors(std::string(100'000, '$')).size(), 20);
}

TEST(Warnings, PointAtLikelyMistakes) {
  for (const Case& each :
       std::vector<Case>{{"check \"\": ^Box ? Job . Box ? Job ~ a;", "`Job` is received but never sent"},
                         {"actor A = ^Box ! Job; check \"\": create(A) ~ a;", "`Job` is sent but never received"},
                         {"check \"\": Box ! Job . Box ? Job . ^Log ? Job ~ a;", "it is sent to `Box`"},
                         {"proc P = a . b{x := 1}; check \"\": ^[x == 0] . [y == 0] . (P || c) ~ a;", "writes `x`"}}) {
    expect_one(each, true);
  }
}

TEST(Warnings, KeepQuietOtherwise) {
  for (const char* line :
       {"proc Spec = Box ? Job . Log ! Done; check open \"\": Spec ~ Spec;",
        "check \"\": sum(to: Address, to ! Job) . Box ? Job ~ a;", "check \"\": [x == 0] . tau . (a{x := 1} || b) ~ a;",
        "check \"\": [x == 0] . (a{y := 1} || b) . c{x := 1} ~ [x == 0] . a{x := 1};"}) {
    EXPECT_EQ(parse_model("f", std::string(kFirstLine) + line).warnings.size(), 0) << line;
  }
  EXPECT_EQ(parse_model("f", std::string(kFirstLine), {.terms = {"Box ? Job"}, .open = true}).warnings.size(), 0);
}

}  // namespace
}  // namespace causeq::syntax
