#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "causeq/base/budget.hpp"

namespace causeq::linear {

/// Throws InputError: no specification can be written, because of `cause`.
[[noreturn]] void refuse(const std::string& cause);

/// Infers the declarations under which labels such as `read(1, some([d2]))` and `Map(1)!Task` are terms that print as
/// themselves. It works from the texts alone, so that it serves graphs and nets as well as models.
class Signature {
 public:
  /// Takes the label of one action. Refuses a text that no event of a model prints as.
  void add(std::string_view label);

  /// Refuses if a parameter is used in two ways.
  [[nodiscard]] std::string declarations(Budget& budget);

  [[nodiscard]] bool has_mail() const { return has_mail_; }
  [[nodiscard]] bool declares(const std::string& name) const { return symbols_.contains(name); }

  /// `stem`, lengthened until no name of the signature starts with it.
  [[nodiscard]] std::string fresh_prefix(std::string stem) const;

 private:
  enum class Role : std::uint8_t { kAction, kMessage, kAddress, kValue };

  enum class Collection : std::uint8_t { kNone, kList, kSet, kMap, kSeveral };

  /// The arguments that one parameter has been seen with.
  struct Parameter {
    std::optional<std::pair<std::int64_t, std::int64_t>> range;
    bool truth = false;
    std::set<std::string> names;
    Collection collection = Collection::kNone;
    std::size_t longest = 0;
    std::vector<Parameter> parts;  ///< of a collection: its elements, and for a map then its keys
  };

  struct Symbol {
    Role role = Role::kValue;  ///< an argument is a value, unless it or a fellow argument is known as an address
    std::vector<Parameter> parameters;
    std::size_t type = 0;  ///< of a value; names that stand for one another have the same
  };

  std::optional<std::string> read_application(std::string_view& text, Role role, int depth);
  bool read_argument(std::string_view& text, Parameter& parameter, int depth);
  void declare(const std::string& name, Role role, const std::vector<Parameter>& arguments);
  bool read_collection(std::string_view& text, Parameter& parameter, int depth);
  static void widen(Parameter& known, const Parameter& seen);
  void find_types(Pacer& pacer);
  [[nodiscard]] std::string name_of_type(std::size_t type) const;
  [[nodiscard]] std::string declaration(const std::string& name, const Symbol& symbol) const;
  [[nodiscard]] std::string list(Role role, std::size_t type, Pacer& pacer) const;
  [[nodiscard]] std::string type_of(const std::string& owner, const Parameter& parameter) const;

  std::map<std::string, Symbol> symbols_;
  std::size_t type_count_ = 0;
  bool has_mail_ = false;
};

}  // namespace causeq::linear
