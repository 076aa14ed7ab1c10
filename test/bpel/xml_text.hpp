// Pieces of WS-BPEL for tests.
#pragma once

#include <fmt/core.h>

#include <string>

namespace causeq::test {

inline std::string process(const std::string& body, const std::string& attributes = "suppressJoinFailure='yes'") {
  return fmt::format("<process xmlns='http://docs.oasis-open.org/wsbpel/2.0/process/executable' {}>{}</process>",
                     attributes, body);
}

/// An `invoke` whose event is `invoke_p_NAME`.
inline std::string call(const std::string& name, const std::string& content = "") {
  return fmt::format("<invoke partnerLink='p' operation='{}'>{}</invoke>", name, content);
}

inline std::string from(const std::string& link, const std::string& condition = "true()") {
  return fmt::format("<sources><source linkName='{}'><transitionCondition>{}</transitionCondition></source></sources>",
                     link, condition);
}

inline std::string to(const std::string& link, const std::string& condition = "") {
  return fmt::format("<targets>{}<target linkName='{}'/></targets>",
                     condition.empty() ? "" : "<joinCondition>" + condition + "</joinCondition>", link);
}

/// A flow with the links `l` and, if wanted, `m`.
inline std::string flow(const std::string& content, bool with_m = false) {
  return fmt::format("<flow><links><link name='l'/>{}</links>{}</flow>", with_m ? "<link name='m'/>" : "", content);
}

}  // namespace causeq::test
