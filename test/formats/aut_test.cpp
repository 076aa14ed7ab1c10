#include "causeq/formats/aut.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>
#include <zlib.h>

#include "causeq/base/digest.hpp"
#include "causeq/base/parallel.hpp"
#include "causeq/formats/graph_lines.hpp"
#include "causeq/formats/stored.hpp"

namespace causeq::test {
namespace {

using namespace std::string_literals;

std::string replaced(std::string_view text, char old, std::string_view with) {
  std::string result;
  for (const char character : text) result += character == old ? with : std::string_view(&character, 1);
  return result;
}

/// `latin1` with each character in `width` bytes.
std::string widened(std::string_view latin1, std::size_t width, bool big_endian) {
  std::string bytes(latin1.size() * width, '\0');
  for (std::size_t i = 0; i < latin1.size(); ++i) bytes[i * width + (big_endian ? width - 1 : 0)] = latin1[i];
  return bytes;
}

std::string gzipped(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = static_cast<uInt>(bytes.size());
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

class Aut : public testing::Test {
 protected:
  AutFile read(std::string_view bytes, const AutOptions& options = {}) {
    return parse_aut(bytes, "x.aut", options, budget);
  }

  std::string written(const LabelledGraph& system, GraphSyntax syntax = GraphSyntax::kAut) {
    std::string text;
    const auto append = [&](std::string_view piece) { text += piece; };
    write_graph(syntax, view_of(system), append, budget);
    return text;
  }

  std::string cleaned(std::string_view bytes, const AutOptions& options = {}) {
    return written(read(bytes, options).system);
  }

  /// What a label becomes. It is there twice, since the second time takes the reader's fast path.
  std::string label(std::string_view text, const AutOptions& options = {}) {
    const LabelledGraph system = read(fmt::format("des (0,2,3)\n(0,{0},1)\n(1,{0},2)\n", text), options).system;
    EXPECT_EQ(system.graph.edges[0].label, system.graph.edges[1].label);
    return std::string(system.labels.text(system.graph.edges[0].label));
  }

  /// As `line:column: message`.
  std::string error(std::string_view bytes) {
    try {
      return "accepted as " + cleaned(bytes);
    } catch (const InputError& error) {
      const Diagnostic& first = error.diagnostics().front();
      EXPECT_EQ(first.file, "x.aut");
      return fmt::format("{}:{}: {}", first.line, first.column, first.message);
    }
  }

  /// A ring with chords, some megabytes long, whose labels have all lengths and are alike at both ends.
  static std::string long_file(std::uint32_t states) {
    std::string text = fmt::format("des (0,{},{})\n", 2 * states, states);
    for (std::uint32_t i = 0; i < states; ++i) {
      const std::string pad(i % 12, 'x');
      text += fmt::format("({0},\"tau\",{1})\n({0},\"{3}{4}{3}\",{2})\n", i, (i + 1) % states, i / 3, pad, i % 1009);
    }
    return text;
  }

  Budget budget;
};

TEST_F(Aut, LabelsMeanWhatTheyShould) {
  for (const std::string text :
       {"OUT !PAIR (1, 2) !OK", "SEND !\"a\" !\"b\"", "f(a|b)", "a || b", "b|a(", "back\\", "i", "“a”"}) {
    EXPECT_EQ(label('"' + text + '"'), text);
  }
  EXPECT_EQ(label(" i "), "tau");
  EXPECT_EQ(label("tau"), "tau");
  EXPECT_EQ(label("f(1, 2)"), "f(1, 2)");
  EXPECT_EQ(label("\"c(x|y) | a|b\""), "a|b|c(x|y)");
  EXPECT_EQ(label("\"b|a(1)\"", {.hide = {"a"}}), "b");
  EXPECT_EQ(label("\"a|a\"", {.hide = {"a"}}), "tau");
}

TEST_F(Aut, ABarInQuotesIsTextButAPrimeIsNoQuote) {
  for (const std::string text :
       {"z !'|' !1", R"(z !"b|a")", R"(z"b|a")", R"(z !'\'|' a)", R"(z !"it's|a")", "z !'b|a"}) {
    EXPECT_EQ(label('"' + text + '"'), text);
  }
  EXPECT_EQ(label("\"b'|a'\""), "a'|b'");
  EXPECT_EQ(label("\"b''|a''(1)\""), "a''(1)|b''");
  EXPECT_EQ(label("\"z !'(' | a !'|'\""), "a !'|'|z !'('");
}

TEST_F(Aut, AnyTextCanBeMadeOneAction) {
  constexpr std::string_view kAlphabet = "a|'\"(\\";
  std::vector<std::string> texts{""};
  for (std::size_t i = 0; texts[i].size() < 4; ++i) {
    for (const char character : kAlphabet) texts.push_back(texts[i] + character);
  }
  for (const std::string& text : texts) {
    const std::string action = as_one_action("z|" + text);
    const LabelledGraph system = read("des (0,1,2)\n(0,\"" + action + "\",1)\n").system;
    ASSERT_FALSE(system.labels.is_step(system.graph.edges[0].label)) << action;
    ASSERT_EQ(system.labels.text(system.graph.edges[0].label), action);
  }
  EXPECT_EQ(as_one_action("yes|no"), "'yes|no'");
  EXPECT_EQ(as_one_action("f(a|b)"), "f(a|b)");
}

TEST_F(Aut, WritesTheSilentLabelEitherWayButNothingAmbiguous) {
  EXPECT_EQ(written(read("des (0,1,2)\n(0,tau,1)\n").system, GraphSyntax::kAutWithI), "des (0,1,2)\n(0,i,1)\n");
  LabelledGraph system = read("des (0,1,2)\n(0,\"i\",1)\n").system;
  EXPECT_THROW(written(system, GraphSyntax::kAutWithI), InputError);
  system.graph.edges[0].label = system.labels.step(std::array{system.labels.action("f("), system.labels.action("g")});
  EXPECT_THROW(written(system), InputError);
}

TEST_F(Aut, NotesAGuessAtTheEncodingAndWhatFollowsGzipData) {
  const auto notes = [&](const std::string& bytes) {
    std::string text;
    for (const Diagnostic& note : read(bytes).notes) text += fmt::format("{}: {}", note.line, note.message);
    return text;
  };
  const std::string text = "des (0,2,2)\n(0,é,1)\n(1,b,0)\n";
  EXPECT_EQ(notes(replaced(text, 'b', "\xE9")),
            "3: this line is not UTF-8, so the encoding was guessed to be Windows-1252");
  EXPECT_EQ(notes(gzipped(text) + std::string(300'000, '\0')), "");
  EXPECT_EQ(notes(gzipped(text) + "\0\0\n"s), "0: what follows the gzip data is ignored");
  EXPECT_EQ(notes(gzipped(text) + "\x1F junk"), "0: what follows the gzip data is ignored");
}

TEST_F(Aut, NotesAQuotedIAndNamesThatHideNothing) {
  const std::string text = "des (0,2,2)\n(0,i,1)\n(1,\"i\",0)\n";
  const AutFile file = read(text, {.hide = {"j"}});
  ASSERT_EQ(file.notes.size(), 1);
  EXPECT_EQ(file.notes[0].line, 3);
  EXPECT_NE(file.notes[0].message.find("--hide i"), std::string::npos);
  EXPECT_EQ(file.unmatched, std::vector{"j"s});
  EXPECT_TRUE(read(text, {.hide = {"i"}}).notes.empty());
}

TEST_F(Aut, DropsDuplicatesAndWhatIsUnreachable) {
  EXPECT_EQ(cleaned("des (2,4,5)\n(0,a,2)\n(2,b,4)\n(4,a,2)\n(2,\"b\",4)\n"),
            "des (0,2,2)\n(0,\"b\",1)\n(1,\"a\",0)\n");
  EXPECT_EQ(cleaned("des (0,3,4)\n(0,a,1)\n(2,a,3)\n(3,a,2)\n"), "des (0,1,2)\n(0,\"a\",1)\n");
  EXPECT_EQ(cleaned("des (0,0,1)"), "des (0,0,1)\n");
}

TEST_F(Aut, AllocatesForWhatIsThereAndNotForTheHeader) {
  EXPECT_EQ(cleaned("des (0,3,100000000000)\n(0,a,4294967294)\n(4294967294,a,999999999)\n(999999999,a,12345678)\n"),
            "des (0,3,4)\n(0,\"a\",1)\n(1,\"a\",2)\n(2,\"a\",3)\n");
  EXPECT_EQ(cleaned("des (0,100000000000,1)\n(0,a,7)\n", {.ignore_header = true}), "des (0,1,2)\n(0,\"a\",1)\n");
}

TEST_F(Aut, NumbersOfEveryLengthAreReadAlikeFromBothEnds) {
  std::string text = "des (0,10,10000000000)\n";
  std::string number = "0";
  for (const char digit : "1987654320"s) {
    const std::string next = (number == "0" ? "" : number) + digit;
    text += fmt::format("({},a,{})\n", std::exchange(number, next), next);
  }
  EXPECT_EQ(read(text).system.graph.state_count(), 11);
}

TEST_F(Aut, ReadsFilesAsPeopleSaveThem) {
  const std::string latin1 = "des (0, 2, 2)\n(0, \"caf\xE9(1, 2)\", 1)\n(1, \"caf\xE9(1, 2)\", 0)\n";
  const std::string utf8 = replaced(latin1, '\xE9', "é");
  for (const std::string& bytes :
       {latin1, utf8, "\xEF\xBB\xBF" + utf8, utf8.substr(0, utf8.size() - 1), replaced(utf8, '\n', "\r\n"),
        replaced(utf8, '\n', "\r"), "\n" + replaced(utf8, '\n', " \t\n\n\t"), replaced(utf8, ' ', "\u00A0"),
        replaced(latin1, ' ', "\xA0"), replaced(utf8, '"', "”"), replaced(latin1, '"', "\x93"),
        "\xFF\xFE" + widened(latin1, 2, false), "\xFE\xFF" + widened(latin1, 2, true), widened(latin1, 2, false),
        "\xFF\xFE\0\0"s + widened(latin1, 4, false), gzipped(utf8), gzipped(widened(latin1, 2, true)),
        gzipped(utf8.substr(0, 20)) + gzipped(utf8.substr(20))}) {
    EXPECT_EQ(cleaned(bytes), "des (0,2,2)\n(0,\"café(1, 2)\",1)\n(1,\"café(1, 2)\",0)\n") << bytes;
  }
}

TEST_F(Aut, ASurrogatePairOrCrlfMaySpanTwoPiecesOfALongFile) {
  constexpr std::size_t kUnitsInAPiece = 128 << 10;
  const std::string rest = widened("\r\n(0,", 2, false) + "\x35\xD8\x4E\xDC" + widened(",0)\r\n", 2, false);
  for (std::size_t before_end = 1; before_end <= 6; ++before_end) {
    std::string header = "des (0,1,1)";
    header.resize(kUnitsInAPiece - before_end, ' ');
    const std::string bytes = "\xFF\xFE" + widened(header, 2, false) + rest;
    EXPECT_EQ(cleaned(bytes), "des (0,1,1)\n(0,\"𝑎\",0)\n");
    EXPECT_EQ(error(bytes + widened("oops", 2, false)).substr(0, 4), "3:1:");
    EXPECT_EQ(error(bytes + "x"), "0:0: the file looks like UTF-16 but is damaged or cut short");
  }
}

TEST_F(Aut, SaysWhatIsWrongAndWhere) {
  const std::string good = "des (0,2,2)\n(0,a,1)\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "0:0: the file is empty"},
      {"<pnml>", "1:1: expected `des`"},
      {"des (0 1/2 1,0,2)", "1:6: this is a probabilistic"},
      {"des (2,0,2)", "1:6: state 2 is out of range"},
      {"des (0,99999999999999999999,1)", "1:8: the number of transitions does not fit"},
      {"des (0,1,9999999999)\n(0,a,4294967296)", "2:6: state numbers above 4294967294"},
      {good, "1:0: the header declares 2 transitions, but the file has 1"},
      {good + "(1,a,0 1/2 1)", "3:6: this is a probabilistic"},
      {good + "(1,a,2)", "3:6: state 2 is out of range"},
      {good + "(-1,a,0)", "3:2: expected the number of the source"},
      {good + "(1,\"é\",0", "3:9: expected `)`"},
      {good + "(1,\"a,0)", "3:4: expected a closing quote"},
      {good + "(1,0)", "3:4: expected a label"},
      {good + "(1,,0)", "3:4: the label is empty"},
      {good + "(1,a,0) x", "3:9: expected the end of the line"},
      {good + "\0\0"s, "3:0: the file holds zero bytes"},
      {gzipped(good).substr(0, 25), "0:0: the gzip data is damaged or cut short"},
      {good + std::string(17 << 20, 'x'), "0:0: a line is longer than the limit"}};
  for (const auto& [bytes, expected] : cases) EXPECT_EQ(error(bytes).substr(0, expected.size()), expected);
}

TEST_F(Aut, LongFilesSurviveOnAnyNumberOfThreads) {
  constexpr std::uint32_t kStates = 60'000;
  const std::string text = long_file(kStates);
  const std::string windows = "\xFF\xFE" + widened(replaced(text, '\n', "\r\n") + "oops", 2, false);
  const std::string first_error = fmt::format("{}:1: expected `(`", 2 * kStates + 2);
  for (const unsigned threads : {1U, 16U}) {
    with_threads(threads, [&] {
      EXPECT_TRUE(cleaned(text) == text);
      EXPECT_TRUE(cleaned(gzipped(text)) == text);
      EXPECT_EQ(error(text + text).substr(0, first_error.size()), first_error);
      EXPECT_EQ(error(windows).substr(0, first_error.size()), first_error);
    });
  }
}

TEST_F(Aut, ReadsAPipeAndHashesItsBytes) {
  const std::string bytes = gzipped("des (0,1,2)\n(0,a,1)\n");
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const std::string path = fmt::format("/dev/fd/{}", ends[0]);
  Budget impatient({.timeout = 0.01});
  EXPECT_THROW((void)read_stored(path, {}, impatient), LimitReached);
  ASSERT_EQ(write(ends[1], bytes.data(), bytes.size()), bytes.size());
  close(ends[1]);
  const StoredFile file = read_stored(path, {.hash = true}, budget);
  close(ends[0]);
  EXPECT_EQ(std::get<AutFile>(file.content).system.graph.edge_count(), 1);
  EXPECT_EQ(file.hash, Digest().add(bytes).value());
  EXPECT_THROW((void)read_stored("/", {}, budget), InputError);
}

TEST_F(Aut, DotKeepsLabelsAsText) {
  const LabelledGraph system = read("des (0,2,2)\n(0,\"a\"]; x [\\N &lt;\",1)\n(1,i,1)\n").system;
  std::string text;
  const auto append = [&](std::string_view piece) { text += piece; };
  write_graph(GraphSyntax::kDot, {system.graph, system.labels}, append, budget);
  EXPECT_EQ(text,
            "digraph {\n  node [shape=circle];\n  start [shape=point];\n  start -> 0;\n"
            "  0 -> 1 [label=\"a\\\"]; x [\\\\N &amp;lt;\"];\n  1 -> 1 [label=\"tau\", style=dashed];\n}\n");
}

}  // namespace
}  // namespace causeq::test
