// The texts of a model: its file, the files that it imports, and pieces of the command line.
#pragma once

#include <deque>
#include <map>

#include "causeq/syntax/parse.hpp"
#include "outline.hpp"

namespace causeq::syntax {

/// Keeps the tokens that its cursors point to.
class Sources {
 public:
  Sources(Model& model, const ParseOptions& options, Findings& errors)
      : model_(model), options_(options), errors_(errors) {}

  /// The declarations of a file, and then those of all that it imports, directly or not.
  std::vector<Declaration> read_file(Source file);
  Cursor read_piece(std::string name, std::string text);

 private:
  std::span<const Token> add(Source source);
  std::vector<Declaration> import(Cursor in);
  void drop_repeated_common_actions(std::vector<Declaration>& all) const;

  Model& model_;
  const ParseOptions& options_;
  Findings& errors_;
  std::deque<std::vector<Token>> tokens_;
  std::map<std::string, bool> files_;  ///< by canonical path: whether it is imported with free conditions
};

}  // namespace causeq::syntax
