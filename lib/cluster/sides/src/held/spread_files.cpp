#include "spread_files.hpp"

#include "../orders/members.hpp"
#include "causeq/cluster/arrange.hpp"
#include "causeq/graph/buckets.hpp"

namespace causeq::cluster {
namespace {

/// State numbers are dealt to the ranks in runs of this length. Neighbours in a graph tend to be near each other in its
/// file.
constexpr std::uint64_t kNumbersPerTurn = 1024;

Address address_of(std::uint64_t number, Rank ranks) {
  const std::uint64_t turn = number / kNumbersPerTurn;
  return {static_cast<Rank>(turn % ranks),
          checked_id<StateId>(turn / ranks * kNumbersPerTurn + number % kNumbersPerTurn)};
}

/// Numbers the states of each rank without gaps, so that `(0, a, 4000000000)` costs two of them. Returns how many this
/// rank has.
std::size_t close_gaps(Team& team, EdgeList& list, Address& initial) {
  Interner<StateId, StateId> used;
  const auto renumbered = [&](StateId state) { return used.intern({&state, 1}); };
  const Addressing addressing(team);
  const auto ask = [&](const std::vector<Address>& states) {
    return team.ask(states, std::mem_fn(&Address::rank), [&](const Mail<Address>& asked) {
      return answers(asked, [&](Address address) { return renumbered(address.state); });
    });
  };
  initial.state = ask({initial}).front();
  const std::uint64_t most_edges = team.tally({list.edges.size()}).max();
  for (std::size_t first = 0; first < most_edges; first += 4 * kGrain) {
    std::vector<Address> targets;
    for (std::size_t i = first; i < std::min(first + 4 * kGrain, list.edges.size()); ++i) {
      list.sources[i] = renumbered(list.sources[i]);
      targets.push_back(addressing.target(list.edges[i]));
    }
    const std::vector<StateId> numbers = ask(targets);
    for (std::size_t i = 0; i < numbers.size(); ++i) list.edges[first + i].target = numbers[i];
  }
  return used.size();
}

/// The next piece for this rank, which may be empty. Nothing once the text has ended.
std::optional<std::vector<char>> deal_pieces(Team& team, const AutText* text) {
  Mail<char> out = team.mail<char>();
  for (Rank to = 0; text != nullptr && to < team.size() && (to == 0 || !out[to - 1].empty()); ++to)
    append(out[to], text->next_piece());
  Mail<char> in;
  if (team.exchange(out, in, {out.front().size()}).sum() == 0) return std::nullopt;
  return std::move(in[kRootRank]);
}

void exchange_facts(Team& team, AutPieceParser& parser, const AutPieceFacts& mine) {
  Packer pack;
  pack(mine);
  const Mail<std::byte> all = team.all_gather(std::move(pack.parcel));
  for (Rank from = 0; from < team.size(); ++from)
    parser.accept(Unpacker(all[from]).next<AutPieceFacts>(), from == team.rank());
}

}  // namespace

Slice read_slices(Team& team, const AutHeader& header, const AutText* text, const std::string& name,
                  const AutOptions& options, AutFile& file) {
  AutPieceParser parser(header, name, options, team.budget());
  Assembly assembly(team);
  std::uint64_t greatest = header.initial;
  std::uint64_t edges = 0;
  while (const std::optional<std::vector<char>> piece = deal_pieces(team, text)) {
    exchange_facts(team, parser, parser.parse({piece->data(), piece->size()}));
    parser.for_each_transition([&](std::uint64_t source, LabelId label, std::uint64_t target) {
      greatest = std::max({greatest, source, target});
      assembly.add(address_of(source, team.size()), label, address_of(target, team.size()));
    });
    assembly.deliver(false);
    const Tally tally = team.tally({greatest, assembly.arrived().edges.size()});
    greatest = tally.max(0);
    edges = tally.sum(1);
    team.budget().report({"reading", greatest + 1, edges});
  }
  std::vector<LabelId> hiding;
  file = std::move(parser).finish(hiding);
  const Addressing addressing(team);
  EdgeList& list = assembly.arrived();
  for_each_index(hiding.empty() ? 0 : list.edges.size(), team.budget(), [&](std::size_t i) {
    list.edges[i] = addressing.edge(hiding[index(addressing.label(list.edges[i]))], addressing.target(list.edges[i]));
  });
  team.count_transitions(list.edges.size());

  Address initial = address_of(header.initial, team.size());
  const Address last = address_of(greatest, team.size());
  const std::size_t turn = index(last.state) / kNumbersPerTurn * kNumbersPerTurn;
  std::size_t own = team.rank() == last.rank ? index(last.state) + std::size_t{1}
                                             : turn + (team.rank() < last.rank ? kNumbersPerTurn : 0);
  if (greatest > 2 * edges) own = close_gaps(team, list, initial);
  Slice slice = reachable_part(team, std::move(assembly).finish(own, initial));
  team.budget().admit_states(slice.state_count());
  return slice;
}

void write_slices(Team& team, const Slice& slice, const Labels& labels, GraphSyntax syntax, const TextSink* sink) {
  const auto is_used = [&](LabelId label) {
    return team.tally({std::ranges::count(slice.graph().edges, label, &Edge::label) != 0 ? 1U : 0U}).sum() != 0;
  };
  const GraphLines lines(syntax, labels, is_used, team.budget());
  const Buffer<std::uint64_t> numbers = Numbering(team, slice).numbers(team, slice);
  const auto emit = [&](std::string_view text) {
    if (sink != nullptr) (*sink)(text);
  };
  team.count_transitions(slice.graph().edge_count());
  emit(lines.head(slice.state_count(), slice.edge_count()));
  Mail<char> out = team.mail<char>();
  Mail<char> in;
  std::vector<char> line(lines.longest());
  std::uint64_t written = 0;
  std::size_t state = 0;
  for (bool goes_on = true; goes_on;) {
    for (const std::size_t end = std::min(state + Numbering::kRun, slice.own_count()); state < end; ++state) {
      std::array<char, GraphLines::kMostDigits> digits{};
      const std::string_view source(digits.data(), GraphLines::put_number(digits.data(), numbers[state]));
      std::vector<char>& text = out[kRootRank];
      for (const Edge edge : slice.row(id_at<StateId>(state))) {
        text.insert(text.end(), line.data(),
                    lines.put_line(line.data(), source, edge.label, numbers[index(edge.target)]));
        ++written;
      }
    }
    const Tally tally = team.exchange(out, in, {slice.own_count() - state, written});
    goes_on = tally.sum() != 0;
    for (const std::vector<char>& text : in) emit({text.data(), text.size()});
    team.budget().report({"writing", slice.state_count(), tally.sum(1)});
  }
  emit(lines.tail());
}

}  // namespace causeq::cluster
