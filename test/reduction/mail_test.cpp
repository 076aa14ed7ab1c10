// Stale messages, dead letters and receives that commute, against graphs without reduction.
#include <fmt/core.h>

#include <random>

#include "../../lib/reduction/src/transaction.hpp"
#include "causeq/reduction/confluence.hpp"
#include "support/reductions.hpp"
#include "support/seeds.hpp"

namespace causeq {
namespace {

constexpr std::string_view kMailDeclarations = R"(
  act a, b, c, d, s, r, t, u, k;
  comm s | r -> k, t | u -> k;
  message M, N, Seen; mailbox Box, Other; fifo mailbox Line;
  var x: 0..1 = 0;
  proc Sink = Box ? M . Sink;
  proc Fickle = Box ? M . Fickle + b . Box ? M . c;
  proc Twin = b . Box ? M . c + d . Box ? M . d;
  proc Spawner = Other ? N . new(Twin) . Spawner;
  proc Splitter = Box ? N . (Splitter || Splitter) + Twin;
  proc Loud = Box ? Seen . Loud;
  proc Writer = Box ? M {x := 1} . Writer;
  proc Skipper = Line ? M . Skipper + b . Line ? N . c;
  proc Relay = Box ? M . Line ! M . Relay + Box ? N . Line ! N . Relay;
  proc Forwarder = Box ? M . Other ! M . Forwarder + Box ? N . Other ! N . Forwarder;
  proc Teller = Box ? M . Other ! M . Teller + b . Sink;
  proc Busy = Box ? M . Busy + b . c . Busy;
  proc Parent = b . (Box ? M . c || Other ? N) + d . (Box ? M . d || Other ? N);
  actor Late = Box ? M . c;
)";

/// Reduction leaves the first event alone.
test::Explored explored(std::string_view term, std::string_view first = "a . ") {
  return {std::string(kMailDeclarations), {.terms = {fmt::format("hide({{M, N}}, {}({}))", first, term)}}, {}};
}

TEST(MailFacts, ARunThatIsCutFinishesTheTransactionOfAReceive) {
  test::Explored whole("act a, b; message M; mailbox Box; proc Echo = Box ? M . Box ! M . Echo + b . Echo;",
                       {.terms = {"hide({M}, a . Box ! M . Echo)"}}, {});
  net::Net& net = whole.system.net();
  const reduction::Dependencies tables(net, whole.budget);
  const reduction::MailFacts mail(tables, nullptr, UINT64_MAX, whole.budget);
  std::set<net::MoveId> sends;
  net.for_each_move([&](const net::Move& move) {
    if (move.label == kTau && move.inputs.size() == 1) sends.insert(move.id);
  });
  // With or without a stop at the send, the run is cut where `b` can happen.
  for (const std::set<net::MoveId>& stops : {sends, std::set<net::MoveId>{}}) {
    reduction::Confluence confluence(net, {&tables, &mail, false, &stops}, net::Tracking::kCounts, {SIZE_MAX, 1});
    net::Rules rules(net, Access::kExclusive, whole.budget);
    const net::Move& receive =
        tables.move(mail.confluent_takers(tables.move(tables.labelled(net.labels.find("b"))[0]).place())[0]);
    const std::array<net::Tokens, 2> marked{{{receive.inputs[0].place, 1}, {receive.inputs[1].place, 1}}};
    net::Marking marking(net::Tracking::kCounts);
    marking.load(net, marked, {});
    confluence.loaded(marking);
    EXPECT_TRUE(confluence.settle(rules, marking, reduction::Confluence::Reach::kEverywhere, nullptr).cut);
    EXPECT_EQ(marking.count(receive.place()), 1);
  }
}

TEST(MailFacts, EachConditionIsNeeded) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 21> kCases{{
      {"the message is never heeded later", "Box ! M || Fickle"},
      {"nobody else takes it", "Box ! M || Sink || b . Box ? M . c"},
      {"the agent is not there twice", "Box ! M || Twin || Twin"},
      {"it is not started twice", "Box ! M . Other ! N . Other ! N || Spawner"},
      {"it does not split in two", "Box ! M . Box ! N || Splitter"},
      {"it is not still to be created", "Box ! M . b . create(Late)"},
      {"it is not still to be forked", "Box ! M . Other ! N || b . (Box ? M . c || Other ? N)"},
      {"it is not both forked and created", "Box ! M || b . create(Late) || Box ? M . d"},
      {"its parent is not there twice", "Box ! M . Other ! N || Parent || Parent"},
      {"a rival needs no partner", "block({s, r, t, u}, Box ! M || r || (Box ? M . t . Sink + s . Box ? M . Sink))"},
      {"a discard is silent", "Box ! Seen || Loud || b"},
      {"a discard writes no variable", "Box ! M || Writer || [x == 0] . b"},
      {"a discard sends nothing", "Box ! M || Teller || Other ? M . c"},
      {"a stale message is not in a queue", "Line ! M . Line ! N || Skipper"},
      {"a dead letter is not in a queue", "Line ! M . Line ! M . Line ! N || Line ? M . Line ? N . c"},
      {"both orders end alike", "Box ! M . Box ! N || (Box ? M . Box ? N . b + Box ? N . Box ? M . c)"},
      {"both orders show the same", "Box ! M || (Box ? M . c . Sink + b . Box ? M . Sink)"},
      {"both orders fill a queue alike", "Box ! M || Box ! N || Relay || (Line ? M . b + Line ? N . c)"},
      {"the later receive commutes too", "Box ! M || (Box ? M . b . Sink + b . (Box ? M . Sink + c))"},
      {"the thread cannot terminate", "Box ! M || (Box ? M . b + eps)"},
      {"there is one way to take the message", "Box ! M || (Box ? M . b + Box ? M . c)"},
  }};
  for (const auto& [condition, term] : kCases) {
    SCOPED_TRACE(condition);
    test::Explored whole = explored(term);
    static_cast<void>(whole.graph());
    test::expect_equivalent_in_every_way(whole);
  }
}

