// A file in another language, translated into a model, with the facts about its data that a verdict must take into
// account. docs/bpel.md explains it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace causeq::syntax {

/// Stands for a use of data that the model leaves out. It is a hidden action. Only a `kWrite` is a `proc` that does
/// nothing, so that it costs no event unless a proof about conditions turns it into one.
struct DataAction {
  enum class Kind : std::uint8_t {
    kTest,    ///< a condition is evaluated; the last argument is its outcome. The model allows both, real data only one
    kRound,   ///< a counted loop tests for another round. It gets only the rounds that its `kBounds` has fixed
    kBounds,  ///< a counted loop computes its number of rounds
    kWrite,   ///< a variable is written that a condition depends on
  };

  Kind kind = Kind::kTest;
  std::string meaning;      ///< equal in two translations only if the actions do the same to the same data
  std::string condition;    ///< as it is written
  std::uint32_t depth = 0;  ///< for such a loop: how many others are around it

  [[nodiscard]] bool is_decision() const { return kind == Kind::kTest || kind == Kind::kRound; }
};

/// What the name of an event leaves out.
struct EventIdentity {
  std::string link_type;       ///< of its partner link; empty if that is not declared
  bool is_link_local = false;  ///< whether a scope declares that, and not the process
  std::string fault_namespace;
};

struct Translation {
  /// The text from `offset` on stands for what the file has at `original`.
  struct Mark {
    std::size_t offset = 0;
    std::uint32_t original = 0;
  };

  std::string text;
  std::vector<Mark> marks;  ///< in order, from offset 0

  std::string process;  ///< the `proc` that is one instance
  /// An action that the text declares, unless the model or an earlier translation does.
  std::string common_action;
  std::map<std::string, EventIdentity> events;
  std::map<std::string, DataAction> data_actions;
  /// The declaration of each variable that the meanings of those name.
  std::map<std::string, std::string> variables;
};

}  // namespace causeq::syntax
