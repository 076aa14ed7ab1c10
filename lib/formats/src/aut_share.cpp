#include "aut_ledger.hpp"
#include "aut_slice.hpp"
#include "line_source.hpp"

namespace causeq {

struct AutPieceParser::Parts {
  AutSlice<std::uint64_t> slice;
  AutLedger ledger;
  std::uint64_t state_limit;
  Budget& budget;
  std::string text;
};

AutPieceParser::AutPieceParser(const AutHeader& header, const std::string& name, const AutOptions& options,
                               Budget& budget)
    : parts_(new Parts{{}, {header, name, options, budget}, header.state_limit, budget}) {}
AutPieceParser::~AutPieceParser() = default;

const AutPieceFacts& AutPieceParser::parse(std::string_view lines) {
  constexpr std::size_t kPadding = LineSource::kPadding;
  parts_->text.assign(kPadding, '\n').append(lines).append(kPadding, '\n');
  parts_->slice.parse(std::string_view(parts_->text).substr(kPadding, lines.size()), parts_->state_limit,
                      parts_->budget);
  return parts_->slice.facts();
}

void AutPieceParser::accept(const AutPieceFacts& facts, bool is_own) {
  const std::vector<LabelId> meanings = parts_->ledger.accept(facts);
  if (is_own) parts_->slice.resolve(meanings);
}

void AutPieceParser::for_each_transition(FunctionRef<void(std::uint64_t, LabelId, std::uint64_t)> visit) const {
  for (const auto& [source, label, target] : parts_->slice.transitions())
    visit(source, parts_->slice.meaning(label), target);
}

AutFile AutPieceParser::finish(std::vector<LabelId>& hiding) && { return std::move(parts_->ledger).finish(hiding); }

}  // namespace causeq