TEST(MailFacts, AnAgentIsNotThereTwiceFromTheStart) {
  for (const std::string_view term : {"a . Box ! M || Twin || Twin", "a . Box ! M || Box ? M . c || Box ? M . d"}) {
    SCOPED_TRACE(term);
    test::Explored whole = explored(term, "");
    static_cast<void>(whole.graph());
    test::expect_equivalent_in_every_way(whole);
  }
}

TEST(MailFacts, LeaveOnlyTheStatesOfTheVisibleEvents) {
  const auto states_of = [](std::string_view term) {
    test::Explored whole = explored(term);
    static_cast<void>(whole.graph());
    return test::expect_equivalent_in_every_way(whole);
  };
  EXPECT_EQ(states_of("Box ! M . Box ! M || Busy"), 3) << "stale";
  EXPECT_EQ(states_of("Box ! M . Box ! N || Forwarder || Other ? N . Other ? M . b . delta"), 3) << "commuting";
  EXPECT_EQ(states_of("Box ? M . delta || Box ! M . (b . Box ! M + c) . delta"), 3) << "a dead letter";
}

TEST(MailFacts, LeaveOutWhatTheEffortDoesNotCover) {
  test::Explored whole = explored("Box ! M . Box ! N || Forwarder");
  ASSERT_TRUE(reduction::expand_net(whole.system.net(), 1000, whole.budget));
  const reduction::Dependencies tables(whole.system.net(), whole.budget);
  const reduction::MailFacts none(tables, nullptr, 1, whole.budget);
  EXPECT_TRUE(none.is_empty() && !none.is_complete());
  const reduction::MailFacts all(tables, nullptr, 1000, whole.budget);
  EXPECT_TRUE(!all.is_empty() && all.is_complete());
}

/// How many tokens are left by the transaction of the first move that has the label `b`.
std::optional<std::size_t> tokens_after_b(std::string_view term) {
  test::Explored whole = explored(term);
  net::Net& net = whole.system.net();
  EXPECT_TRUE(reduction::expand_net(net, 1000, whole.budget));
  const net::Move* first = nullptr;
  net.for_each_move([&](const net::Move& move) {
    if (first == nullptr && move.label == net.labels.find("b")) first = &move;
  });
  const auto result = reduction::transaction_of(net, *first, [](const net::Move& move) { return move.label == kTau; });
  return result ? std::optional(result->tokens.size()) : std::nullopt;
}

// Which copy of the fork's places its tokens would lie in depends on the state.
TEST(Transactions, LeaveNoForkUnfinished) {
  EXPECT_EQ(tokens_after_b("b . (Box ! M || Box ! N) . c"), 3);
  EXPECT_EQ(tokens_after_b("b . (Box ! M || d) . c"), std::nullopt);
}

// Whether it is enabled depends on more than its thread.
TEST(Transactions, StartWithNoMoveThatHasAFlag) {
  test::Explored whole = explored("create(Late) . b");
  net::Net& net = whole.system.net();
  ASSERT_TRUE(reduction::expand_net(net, 1000, whole.budget));
  std::size_t flagged = 0;
  net.for_each_move([&](const net::Move& move) {
    if (move.flag == kNo<net::PlaceId>) return;
    ++flagged;
    EXPECT_FALSE(reduction::transaction_of(net, move, [](const net::Move&) { return false; }).has_value());
  });
  EXPECT_GT(flagged, 0);
}

/// Servers given by tables. Most entries repeat their neighbours, so that facts are common, and so are near misses.
class ServerGenerator {
 public:
  explicit ServerGenerator(std::uint32_t seed) : random_(seed) {}

