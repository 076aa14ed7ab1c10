// Finds the encoding of an XML file, after appendix F of XML 1.0, and converts it with iconv.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/errors.hpp"

namespace causeq {

/// `<?xm` in EBCDIC.
inline constexpr std::string_view kEbcdicDeclaration = "\x4C\x6F\xA7\x94";

/// As `decode_text`, but heeds the encoding that the file declares. Adds to `notes` where it has to guess.
[[nodiscard]] std::string decode_xml(std::string bytes, const std::string& file, std::vector<Diagnostic>& notes);

}  // namespace causeq
