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
                 {"check \"\": a ^= a;", "`~`, `!~`, `<=`"},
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

TEST(Errors, OfData) {
  expect_errors({{"type ^T = {leaf, node(next: T)};", "every type is finite"},
                 {"type T = {e(f: D, ^f: D)};", "two fields"},
                 {"type T = {e(f: D), g(^f: Bool)};", "in an earlier alternative"},
                 {"type T = {e(^D)};", "a field needs a name"},
                 {"type T = {e(value: D)}; const K = e(d1).^valeu;", "did you mean `value`?"},
                 {"const K = d1 is ^d3;", "`D` has no alternative `d3`"},
                 {"const K = [1, ^d1];", "must be an integer"},
                 {"const K = {1} + ^[1];", "must be a set of integers, but this is a list of integers"},
                 {"const K = [1] ^+ [1];", "`xs ++ [x]`"},
                 {"const K = ^[0 -> 1, 2 -> 1];", "each value of one type"},
                 {"const K = [k: 0..1 -> 1] == ^[k: 1..2 -> 1];", "must be a map from `0..1` to integers"},
                 {"const K = ^head([]);", "an empty list has no head"},
                 {"var z: List(D, 1) = ^[d1, d2];", "is not in List(D, 1)"},
                 {"fun f(i: D): Bool = ^i;", "the result of `f` must be a `Bool`"},
                 {"const ^K = f(1); fun f(i: 0..1): 0..9 = K;", "defined in terms of itself"},
                 {"events ^E = {a, F}; events F = {E};", "E needs F needs E"},
                 {"proc P(count: 0..1) = a . become(^cuont = 1);", "did you mean `count`?"},
                 {"check \"\": ^become() ~ a;", "only in a `proc` or an `actor`"},
                 {"proc P(i: D^; j: D = d1) = a;", "only an actor has state"},
                 {"^fifo proc P = a;", "only an `actor` or a `mailbox`"},
                 {"import ^\"other.aptc\";", "cannot import"},
                 {"import \"p.bpel\" with ^freedom;", "`with free-conditions`"}});
}

TEST(Errors, ShowTheFormToUse) {
  expect_errors({{"proc P = if ^x == 0 then a else b;", "`if(n > 0, p, q)`"},
                 {"proc P = if (x == 0^) then a else b;", "`if(n > 0, p, q)`"},
                 {"proc P = n(if ^x == 0 then 1 else 2);", "`if(n > 0, p, q)`"},
                 {"proc P = let ^v = 1 in n(v);", "`let(x = n + 1, p)`"},
                 {"proc P = n(let ^v = 1 in v);", "`let(x = n + 1, p)`"},
                 {"message Elect(D); proc P = Box ? Elect(^j) . put(j);", "`? Elect(j: D)`"},
                 {"var z: Bool^[3] = true;", "`Map(1..3, Bool)` for one value for each index, or `List(Bool, 3)`"},
                 {"proc P = n(2^^N);", "`fun power("},
                 {"proc P(j: 0..1) = a . P(^j = 1);", "`become(j = ...)`"},
                 {"proc P = ^? Job;", "`self ? M`"},
                 {"type T = {e(f: D)}; message M(T); proc P = Box ? M(t: T) when t^.f == d1 . a;", "in parentheses"}});
}

TEST(Errors, SuggestOnlyNearMisses) {
  for (const char* line :
       {"proc P = n(Id);", "proc P = ab;", "proc P = reject;", "proc P = Box ! Jump;", "proc P = n(D);"}) {
    const std::vector<Diagnostic> found = errors(std::string(kFirstLine) + line);
    ASSERT_EQ(found.size(), 1) << line;
    for (const std::string& note : found[0].notes) EXPECT_FALSE(note.starts_with("did you mean")) << line << note;
  }
}

TEST(Errors, OfWhatMayBeRead) {
  expect_errors(
      {{"proc P(i: 0..1) = a . P(^x);", "an argument of a process may not read the variable `x`"},
       {"actor A(i: 0..1) = create(A(1 - ^x));", "an argument of `create` may not read"},
       {"proc P = block({n(^x)}, a);", "an argument in a set may not read"},
       {"proc P(i: 0..1, j: 0..^i) = a;", "a bound of a range may not read the parameter `i`"},
       {"proc P = let(v = ^x, a);", "a `let` in a term may not read the variable `x`"},
       {"fun f(i: D): 0..1 = x; proc P(i: 0..1) = a . P(^f(d1));", "an argument of a process may not"},
       {"fun f(i: D): Address = ^self;", "a function has no `self`"},
       {"var z(0..1): Bool = true; proc P = [z(^x)];", "the index of `z` may not read a variable"},
       {"var z(0..1): Bool = true; proc P = [let(v = x, z(^v))];", "the index of `z` may not read a variable"},
       {"proc P = par(j: 0..^x, a);", "a bound of a range may not read the variable"}});
}

