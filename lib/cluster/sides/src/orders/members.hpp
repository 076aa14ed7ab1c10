// How the arguments of orders, and what ranks tell each other of a file, go into a parcel.
#pragma once

#include "../held/held_space.hpp"
#include "causeq/cluster/parcel.hpp"
#include "causeq/run/backend.hpp"

namespace causeq::cluster {

template <>
struct Members<SystemSpec> {
  static void visit(auto& it, auto& f) { f(it.path, it.net, it.terms, it.property, it.term, it.open); }
};

template <>
struct Members<EventPattern> {
  static void visit(auto& it, auto& f) { f(it.name, it.arguments); }
};

/// Each replica binds the invariant for itself.
template <>
struct Members<Property> {
  static void visit(auto& it, auto& f) { f(it.kind, it.text, it.causes, it.events); }
};

template <>
struct Members<AutOptions> {
  static void visit(auto& it, auto& f) { f(it.hide, it.ignore_header); }
};

template <>
struct Members<AutPieceFacts::NewLabel> {
  static void visit(auto& it, auto& f) { f(it.written, it.line, it.is_utf8); }
};

template <>
struct Members<AutPieceFacts> {
  static void visit(auto& it, auto& f) { f(it.lines, it.transitions, it.new_labels, it.error); }
};

template <>
struct Members<NamedColour> {
  static void visit(auto& it, auto& f) { f(it.action, it.colour); }
};

}  // namespace causeq::cluster
