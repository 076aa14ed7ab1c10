// A file cut into its declarations, before any of them is understood.
#pragma once

#include "cursor.hpp"

namespace causeq::syntax {

enum class Keyword : std::uint8_t {
  kConst,
  kType,
  kEvents,
  kAct,
  kMessage,
  kMailbox,
  kVar,
  kFun,
  kProc,
  kActor,
  kComm,
  kConflict,
  kOrder,
  kSemantics,
  kImport,
  kCheck
};

/// One thing declared: `act a, b;` holds two.
struct Declaration {
  Keyword keyword;
  Position position;  ///< of the keyword
  Cursor in;          ///< at the first token of it that has not been read
  Discipline discipline = Discipline::kBag;
  bool is_selective = false;
};

/// A missing `;` is reported and put right, so that it costs one error and no more.
[[nodiscard]] std::vector<Declaration> outline(std::span<const Token> tokens, Findings& errors);

}  // namespace causeq::syntax