TEST(Errors, OfSize) {
  expect_errors(
      {{"type T = ^0..1000000000000;", "more than 2147483648 values"},
       {"type T = ^-9223372036854775807..9223372036854775807;", "more than"},
       {"proc P = par(i: ^0..100000000, a);", "at most 10000000"},
       {"act e(^List(List(D, 2000), 2000));", "more than 1000000 items"},
       {"act e(^Set(Set(1..40)));", "more than 1000000 items"},
       {"var ^z(0..1000, 0..1000): Bool = true;", "more than 100000 variables"},
       {"fun f(i: 0..9): 0..9 = f(i); const K = ^f(0);", "more than 1000 calls deep"},
       {"fun f(i: 0..9): 0..9 = ------f(i); const K = ^f(0);", "more than 5000 calls and operators deep"},
       {"fun f(i: 0..9): Bool = forall(j: D, f(i)); const K = ^f(0);", "more than 5000 calls and operators deep"},
       {"const K = ^count(i: 0..9999, j: 0..9999, true);", "more than 20000000 steps"},
       {"const K = ^count(s: Set(1..99), true);", "at most 10000000 values"},
       {"mailbox ^Grid(1..100000, 1..100000, 1..100000, 1..100000);", "addresses"}});
}

TEST(Errors, OfRecursion) {
  expect_errors({{"proc P = a + ^P;", "unguarded recursion"},
                 {"proc P = a || Q; proc Q = hide({a}, ^P);", "P calls Q calls P"},
                 {"proc P = [x == 0] . ^P;", "are not events"},
                 {"proc P = new(a) . ^P;", "unguarded"},
                 {"proc P = new(^P) . a;", "unguarded"},
                 {"proc Maybe = a + eps; proc P = (Maybe || Maybe) . ^P;", "unguarded"},
                 {"proc P = par(i: 1..0, a) . ^P;", "unguarded"},
                 {"proc P(k: 0..1) = for(i: 1..k, a) . ^become();", "unguarded"},
                 {"proc P = interrupt(a, eps) . ^P;", "unguarded"}});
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
        "proc P = par(i: D, a) . P;", "proc P = n(N + 1) . a{x := 7} . n(1 / 0);", "act m(0..9); comm n | m -> m;",
        "act fifo, self, max, for, let, become, assert, interrupt, fun, events, import, when, is, in, pairwise;"
        "proc P = fifo . self . max . for . let . become . assert . interrupt . Box ? Job . when . is . in; check "
        "\"\": fun ~ import by hp;",
        "actor Map(i: D) = a; mailbox Set(D), List; const len = 1, count = 2; proc P(head: Address, self: D) = head ! "
        "Job . put(self) . n(len);",
        "actor Map(m: Map(D, Bool)) = a; var max: 0..1 = 0; proc P(order: Set(D)) = n(max(max, 1)) . [d1 in order];",
        "fun f(K: 0..3): 0..3 = K; const K = f(1); actor A(i: D; next: Address = A(i)) = next ! Job . become(next = "
        "self);"}) {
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
  for (const Case& each : std::vector<Case>{
           {"check \"\": ^Box ? Job . Box ? Job ~ a;", "`Job` is received but never sent"},
           {"actor A = ^Box ! Job; check \"\": create(A) ~ a;", "`Job` is sent but never received"},
           {"check \"\": Box ! Job . Box ? Job . ^Log ? Job ~ a;", "it is sent to `Box`"},
           {"proc P = a . b{x := 1}; check \"\": ^[x == 0] . [y == 0] . (P || c) ~ a;", "writes `x`"},
           {"proc P(i: D) = par(j: D, ^[j != i] . a); check \"\": P(d1) . b ~ a;", "write `if(condition, p)`"},
           {"check \"\": for(j: D, ^[j != d1] . a) ~ a;", "the `for` never ends"},
           {"proc P = ^interrupt(a . become(), b); check \"\": P ~ a;", "`interrupt(Loop, ...)`"}}) {
    expect_one(each, true);
  }
}

TEST(Warnings, KeepQuietOtherwise) {
  for (const char* line :
       {"proc Spec = Box ? Job . Log ! Done; check open \"\": Spec ~ Spec;",
        "check \"\": par(j: D, [j != d1] . a) ~ par(j: D, if(j != d1, a)) . b;",
        "proc L = a . L; proc P = interrupt(L, b . become()); check \"\": P ~ a;",
        "check \"\": sum(to: Address, to ! Job) . Box ? Job ~ a;", "check \"\": [x == 0] . tau . (a{x := 1} || b) ~ a;",
        "check \"\": [x == 0] . (a{y := 1} || b) . c{x := 1} ~ [x == 0] . a{x := 1};"}) {
    EXPECT_EQ(parse_model("f", std::string(kFirstLine) + line).warnings.size(), 0) << line;
  }
  EXPECT_EQ(parse_model("f", std::string(kFirstLine), {.terms = {"Box ? Job"}, .open = true}).warnings.size(), 0);
}

}  // namespace
}  // namespace causeq::syntax
