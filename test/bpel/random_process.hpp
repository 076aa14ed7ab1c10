// Random WS-BPEL processes, as trees for the interpreter and as XML for the reader.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace causeq::test {

/// A condition on data: none if it may come out either way.
using Test = std::optional<bool>;

/// The values of the variables `x` and `y`, which are 0 or 1.
using Store = std::array<int, 2>;

/// An expression of XPath, and its value.
struct Datum {
  const char* text = "$x.size &gt; 1";
  int (*value)(Store) = nullptr;  ///< none in a process without data
};

struct Join {
  std::string op;  ///< `$`, `not`, `and`, `or`, `=` or `!=`
  int link = 0;
  std::vector<Join> operands;
};

/// An activity, or a branch: `then`, `elseif`, `else`, `onMessage` or `onAlarm`.
struct Node {
  std::string tag;
  int parent = -1;
  std::vector<int> children;
  std::string operation;
  bool has_response = false;
  Test condition;
  int rounds = 0;
  bool parallel = false;
  std::optional<bool> suppresses;
  std::vector<int> declared;
  std::vector<int> incoming;
  std::map<int, Test> outgoing;
  std::optional<Join> join;

  // Only in a process with data.
  Datum datum;  ///< its condition if that is no constant, the value that it assigns, or the last value of its counter
  std::map<int, Datum> transitions;
  int variable = -1;  ///< that it writes

  [[nodiscard]] bool is_loop() const { return tag == "while" || tag == "repeatUntil" || tag == "forEach"; }
};

/// Node 0 is the `process`, and the nodes are in the order of the document.
struct RandomProcess {
  explicit RandomProcess(std::uint32_t seed, bool many_conditions = false);

  /// Gives it conditions on two variables, and writes of those.
  void add_data(std::uint32_t seed);
  /// Changes one thing about its data or its messages, or makes a condition constant.
  void mutate(std::uint32_t seed);

  /// If `rearranged`, each flow is backwards, and so is each `if` with an `else` and no `elseif`.
  [[nodiscard]] std::string xml(bool rearranged = false) const;

  /// Whether `inner` is `outer` or lies inside it.
  [[nodiscard]] bool holds(int outer, int inner) const;
  /// Whether some `sequence` has `first` in an earlier child than `second`.
  [[nodiscard]] bool is_sequenced(int first, int second) const;
  [[nodiscard]] int loop_around(int node) const;

  std::vector<Node> nodes;
  std::vector<std::pair<int, int>> links;  ///< source and target
  bool is_cyclic = false;                  ///< whether a link leads to an activity that its source must wait for
};

}  // namespace causeq::test
