// A graph or a net from a file or a pipe, which is read once.
#pragma once

#include <variant>

#include "causeq/formats/aut_pieces.hpp"
#include "causeq/formats/pnml.hpp"

namespace causeq {

struct StoredOptions {
  AutOptions aut;
  PnmlOptions pnml;
  bool expects_net = false;  ///< read it as PNML however it starts
  bool hash = false;         ///< fill in `StoredFile::hash`
  AutBodyReader read_aut_body;
  std::function<void(std::string_view)> on_net;  ///< is shown what `parse_pnml` gets
};

struct StoredFile {
  std::variant<AutFile, PnmlFile> content;
  std::uint64_t hash = 0;  ///< the `Digest` of the bytes, before any decompression
};

/// Whether `head`, the start of a file in any encoding, is that of XML.
[[nodiscard]] bool starts_as_xml(std::string_view head);

/// Reads the file at `path`, or standard input if that is `-`, whether gzipped or not. It is PNML if it starts as XML
/// does, and `.aut` otherwise. Throws InputError.
[[nodiscard]] StoredFile read_stored(const std::string& path, const StoredOptions& options, Budget& budget);

}  // namespace causeq
