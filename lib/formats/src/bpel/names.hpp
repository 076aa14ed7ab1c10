// Names of XML as names of the modelling language.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

namespace causeq::bpel {

/// `direction` and `parts`, joined by `_`. Different parts give different labels, and a label depends on nothing
/// else, since it must mean the same in every file.
[[nodiscard]] std::string event_label(std::string_view direction, std::span<const std::string> parts);

/// The one namespace of a model.
class Names {
 public:
  /// The words of the language are taken from the start.
  Names();

  /// Takes a name as it is. Returns false if it was taken already.
  bool take(const std::string& name) { return uses_.try_emplace(name, 1).second; }

  /// Takes a valid name that is as close to `wish` as can be.
  [[nodiscard]] std::string fresh(std::string_view wish);

 private:
  std::map<std::string, unsigned> uses_;
};

}  // namespace causeq::bpel
