#include "causeq/run/operand.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "causeq/formats/stored.hpp"
#include "causeq/report/explanation.hpp"

namespace causeq {
namespace {

namespace fs = std::filesystem;

bool is_file(const std::string& path) {
  std::error_code ignored;
  return path == "-" || (fs::exists(path, ignored) && !fs::is_directory(path, ignored));
}

bool is_xml_file(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || !fs::is_regular_file(path, ignored)) return false;
  std::string head(256, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  return starts_as_xml(head) && !head.starts_with("\x1f\x8b");
}

/// The colon after the likeliest path: a model that exists, else any file that exists, else a model that does not.
std::size_t end_of_path(const std::string& text) {
  constexpr std::size_t kLongestPath = 4096;
  std::size_t best = std::string::npos;
  int best_score = 0;
  for (std::size_t colon = text.find(':'); colon < kLongestPath; colon = text.find(':', colon + 1)) {
    const std::string path = text.substr(0, colon);
    const int score = (is_file(path) ? 2 : 0) + (has_terms(kind_by_name(path).value_or(FileKind::kAut)) ? 1 : 0);
    if (score <= best_score) continue;
    best = colon;
    best_score = score;
  }
  return best;
}

}  // namespace

std::optional<FileKind> kind_by_name(std::string_view path) {
  std::string lower(path);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  if (lower.ends_with(".aptc")) return FileKind::kModel;
  if (lower.ends_with(".aut") || lower.ends_with(".aut.gz")) return FileKind::kAut;
  if (lower.ends_with(".pnml") || lower.ends_with(".pnml.gz")) return FileKind::kPnml;
  if (lower.ends_with(".bpel")) return FileKind::kBpel;
  return std::nullopt;
}

OperandName parse_operand(const std::string& text) {
  const std::size_t colon = is_file(text) ? std::string::npos : end_of_path(text);
  if (colon == std::string::npos) {
    const std::optional<FileKind> kind = kind_by_name(text);
    return {kind ? *kind : is_xml_file(text) ? FileKind::kPnml : FileKind::kAut, text};
  }
  std::string path = text.substr(0, colon);
  const FileKind kind = kind_by_name(path).value_or(FileKind::kModel);
  if (!has_terms(kind)) {
    throw InputError(Diagnostic{.file = path, .message = "only a model takes a `:TERM`; name this file alone"});
  }
  return {kind, std::move(path), text.substr(colon + 1)};
}

Side& Operand::side(Budget& budget) {
  if (!made_) made_ = std::make_unique<Made>(make_(budget), make_side_);
  return *made_->side;
}

void Operand::examine(Budget& budget, FunctionRef<void(Side&)> work) {
  Side& examined = side(budget);
  try {
    work(examined);
  } catch (const LimitReached& limit) {
    const std::optional<Growth> growth = limit.limit() == Limit::kInterrupt ? std::nullopt : examined.growth();
    if (!growth) throw;
    throw LimitReached(limit.limit(), limit.what() + ("; " + explanation(*growth)));
  }
}

void Operand::release() {
  if (subject_.semantics) made_.reset();
  if (made_) made_->side->forget();
}

}  // namespace causeq
