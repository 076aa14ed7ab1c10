#include "causeq/formats/stored.hpp"

#include <algorithm>

#include "aut_reader.hpp"
#include "causeq/base/containers.hpp"
#include "xml.hpp"

namespace causeq {

// Goes by the first ASCII character that is not blank, which passes over a byte-order mark in any encoding.
bool starts_as_xml(std::string_view head) {
  const auto* const first = std::ranges::find_if(head, [](unsigned char c) { return c > ' ' && c < 0x7F; });
  return (first != head.end() && *first == '<') || head.starts_with(kEbcdicDeclaration);
}

StoredFile read_stored(const std::string& path, const StoredOptions& options, Budget& budget) {
  constexpr std::size_t kHead = 4096;
  constexpr std::size_t kMaxPnmlBytes = std::size_t{512} << 20;
  Digest digest;
  std::vector<Diagnostic> notes;
  std::unique_ptr<ByteSource> source = open_file(path, budget);
  if (options.hash) source = digesting(std::move(source), digest);
  source = unpacked(std::move(source), path, notes);

  StoredFile file;
  if (options.expects_net || starts_as_xml(peek(source, kHead))) {
    std::string bytes = read_all(*source, kMaxPnmlBytes, path, budget);
    if (options.on_net) options.on_net(bytes);
    file.content = parse_pnml(std::move(bytes), path, options.pnml, budget);
  } else {
    file.content = read_aut(std::move(source), path, options.aut, options.read_aut_body, budget);
  }
  std::visit([&](auto& content) { append(content.notes, notes); }, file.content);
  if (options.hash) file.hash = digest.value();
  return file;
}

}  // namespace causeq
