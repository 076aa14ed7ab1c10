// What the conditions of a process read, and which activities write that.
#pragma once

#include <map>

#include "../xml.hpp"
#include "process.hpp"

namespace causeq::bpel {

/// Fills in the variables, atoms and sites of a process, and the effects of its activities. It is told of each element
/// in the order of the document, once that has its activity.
class DataReader {
 public:
  /// `process` must outlive the reader.
  DataReader(Process& process, pugi::xml_node root, Budget& budget);

  /// Of a `process` or a `scope`.
  void declare_variables(pugi::xml_node node, ActivityId scope);
  /// The last interaction of `activity`, which is a message that comes in and is kept as `node` says.
  void read_message(pugi::xml_node node, const char* attribute, ActivityId activity);
  void read_assign(pugi::xml_node node, ActivityId activity);
  /// Of a `forEach` whose kind is known. If that is `kWhile`, this gives it its test.
  void read_counter(pugi::xml_node node, ActivityId loop);

  /// The condition in `node`, which `owner` evaluates at `moment`.
  [[nodiscard]] Test read_test(pugi::xml_node node, ActivityId owner, Moment moment);
  /// The expression that is the content of `node`.
  [[nodiscard]] Expression read_expression(pugi::xml_node node) const;

  /// Gives an effect to each activity that writes what a condition depends on, and declares those variables.
  void finish();

 private:
  /// A `copy`, an initial value, or a message that is kept.
  struct Write {
    ActivityId activity;
    std::string meaning;
    std::vector<VariableId> targets;  ///< none if it may write any
    std::vector<VariableId> sources;
    bool is_pure = true;
  };

  [[nodiscard]] Language language_of(pugi::xml_node node) const;
  [[nodiscard]] std::string with_namespaces(const std::string& text, pugi::xml_node node) const;
  [[nodiscard]] Expression read_end_of_copy(pugi::xml_node node) const;
  VariableId declare(const std::string& name, ActivityId scope, std::string declaration, const std::string& operation);
  std::vector<VariableId> resolve(const std::set<std::string>& names, ActivityId from);
  [[nodiscard]] std::string names_of(const std::vector<VariableId>& variables) const;
  [[nodiscard]] std::string locals_in_reach(const Reads& reads, ActivityId from) const;
  SiteId add_site(Atom atom, std::string key, ActivityId owner, Moment moment);
  void find_what_matters();
  void add_effects();
  void number_rounds();

  Process& process_;
  pugi::xml_node root_;
  Budget& budget_;
  std::map<std::pair<ActivityId, std::string>, VariableId> declared_;
  std::map<std::string, unsigned> local_declarations_;  ///< of each name, in the whole file
  std::map<std::string, unsigned> namesakes_;
  std::map<std::string, AtomId> atoms_;  ///< by meaning
  std::vector<Write> writes_;
  std::vector<ActivityId> receivers_;
};

}  // namespace causeq::bpel
