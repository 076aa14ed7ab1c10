#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "causeq/report/explanation.hpp"
#include "causeq/report/pipelines.hpp"
#include "causeq/report/text.hpp"
#include "causeq/report/wording.hpp"
#include "complaint.hpp"

namespace causeq {
namespace {

/// Jenkins takes what follows the last dot for the class, and the rest for its package. So `models/v1.2/shop.aptc`
/// becomes `models.v1_2.shop`.
std::string class_name(const std::string& file) {
  std::vector<std::string> parts;
  for (std::string part : std::filesystem::path(file).replace_extension().lexically_normal().relative_path()) {
    if (part == "." || part == ".." || part.empty()) continue;
    std::ranges::replace(part, '.', '_');
    parts.push_back(std::move(part));
  }
  return parts.empty() ? "causeq" : joined(parts, ".");
}

void set(pugi::xml_node node, const char* attribute, std::string_view text) {
  node.append_attribute(attribute) = printable(text).c_str();
}

class JUnit {
 public:
  explicit JUnit(const std::map<std::string, std::string>& constants)
      : constants_(constants), root_(add_group(document_, "testsuites", "causeq")) {}

  void add(const Claim& claim, const Decision& decision) {
    pugi::xml_node test = add_case(claim, decision.relation);
    set(test, "time", fmt::format("{:.3f}", decision.seconds));
    if (const Status outcome = status(claim, decision); outcome != Status::kPassed) {
      add_problem(test, outcome == Status::kFailed ? "failure" : "error", complaint(claim, decision),
                  account(claim, decision));
    } else if (!decision.remarks.empty()) {
      test.append_child("system-out").text() = remarks_text(remark_sentences(decision)).c_str();
    }
  }

  void add(const Claim& claim, const Fault& fault) {
    for (const Criterion& relation : fault.relations) add_error(add_case(claim, relation), diagnostic_of(claim, fault));
  }

  void add(const Diagnostic& error) { add_error(add_case(error.file, error.line, "input"), error); }

  [[nodiscard]] std::string text() const {
    std::ostringstream out;
    document_.save(out, "  ");
    return out.str();
  }

 private:
  static pugi::xml_node add_group(pugi::xml_node parent, const char* tag, std::string_view name) {
    pugi::xml_node group = parent.append_child(tag);
    set(group, "name", name);
    for (const char* counter : {"tests", "failures", "errors"}) group.append_attribute(counter) = 0;
    return group;
  }

  void count(pugi::xml_node test, const std::string& counter) {
    for (pugi::xml_node group : {test.parent(), root_}) {
      group.attribute(counter.c_str()) = group.attribute(counter.c_str()).as_uint() + 1;
    }
  }

  pugi::xml_node add_suite(std::string_view name) {
    pugi::xml_node suite = add_group(root_, "testsuite", name);
    if (constants_.empty()) return suite;
    pugi::xml_node properties = suite.append_child("properties");
    for (const auto& [constant, value] : constants_) {
      const pugi::xml_node property = properties.append_child("property");
      set(property, "name", constant);
      set(property, "value", value);
    }
    return suite;
  }

  pugi::xml_node add_case(const Claim& claim, const Criterion& relation) {
    return add_case(claim.file, claim.line, fmt::format("{} [{}]", claim.name, name(relation)));
  }

  pugi::xml_node add_case(const std::string& file, std::uint64_t line, std::string_view name) {
    const std::string suite_name = file.empty() ? "causeq" : file;
    pugi::xml_node& suite = suites_[suite_name];
    if (!suite) suite = add_suite(suite_name);
    pugi::xml_node test = suite.append_child("testcase");
    // Readers merge cases of one name, and checks may share theirs.
    const unsigned repeat = ++uses_[fmt::format("{}\n{}", class_name(file), name)];
    set(test, "name", repeat == 1 ? std::string(name) : fmt::format("{} ({})", name, repeat));
    set(test, "classname", class_name(file));
    if (!file.empty()) set(test, "file", file);
    if (line > 0) set(test, "line", std::to_string(line));
    count(test, "tests");
    return test;
  }

  void add_problem(pugi::xml_node test, const std::string& tag, std::string_view message, const std::string& details) {
    pugi::xml_node problem = test.append_child(tag.c_str());
    set(problem, "message", message);
    problem.text() = details.c_str();
    count(test, tag + "s");
  }

  void add_error(pugi::xml_node test, const Diagnostic& error) {
    add_problem(test, "error", error.message, diagnostic_text(error, Severity::kError, {}));
  }

  const std::map<std::string, std::string>& constants_;
  pugi::xml_document document_;
  pugi::xml_node root_;
  std::map<std::string, pugi::xml_node> suites_;
  std::map<std::string, unsigned> uses_;
};

}  // namespace

std::string junit_report(const Report& report) {
  JUnit junit(report.constants);
  for (const Diagnostic& error : report.errors) junit.add(error);
  for (const Claim& claim : report.claims) {
    for (const Decision& decision : claim.decisions) junit.add(claim, decision);
    for (const Fault& fault : claim.faults) junit.add(claim, fault);
  }
  return junit.text();
}

}  // namespace causeq
