// Each atom and each effect has a *meaning*: a text that is equal in two processes only if they compute the same from
// variables of the same names. So it spells out what the file leaves to the context: which declaration a name stands
// for, which namespace a prefix, and which language an expression is in.
#include "variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "causeq/base/containers.hpp"
#include "schema.hpp"

namespace causeq::bpel {
namespace {

/// Without the white space that only indents elements.
std::string markup_of(pugi::xml_node node) {
  pugi::xml_document copy;
  copy.append_copy(node);
  for (const pugi::xpath_node& blank : copy.select_nodes("//*[*]/text()[normalize-space() = '']"))
    blank.parent().remove_child(blank.node());
  std::ostringstream out;
  copy.print(out, "", pugi::format_raw);
  return out.str();
}

bool is_content(pugi::xml_node node) { return node.type() == pugi::node_element && bpel_tag(node) != "documentation"; }

bool has_elements(pugi::xml_node node) { return !node.find_child(is_content).empty(); }

/// What an abstract process leaves open.
constexpr std::string_view kOpaque = "##opaque";

/// Whether an attribute of a `from` or a `to` may stand for any data.
bool is_unknown(pugi::xml_attribute attribute) {
  const std::string_view name = attribute.name();
  return attribute.value() == kOpaque ||
         !(name.starts_with("xmlns") ||
           lists("variable part property partnerLink endpointReference expressionLanguage", name));
}

/// The alphabetically first `operation` attribute inside `node`; empty if there is none.
std::string operation_in(pugi::xml_node node) {
  std::string least;
  for (const pugi::xpath_node& found : node.select_nodes(".//@operation")) {
    if (least.empty() || found.attribute().value() < least) least = found.attribute().value();
  }
  return least;
}

std::string attributes_of(pugi::xml_node node) {
  std::set<std::string> sorted;
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (std::string_view(attribute.name()).starts_with("xmlns")) continue;
    sorted.insert(fmt::format("{}=\"{}\"", attribute.name(), attribute.value()));
  }
  return fmt::format("<{}>", fmt::join(sorted, " "));
}

}  // namespace

DataReader::DataReader(Process& process, pugi::xml_node root, Budget& budget)
    : process_(process), root_(root), budget_(budget) {
  for (const char* const query :
       {".//*[local-name() = 'scope']/*/*[local-name() = 'variable']/@name", ".//@counterName"}) {
    for (const pugi::xpath_node& found : root.select_nodes(query)) {
      budget.poll();
      ++local_declarations_[normalised(found.attribute().value())];
    }
  }
}

/// `text`, and the namespace at `node` of all that may be a prefix in it. XPath 1.0 needs the default only for
/// the name of a property.
std::string DataReader::with_namespaces(const std::string& text, pugi::xml_node node) const {
  std::set<std::string> prefixes;
  for (std::size_t colon = text.find(':'); colon != text.npos; colon = text.find(':', colon + 1)) {
    std::size_t first = colon;
    while (first > 0 && is_in_name(text[first - 1])) --first;
    if (first < colon) prefixes.insert(text.substr(first, colon + 1 - first));
  }
  const bool uses_default = has_elements(node) ? bpel_tag(node) == "literal" : language_of(node) != Language::kXPath1;
  if (uses_default || node.attribute("property") || text.find("getVariableProperty") != text.npos) prefixes.emplace();
  std::string result = text;
  for (const std::string& prefix : prefixes) {
    budget_.poll();
    result += fmt::format(" {}{{{}}}", prefix, namespace_of(prefix, node));
  }
  return result;
}

Language DataReader::language_of(pugi::xml_node node) const {
  const char* const attribute = bpel_tag(node) == "query" ? "queryLanguage" : "expressionLanguage";
  return language_named(value_of(node.attribute(attribute) ? node : root_, attribute));
}

Expression DataReader::read_expression(pugi::xml_node node) const {
  if (has_elements(node)) return {markup_of(node), {.is_pure = false}};
  return expression_of(text_in(node), language_of(node), budget_);
}

