// The texts of a model: its file, the files that it imports, and pieces of the command line.
#pragma once

#include <deque>
#include <set>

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

  Model& model_;
  const ParseOptions& options_;
  Findings& errors_;
  std::deque<std::vector<Token>> tokens_;
  std::set<std::string> files_;  ///< their canonical paths
};

}  // namespace causeq::syntax
