#include "causeq/base/text.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "causeq/base/errors.hpp"
#include "causeq/base/spelling.hpp"

namespace causeq {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Text, ReadsEveryCommonEncodingAlike) {
  for (const std::string& bytes :
       {"a é€\nb"s, "\xEF\xBB\xBF"s + "a é€\r\nb", "a \xE9\x80\rb"s, "\xFF\xFE"s + "a\0 \0\xE9\0\xAC\x20\n\0b\0"s,
        "a\0 \0\xE9\0\xAC\x20\n\0b\0"s, "\xFE\xFF\0a\0 \0\xE9\x20\xAC\0\r\0\n\0b"s}) {
    EXPECT_EQ(decode_text(bytes, "f"), "a é€\nb");
  }
  EXPECT_EQ(decode_text("\xFF\xFE\x35\xD8\x4E\xDC", "f"), "𝑎");
  EXPECT_EQ(decode_text("\xFF\xFE\0\0\x4E\xD4\x01\0"s, "f"), "𝑎");
  for (const char* empty : {"", "\xEF\xBB\xBF", "\xFF\xFE"}) EXPECT_EQ(decode_text(empty, "f"), "");
  EXPECT_EQ(decode_text("é \xE9 \x81\x8D", "f"), "é é \u0081\u008D");
}

TEST(Text, NamesWhatIsNotText) {
  const auto refusal = [](const std::string& bytes) { return [bytes] { return decode_text(bytes, "f"); }; };
  EXPECT_THAT(refusal("\xFF\xFE"s + "a\0b"s), ThrowsMessage<InputError>(HasSubstr("UTF-16")));
  EXPECT_THAT(refusal("\xFF\xFE\x35\xD8"), ThrowsMessage<InputError>(HasSubstr("cut short")));
  EXPECT_THAT(refusal("\x7F"s + "ELF\0\0"s), ThrowsMessage<InputError>(HasSubstr("not plain text")));
  EXPECT_THAT(refusal("\x1F\x8B\x08"), ThrowsMessage<InputError>(HasSubstr("gzip")));
}

TEST(Text, SaysWhyAFileCannotBeRead) {
  const std::string path = testing::TempDir() + "causeq text é.txt";
  std::ofstream(path) << "12345";
  EXPECT_EQ(read_text(path, 5), "12345");
  EXPECT_THAT([&] { return read_text(path, 4); }, ThrowsMessage<InputError>(HasSubstr("larger than the limit")));
  std::remove(path.c_str());
  EXPECT_THAT([&] { return read_text(path); }, ThrowsMessage<InputError>(HasSubstr("No such file")));
  EXPECT_THAT([] { return read_text(testing::TempDir()); }, ThrowsMessage<InputError>(HasSubstr("directory")));
}

TEST(Spelling, SuggestsOnlyWhatCouldBeASlip) {
  const std::vector<std::string> names{"b", "A", "request", "Request", "response", "CalculateP"};
  EXPECT_EQ(closest_name("reqeust", names), "request");
  EXPECT_EQ(closest_name("REQUEST", names), "Request");
  EXPECT_EQ(closest_name("CalculteP", names), "CalculateP");
  EXPECT_EQ(closest_name("a", names), "A");
  EXPECT_EQ(closest_name("c", names), std::nullopt);
  EXPECT_EQ(closest_name("reply", names), std::nullopt);
}

}  // namespace
}  // namespace causeq
