#include "causeq/syntax/model.hpp"

#include <algorithm>

#include "causeq/base/text.hpp"

namespace causeq::syntax {
namespace {

std::uint32_t line_at(const Source& source, std::uint32_t offset) {
  return static_cast<std::uint32_t>(std::ranges::upper_bound(source.line_starts, offset) - source.line_starts.begin());
}

}  // namespace

Diagnostic Model::diagnostic(Position position, std::string message) const {
  const Source& source = sources[position.source];
  const std::uint32_t number = line_at(source, position.offset);
  const std::uint32_t start = source.line_starts[number - 1];
  const std::string_view rest = std::string_view(source.text).substr(start);
  return {.file = source.name,
          .line = number,
          .column = count_characters(rest.substr(0, position.offset - start)) + 1,
          .message = std::move(message),
          .excerpt = std::string(rest.substr(0, rest.find_first_of("\r\n")))};
}

std::uint32_t Model::line(Position position) const {
  // A term from the command line has no line in the file.
  return index(position.source) == 0 ? line_at(sources[position.source], position.offset) : 0;
}

}  // namespace causeq::syntax