  std::string model() {
    std::string text = "act a, b, c; message M0, M1, M2; var x: 0..1 = 0;\n";
    for (std::string& discipline : disciplines_) discipline = pick({"", "", "", "", "fifo ", "pairwise fifo "});
    std::string system = send() + " . " + pick({"a", "b", "tau"}) + " . " + send();
    for (unsigned server = 0; server < kServers; ++server) {
      text += fmt::format("{}mailbox B{};\nactor A{} = S{}0;\n", disciplines_[server], server, server, server);
      for (unsigned message = 0; message < 3; ++message)
        text += fmt::format("actor Post{0}M{1} = B{0} ! M{1};\n", server, message);
      const std::array usual{reaction(), reaction(), reaction()};
      for (unsigned state = 0; state < kStates; ++state)
        text += fmt::format("proc S{}{} = {};\n", server, state, choices(server, state, usual));
      system += " || " + start(server) + " || " + send();
    }
    return text + fmt::format("proc System = hide({{M0, M1{}}}, {}({}));\n", below(8) == 0 ? "" : ", M2",
                              pick({"", "a . "}), system);
  }

 private:
  static constexpr unsigned kServers = 2;
  static constexpr unsigned kStates = 3;

  struct Reaction {
    std::string effect;
    unsigned advance;
  };

  unsigned below(unsigned bound) { return static_cast<unsigned>(random_() % bound); }
  std::string pick(std::initializer_list<std::string> texts) {
    return texts.begin()[below(static_cast<unsigned>(texts.size()))];
  }
  std::string send() {
    const unsigned box = below(kServers);
    const bool needs_a_sender = disciplines_[box].starts_with("pairwise");
    return fmt::format(fmt::runtime(needs_a_sender ? "Post{}M{}" : "B{} ! M{}"), box, below(3));
  }

  Reaction reaction() {
    const std::string first = send();
    const std::string second = send();
    std::string effect = pick({"", "", "", "", first + " . ", first + " . ", "tau . ", "c . ",
                               "(" + first + " || " + second + ") . ", "(" + first + " || b) . "});
    if (below(30) == 0) effect = pick({"tau{x := 1 - x} . ", "[x == 0] . ", "new(" + first + ") . "});
    return {effect, below(3) == 0 ? 1U : 0U};
  }

  std::string choices(unsigned server, unsigned state, const std::array<Reaction, 3>& usual) {
    const auto then = [&](const Reaction& reaction) {
      const unsigned next = below(25) == 0 ? below(kStates) : state + reaction.advance;
      return reaction.effect + (next < kStates ? fmt::format("S{}{}", server, next) : pick({"delta", "eps"}));
    };
    std::string text = below(12) == 0 ? "eps" : "delta";
    for (unsigned message = 0; message < usual.size(); ++message) {
      for (unsigned copies = below(5) == 0 ? below(3) : 1; copies-- > 0;) {
        const unsigned box = below(40) == 0 ? below(kServers) : server;
        const Reaction chosen = below(4) != 0 ? usual[message] : below(2) == 0 ? Reaction{"", 0} : reaction();
        text += fmt::format(" + B{} ? M{} . {}", box, message, then(chosen));
      }
    }
    if (below(3) != 0) return text;
    const std::string action = pick({"a", "b", "tau"});
    return text + " + " + action + " . " + then({reaction().effect, below(4) == 0 ? 0U : 1U});
  }

  std::string start(unsigned server) {
    const std::string first = fmt::format("S{}0", server);
    const std::string create = fmt::format("create(A{})", server);
    return pick({first, first, first, first, first, "b . " + first, create, "a . " + create + " || " + create,
                 "c . (" + first + " || a)", "b . new(" + first + ") . a", "(" + first + " || a) . c",
                 first + " || " + first});
  }

  std::mt19937 random_;
  std::array<std::string, kServers> disciplines_;
};

TEST(MailFacts, ChangeNoGraphOfRandomServers) {
  const std::uint32_t models = std::max(60U, test::seed_count(600));
  std::uint32_t compared = 0;
  std::uint32_t with_facts = 0;
  for (std::uint32_t seed = 0; compared < models && !HasFailure(); ++seed) {
    const std::string text = ServerGenerator(seed).model();
    SCOPED_TRACE(fmt::format("seed {}\n{}", seed, text));
    test::Explored whole(text, {.terms = {"System"}}, {});
    if (!whole.space.grow({.states = 1000}, whole.budget)) continue;
    ++compared;
    const std::size_t without = test::expect_equivalent(
        whole, {.reduce = true, .reduce_as_with_causes = true, .confluence_test = ConfluenceTest::kStatic});
    with_facts += test::expect_equivalent_in_every_way(whole) < without ? 1 : 0;
  }
  EXPECT_GT(with_facts, models / 3);
}

TEST(MailFacts, ChangeNoGraphOfAProtocol) {
  for (const auto& [name, states] : {std::pair{"raft_election", 30U}, {"paxos", 1000U}, {"chang_roberts", 4U}}) {
    SCOPED_TRACE(name);
    const syntax::ParseOptions small{.definitions = {{name == std::string_view("paxos") ? "A" : "N", "3"}}};
    test::Explored whole(test::workload(std::string("protocols/") + name), small, {});
    static_cast<void>(whole.graph());
    EXPECT_LE(test::expect_equivalent_in_every_way(whole), states);
  }
}

}  // namespace
}  // namespace causeq