/// A `from` or a `to`.
Expression DataReader::read_end_of_copy(pugi::xml_node node) const {
  Expression end = expression_of(text_in(node), language_of(node), budget_);
  end.key = attributes_of(node) + end.key;
  for (const pugi::xml_node child : node.children()) {
    budget_.poll();
    if (!is_content(child)) continue;
    const Expression part = bpel_tag(child) == "query"
                                ? read_expression(child)
                                : Expression{markup_of(child), {.is_pure = bpel_tag(child) == "literal"}};
    end.key += attributes_of(child) + with_namespaces(part.key, child);
    end.reads.add(part.reads);
  }
  if (node.find_attribute(is_unknown)) end.reads.is_pure = false;
  if (node.attribute("variable") && value_of(node, "variable") != kOpaque)
    end.reads.variables.insert(value_of(node, "variable"));
  // The address of a partner is kept as in a variable, under a name that none can have.
  if (node.attribute("partnerLink")) end.reads.variables.insert("." + value_of(node, "partnerLink"));
  end.key = with_namespaces(end.key, node);
  return end;
}

/// Any names will do that tell the variables apart. Where several scopes declare one name, each is known by an
/// `operation` inside it, which stays the same if they change places.
VariableId DataReader::declare(const std::string& name, ActivityId scope, std::string declaration,
                               const std::string& operation) {
  budget_.poll();
  std::string unique = name;
  if (scope != Process::kRoot) {
    if (local_declarations_[name] > 1) unique += "#" + operation;
    unique += fmt::format("#{}", namesakes_[unique]++);
  }
  const VariableId id =
      process_.variables.add({.name = std::move(unique), .declaration = std::move(declaration), .scope = scope});
  return declared_[{scope, name}] = id;
}

/// A name without a declaration, as in an excerpt, is that of a variable of the process.
std::vector<VariableId> DataReader::resolve(const std::set<std::string>& names, ActivityId from) {
  std::vector<VariableId> variables;
  for (const std::string& name : names) {
    budget_.poll();
    ActivityId scope = from;
    while (scope != kNo<ActivityId> && !declared_.contains({scope, name})) scope = process_.activities[scope].parent;
    variables.push_back(scope == kNo<ActivityId> ? declare(name, Process::kRoot, {}, {}) : declared_.at({scope, name}));
  }
  return variables;
}

std::string DataReader::names_of(const std::vector<VariableId>& variables) const {
  std::string names;
  for (const VariableId variable : variables) names += " " + process_.variables[variable].name;
  return names;
}

/// The variables of scopes that an impure expression at `from` may read, as part of its meaning. Those of the process
/// are not listed, since every impure expression may read them.
std::string DataReader::locals_in_reach(const Reads& reads, ActivityId from) const {
  std::vector<VariableId> locals;
  for (; !reads.is_pure && from != Process::kRoot; from = process_.activities[from].parent) {
    for (auto each = declared_.lower_bound({from, {}}); each != declared_.end() && each->first.first == from; ++each) {
      budget_.poll();
      locals.push_back(each->second);
    }
  }
  return locals.empty() ? "" : " among" + names_of(locals);
}

void DataReader::declare_variables(pugi::xml_node node, ActivityId scope) {
  const std::string operation = operation_in(node);
  for (const pugi::xml_node variable : elements(element(node, "variables", budget_), "variable", budget_)) {
    const pugi::xml_node from = element(variable, "from", budget_);
    const Expression initial = read_end_of_copy(from);
    const std::vector<VariableId> sources = resolve(initial.reads.variables, scope);
    const std::string declaration = with_namespaces(attributes_of(variable), variable) + initial.key +
                                    names_of(sources) + locals_in_reach(initial.reads, scope);
    const VariableId id = declare(value_of(variable, "name"), scope, declaration, operation);
    if (from) writes_.push_back({scope, "initial" + names_of({id}), {id}, sources, initial.reads.is_pure});
  }
}

