#include "sources.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "causeq/base/containers.hpp"
#include "causeq/base/text.hpp"
#include "causeq/syntax/limits.hpp"

namespace causeq::syntax {

namespace fs = std::filesystem;

std::span<const Token> Sources::add(Source source) {
  std::size_t bytes = source.text.size();
  for (const Source& earlier : model_.sources) bytes += earlier.text.size();
  if (bytes > kMaxTextBytes) {
    throw InputError(
        Diagnostic{.file = source.name, .message = fmt::format("a model can be at most {} MiB", kMaxTextBytes >> 20)});
  }
  source.text = to_utf8(std::move(source.text));
  source.line_starts = {0};
  for (std::uint32_t i = 0; i < source.text.size(); ++i) {
    const bool ends_line = source.text[i] == '\n' || (source.text[i] == '\r' && source.text[i + 1] != '\n');
    if (!ends_line) continue;
    errors_.pace();
    source.line_starts.push_back(i + 1);
  }
  return tokens_.emplace_back(tokenize(model_, model_.sources.add(std::move(source)), errors_));
}

Cursor Sources::read_piece(std::string name, std::string text) {
  return {add({.name = std::move(name), .text = std::move(text), .is_file = false}), errors_};
}

std::vector<Declaration> Sources::read_file(Source file) {
  std::error_code ignored;
  if (options_.read_import) files_.emplace(fs::canonical(file.name, ignored), false);
  std::vector<Declaration> all = outline(add(std::move(file)), errors_);
  bool is_whole = true;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (all[i].keyword != Keyword::kImport) continue;
    try {
      append(all, import(all[i].in));
    } catch (const Abandoned&) {
      is_whole = false;
    }
  }
  // Stop here, since each use of a name from the missing file would give another error.
  if (!is_whole) errors_.raise();
  drop_repeated_common_actions(all);
  return all;
}

void Sources::drop_repeated_common_actions(std::vector<Declaration>& all) const {
  const auto is_common = [&](const Declaration& declaration) {
    const std::optional<Translation>& translation = model_.sources[declaration.position.source].translation;
    return translation && declaration.keyword == Keyword::kAct && declaration.in.at(translation->common_action);
  };
  if (std::ranges::none_of(all, is_common)) return;
  std::set<std::string_view> declared;
  for (const Declaration& declaration : all) {
    errors_.pace();
    if (declaration.keyword <= Keyword::kActor && !is_common(declaration)) declared.insert(declaration.in.peek().text);
  }
  std::erase_if(all, [&](const Declaration& declaration) {
    return is_common(declaration) && !declared.insert(declaration.in.peek().text).second;
  });
}

std::vector<Declaration> Sources::import(Cursor in) {
  if (!in.at(TokenKind::kString))
    in.expected("the name of a file in double quotes", {"write `import \"common.aptc\";`"});
  const Token& name = in.take();
  const bool free_conditions = in.accept("with");
  if (const Position position = in.position();
      free_conditions && in.hyphenated_name("an option") != "free-conditions") {
    in.abandon(position, "the only option of an `import` is `with free-conditions`");
  }
  in.expect_end();
  if (!options_.read_import) in.abandon(name.position, "this model is not read from a file, so it cannot import one");
  const fs::path beside = fs::path(model_.sources[name.position.source].name).parent_path();
  const std::string path = name.text == "-" && beside.empty() ? "./-" : (beside / name.text).string();
  std::error_code error;
  const fs::path canonical = fs::canonical(path, error);
  if (error || name.text.find('\0') != std::string_view::npos || !fs::is_regular_file(canonical, error)) {
    in.abandon(name.position,
               fmt::format("cannot import `{}`: {}", path, error ? error.message() : "it is not a file"));
  }
  if (const auto [earlier, is_new] = files_.emplace(canonical, free_conditions); !is_new) {
    if (earlier->second == free_conditions) return {};
    in.abandon(name.position, fmt::format("`{}` is imported both with and without `free-conditions`", path));
  }
  if (files_.size() > kMaxImports + 1)
    in.abandon(name.position, fmt::format("a model can import at most {} files", kMaxImports));
  Source source = options_.read_import(path, free_conditions);
  if (free_conditions && !source.translation) {
    in.abandon(name.position, "`with free-conditions` is for the import of a `.bpel` file");
  }
  return outline(add(std::move(source)), errors_);
}

}  // namespace causeq::syntax
