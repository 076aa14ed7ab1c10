#include "sorts.hpp"

#include <fmt/core.h>

#include "causeq/syntax/values.hpp"

namespace causeq::syntax {
namespace {

/// `noun`, such as "list" or "lists", and what it holds.
std::string describe_collection(const Model& model, const Type& type, bool plural) {
  const std::string ending = plural ? "s" : "";
  const Type& element = type.element();
  std::string text = type.sort == Sort::kMap ? fmt::format("map{} from `{}`", ending, show_type(model, type.key()))
                                             : (type.sort == Sort::kList ? "list" : "set") + ending;
  if (element.sort == Sort::kUnknown) return text;
  text += type.sort == Sort::kMap ? " to " : " of ";
  if (element.sort >= Sort::kList) return text + describe_collection(model, element, true);
  return text + (element.sort == Sort::kInteger ? "integers" : "`" + show_type(model, element) + "`");
}

}  // namespace

std::optional<Type> common_sort(const Type& a, const Type& b) {
  if (a.sort == Sort::kUnknown || b.sort == Sort::kUnknown) return a.sort == Sort::kUnknown ? b : a;
  if (a.sort != b.sort || a.enumeration != b.enumeration) return std::nullopt;
  if (a.sort < Sort::kList) return a;
  const std::optional<Type> element = common_sort(a.element(), b.element());
  if (!element || (a.sort == Sort::kMap && a.key() != b.key())) return std::nullopt;
  if (a.sort == Sort::kMap) return data::map_type(a.key(), *element);
  return a.sort == Sort::kList ? data::list_type(*element, 0) : data::set_type(*element);
}

std::string describe(const Model& model, const Type& type) {
  switch (type.sort) {
    case Sort::kInteger: return "an integer";
    case Sort::kBool: return "a `Bool`";
    case Sort::kAddress: return "an address";
    case Sort::kUnknown: return "an element of an empty collection";
    case Sort::kEnum:
    case Sort::kVariant: return fmt::format("a value of `{}`", show_type(model, type));
    default: return "a " + describe_collection(model, type, false);
  }
}

}  // namespace causeq::syntax