void DataReader::read_message(pugi::xml_node node, const char* attribute, ActivityId activity) {
  receivers_.push_back(activity);
  const auto keep = [&](const std::string& part, const std::string& name) {
    if (name.empty()) return;
    const std::vector<VariableId> targets = name == kOpaque ? std::vector<VariableId>{} : resolve({name}, activity);
    writes_.push_back({activity, fmt::format("part `{}` to{}", part, names_of(targets)), targets});
  };
  keep({}, value_of(node, attribute));
  // Engines have attributes such as `headerVariable`.
  for (const pugi::xml_attribute other : node.attributes()) {
    const std::string_view name = other.name();
    if (name != local_name(name) && name.ends_with("Variable"))
      keep(fmt::format("{}={}", name, other.value()), std::string(kOpaque));
  }
  for (const pugi::xml_node part : elements(element(node, "fromParts", budget_), "fromPart", budget_)) {
    keep(value_of(part, "part"), value_of(part, "toVariable"));
  }
}

void DataReader::read_assign(pugi::xml_node node, ActivityId activity) {
  for (const pugi::xml_node copy : elements(node, "copy", budget_)) {
    Expression from = read_end_of_copy(element(copy, "from", budget_));
    const Expression to = read_end_of_copy(element(copy, "to", budget_));
    from.reads.add(to.reads);
    Write write{.activity = activity,
                .targets = resolve(to.reads.variables, activity),
                .sources = resolve(from.reads.variables, activity),
                .is_pure = from.reads.is_pure};
    write.meaning = fmt::format("{} {} to {}{}{}", attributes_of(copy), from.key, to.key, names_of(write.sources),
                                locals_in_reach(from.reads, activity));
    writes_.push_back(std::move(write));
  }
}

void DataReader::read_counter(pugi::xml_node node, ActivityId id) {
  const pugi::xml_node start = element(node, "startCounterValue", budget_);
  const pugi::xml_node final = element(node, "finalCounterValue", budget_);
  Expression first = read_expression(start);
  const Expression last = read_expression(final);
  first.reads.add(last.reads);
  const std::vector<VariableId> reads = resolve(first.reads.variables, id);
  const std::string from = with_namespaces(first.key, start) + attributes_of(start);
  const std::string names = names_of(reads) + locals_in_reach(first.reads, id);
  const VariableId counter = declare(value_of(node, "counterName"), id, "counter from " + from, operation_in(node));
  const ActivityId body{index(id) + 1};
  process_.variables[counter].writers.push_back(body);
  Activity& loop = process_.activities[id];
  loop.counter = counter;
  if (loop.kind != Activity::Kind::kWhile) return;
  loop.effect = fmt::format("count{} from {} to {}{}{}", names_of({counter}), from, with_namespaces(last.key, final),
                            attributes_of(final), names);
  loop.test.formula.key = "more";
  const std::string shown = fmt::format("${} <= {}", value_of(node, "counterName"), normalised(text_in(final)));
  const Atom atom{"more: " + loop.effect, shown, reads, first.reads.is_pure, id};
  loop.test.sites.push_back(add_site(atom, loop.test.formula.key, id, {body, Moment::kBefore}));
}

SiteId DataReader::add_site(Atom atom, std::string key, ActivityId owner, Moment moment) {
  const auto [entry, added] = atoms_.try_emplace(atom.meaning);
  if (added) entry->second = process_.atoms.add(std::move(atom));
  return process_.sites.add({entry->second, std::move(key), owner, moment});
}

Test DataReader::read_test(pugi::xml_node node, ActivityId owner, Moment moment) {
  const Language language = has_elements(node) ? Language::kOther : language_of(node);
  Test test{formula_of(has_elements(node) ? markup_of(node) : text_in(node), language, budget_)};
  const std::string written_in = language == Language::kOther
                                     ? attributes_of(node) + value_of(root_, "expressionLanguage")
                                     : std::to_string(int(language));
  for (const Formula* const atom : test.formula.atoms()) {
    // The variables of a scope are gone when its transition conditions are evaluated.
    const ActivityId around = process_.activities[owner].parent;
    const std::vector<VariableId> reads = resolve(atom->reads.variables, around);
    const std::string meaning = fmt::format("{} in {}{}{}", with_namespaces(atom->key, node), written_in,
                                            names_of(reads), locals_in_reach(atom->reads, around));
    test.sites.push_back(add_site({meaning, atom->shown, reads, atom->reads.is_pure}, atom->key, owner, moment));
  }
  return test;
}

