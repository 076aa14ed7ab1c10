// What a model may hold at most. docs/language.md lists these for users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace causeq::syntax {

/// Levels of brackets and operators in one term with its expressions. A chain such as `a . b . c` is one level.
/// A level takes up to 10 KiB of stack under AddressSanitizer.
inline constexpr std::uint32_t kMaxNesting = 500;
/// Names, numbers and symbols in one file.
inline constexpr std::size_t kMaxTokens = 10'000'000;
/// Values of one range, and addresses.
inline constexpr std::uint64_t kMaxTypeSize = std::uint64_t{1} << 31;
/// Values that one binder goes through. A receive goes only through what is pending.
inline constexpr std::uint64_t kMaxDomainSize = 10'000'000;
/// Items in one value, at all levels together.
inline constexpr std::uint64_t kMaxValueWeight = 1'000'000;
/// The types that one type is made of, when it is written out.
inline constexpr std::uint64_t kMaxTypeParts = 1'000;
/// Variables that families may bring a model to.
inline constexpr std::uint64_t kMaxVariables = 100'000;
/// Calls of functions that are under way at once.
inline constexpr std::uint32_t kMaxCallDepth = 1'000;
/// Calls and operators that are under way at once.
inline constexpr std::uint32_t kMaxEvaluationDepth = 5'000;
/// Calls, values bound and items made in evaluating one expression.
inline constexpr std::uint64_t kMaxEvaluationSteps = 20'000'000;
/// Operators, sets and conditions in one formula, and its assumptions, once the quantifiers are spelt out.
inline constexpr std::size_t kMaxFormulaParts = 100'000;
/// Files that one model imports, directly or not.
inline constexpr std::size_t kMaxImports = 1'000;
/// Pairs in the transitive closure of `order`.
inline constexpr std::size_t kMaxOrderPairs = 1'000'000;

}  // namespace causeq::syntax