/// A variable *matters* if an atom reads it, or a write to one that matters does.
void DataReader::find_what_matters() {
  IdVector<VariableId, std::vector<const Write*>> writes_to(process_.variables.size());
  std::vector<VariableId> found;
  bool all_matter = false;
  const auto note = [&](const std::vector<VariableId>& reads, bool is_pure) {
    budget_.poll();
    append(found, reads);
    all_matter = all_matter || !is_pure;
  };
  for (const Atom& atom : process_.atoms) note(atom.reads, atom.is_pure);
  for (const Write& write : writes_) {
    budget_.poll();
    if (write.targets.empty()) {
      process_.unknown_writers.push_back(write.activity);
      note(write.sources, write.is_pure);
    }
    for (const VariableId target : write.targets) {
      writes_to[target].push_back(&write);
      process_.variables[target].writers.push_back(write.activity);
    }
  }
  while (!found.empty()) {
    const VariableId id = found.back();
    found.pop_back();
    if (std::exchange(process_.variables[id].matters, true)) continue;
    for (const Write* const write : writes_to[id]) note(write->sources, write->is_pure);
  }
  for (Variable& variable : process_.variables) variable.matters = variable.matters || all_matter;
}

void DataReader::add_effects() {
  const auto matters = [&](VariableId id) { return process_.variables[id].matters; };
  for (const Write& write : writes_) {
    budget_.poll();
    if (!write.targets.empty() && std::ranges::none_of(write.targets, matters)) continue;
    process_.activities[write.activity].effect += write.meaning + "; ";
  }
  // Each round sets the loop's counter. That needs an effect only if something else writes the counter too.
  for (const Activity& loop : process_.activities) {
    budget_.poll();
    if (loop.counter == kNo<VariableId> || !matters(loop.counter)) continue;
    if (process_.variables[loop.counter].writers.size() == 1 && process_.unknown_writers.empty()) continue;
    process_.activities[loop.children.front()].effect.insert(0, "next" + names_of({loop.counter}) + "; ");
  }
  // If one receive of a label has an effect, all of that label get one, so that no effect can be mistaken for that of
  // another receive.
  std::set<std::string> kept;
  for (const ActivityId id : receivers_) {
    budget_.poll();
    if (!process_.activities[id].effect.empty()) kept.insert(process_.activities[id].interactions.back().label);
  }
  for (const ActivityId id : receivers_) {
    budget_.poll();
    Activity& receiver = process_.activities[id];
    if (kept.contains(receiver.interactions.back().label)) receiver.effect += receiver.interactions.back().label;
  }
}

/// Tests and effects say which round they belong to, if rounds run side by side or their number matters.
void DataReader::number_rounds() {
  const auto number_around = [&](ActivityId id) {
    budget_.poll();
    for (const ActivityId around : process_.loops_around(id)) {
      Activity& loop = process_.activities[around];
      if (loop.rounds == 0) continue;
      loop.numbers_rounds = loop.kind == Activity::Kind::kParallelForEach || process_.variables[loop.counter].matters;
    }
  };
  for (const Site& site : process_.sites) number_around(site.owner);
  for (std::size_t i = 0; i < process_.activities.size(); ++i) {
    if (!process_.activities[id_at<ActivityId>(i)].effect.empty()) number_around(id_at<ActivityId>(i));
  }
  const auto is_numbered = [&](ActivityId loop) { return process_.activities[loop].numbers_rounds; };
  const std::string languages = value_of(root_, "expressionLanguage") + " " + value_of(root_, "queryLanguage");
  for (Variable& variable : process_.variables) {
    budget_.poll();
    const auto depth = std::ranges::count_if(process_.loops_around(variable.scope), is_numbered);
    variable.declaration += fmt::format(" in {} loops, {}", depth, languages);
  }
}

void DataReader::finish() {
  if (process_.sites.empty()) return;
  find_what_matters();
  add_effects();
  number_rounds();
}

}  // namespace causeq::bpel
