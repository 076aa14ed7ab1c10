// The only file that includes CLI11.
#include "arguments.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "causeq/base/spelling.hpp"
#include "commands.hpp"
#include "values.hpp"

namespace causeq::app {
namespace {

constexpr std::uint64_t kMaxThreads = 1024;

constexpr const char* kOverview =
    R"(An operand is FILE.aut, FILE.pnml, FILE.bpel or FILE.aptc:TERM; - is a graph or a net on standard input.
A relation is interleaving, step, pomset, hp or hhp, either alone (strong) or after weak-, branching-,
divbranching-, rooted-branching- or rooted-divbranching-. Short names: s p hp hhp, bs bp bhp bhhp, rbs rbp rbhp rbhhp.
A refinement is trace, step-trace, subsumption, pomset-trace, simulation or hp-simulation, either alone or after weak-,
or failures or failures-divergences. As an equivalence it means both directions.
A property is deadlock-free, divergence-free, error-free, never({a}), reaches({a}), always(x <= y), exclusive({a}),
causes({a}, {b}), independent({a}, {b}), always-possible({a}), ends(idle), or a formula about runs such as
leads-to({ask}, {answer}), eventually(x == 0) or always(eventually({a})).

Exit codes: 0 as stated, 1 not as stated, 2 bad input or usage, 3 undecided, 4 internal error.

Examples:
  causeq check models/map_reduce.aptc -D M=100
  causeq compare system.aut spec.aptc:Spec -e branching-interleaving
  causeq refines system.aut spec.aptc:Spec -e failures
  causeq holds net.pnml deadlock-free
  causeq spectrum 'm.aptc:a || b' 'm.aptc:a . b + b . a'
  causeq check --help)";

/// Declares one command, with those groups of options that make sense for it.
class Declaration {
 public:
  Declaration(CLI::App& app, Arguments& arguments, const char* name, Command command, const char* summary,
              const char* examples)
      : app_(*app.add_subcommand(name, summary)), into_(arguments) {
    app_.group("Commands")->footer(fmt::format("Examples:\n{}", examples));
    app_.preparse_callback([&arguments, command](std::size_t) { arguments.command = command; });
  }

  Declaration& files() {
    app_.add_option("FILE", into_.operands, "Models, or folders of them")->required()->type_name("");
    return *this;
  }

  Declaration& operand(const char* name, const char* help = "FILE.aut, FILE.pnml, FILE.bpel, FILE.aptc:TERM or -") {
    value(name, "", help, [](Arguments& into, const std::string& text) { into.operands.push_back(text); })->required();
    return *this;
  }

  Declaration& formula() {
    text("PROPERTY", "", "A property, or a formula as a witness gives it; - reads it from standard input",
         into_.formula)
        ->required();
    return *this;
  }

  Declaration& relations(const char* help, Question question = Question::kEquivalence, bool required = false) {
    values("-e,--equivalence", "REL", help, [question](Arguments& into, const std::string& list) {
      if (split_list(list).empty()) throw InputError("-e needs a relation");
      for (const std::string& name : split_list(list)) into.checks.relations.push_back(relation_named(name, question));
    })->required(required);
    return *this;
  }

  Declaration& only(const char* help) {
    values("--only", "NAME", help, [](Arguments& into, const std::string& name) { into.checks.only.push_back(name); });
    return *this;
  }

  Declaration& views() {
    choice("--as", "An edge for each event (default) or each step, or the event structure", into_.view,
           {"interleaving", "step", "events"});
    value("--depth", "N", "With --as events: the longest causal chain (default 8)",
          [](Arguments& into, const std::string& n) {
            into.depth = static_cast<std::uint32_t>(parse_count("--depth", n, 0, UINT32_MAX));
          });
    return *this;
  }

  Declaration& output(const std::vector<std::string>& formats) {
    text("-o,--output", "FILE", "Write the result there; - is standard output", into_.output);
    choice("--format", "The format, where the name of the output does not tell", into_.format, formats);
    choice("--silent-label", "In an .aut file; CADP and MERC expect i", into_.silent_label, {"tau", "i"});
    return *this;
  }

  Declaration& replay() {
    text("--replay", "FILE", "Start with the run of the first witness in this JSON report", into_.replay);
    value("--side", "left|right", "Which of its two runs, if the operand is neither term",
          [](Arguments& into, const std::string& side) {
            if (side != "left" && side != "right")
              throw InputError(fmt::format("--side takes left or right, not `{}`", side));
            into.side = side == "left" ? Hand::kLeft : Hand::kRight;
          });
    flag("--from-start", "Stand before that run, and step through it with `next`", into_.from_start);
    return *this;
  }

  Declaration& assuming() {
    text("--assuming", "LIST", "Fairness for formulas, such as 'optional({ask}), delivery'", into_.input.assuming);
    return *this;
  }

  Declaration& coverage() {
    flag("--coverage", "List the events and transitions that never happen", into_.checks.coverage);
    return *this;
  }

  Declaration& seed() {
    value("--seed", "S", "For the command `random` (default 0)",
          [](Arguments& into, const std::string& n) { into.seed = parse_count("--seed", n, 0, UINT64_MAX); });
    return *this;
  }

  Declaration& reduction() {
    flag("--no-reduction", "Store every reachable state", into_.checks.decide.reduction, false);
    return *this;
  }

  Declaration& inputs_and_limits() {
    group_ = "Input";
    values("-D,--define", "NAME=VALUE", "Give a constant another value", [](Arguments& into, const std::string& text) {
      into.input.definitions.push_back(parse_definition("-D", text));
    });
    value("--semantics", "causal|lockstep", "In place of the model's own",
          [](Arguments& into, const std::string& text) {
            if (text != "causal" && text != "lockstep") {
              throw InputError(fmt::format("--semantics takes causal or lockstep, not `{}`", text));
            }
            into.input.semantics = text == "causal" ? syntax::Semantics::kCausal : syntax::Semantics::kLockstep;
          });
    flag("--open", "Bypass mailboxes, as `check open` does", into_.input.open);
    values("--hide", "NAMES", "Make these actions and messages silent, as in a,b",
           [](Arguments& into, const std::string& list) {
             const std::vector<std::string> names = split_list(list);
             into.input.hidden.insert(into.input.hidden.end(), names.begin(), names.end());
             if (names.size() > 1) into.input.hidden_lists.emplace(trimmed(list), names);
           });
    flag("--ignore-header", "Accept an .aut file whose counts differ from its header", into_.input.ignore_header);
    flag("--final-markings", "Let each net terminate in its final markings, declared or not",
         into_.input.final_markings);
    flag("--no-final-markings", "Let no net terminate", into_.input.final_markings, false);
    flag("--free-conditions", "Let the conditions of a WS-BPEL process come out either way",
         into_.input.free_conditions);

    group_ = "Limits";
    value("--threads", "N", into_.program.threads_help, [](Arguments& into, const std::string& n) {
      into.threads = static_cast<unsigned>(parse_count("--threads", n, 0, kMaxThreads));
    });
    value("--max-states", "N", "For each graph that is built", [](Arguments& into, const std::string& n) {
      into.limits.max_states = parse_count("--max-states", n, 1, UINT64_MAX);
    });
    value("--max-memory", "SIZE", into_.program.memory_help,
          [](Arguments& into, const std::string& size) { into.limits.max_memory = parse_size("--max-memory", size); });
    value("--timeout", "SECONDS", "For the whole command",
          [](Arguments& into, const std::string& time) { into.limits.timeout = parse_duration("--timeout", time); });

    group_ = into_.program.extra_group;
    for (const ExtraOption& option : into_.program.extra_options) {
      if (option.flag != nullptr) {
        flag(option.name, option.help, *option.flag);
      } else {
        value(option.name, option.type, option.help,
              [&option](Arguments&, const std::string& text) { option.read(text); });
      }
    }
    return *this;
  }

  Declaration& reports() {
    group_ = "Reports";
    flag("-q,--quiet", "Print no text but errors", into_.destinations.quiet);
    flag("--json", "Print JSON in place of text", into_.destinations.json);
    text("--json-file", "FILE", "Also write JSON", into_.destinations.json_file);
    return *this;
  }

  Declaration& reports_with_stats() {
    reports();
    flag("--stats", "Show where the states come from, and what each method did", into_.checks.decide.stats);
    return *this;
  }

  Declaration& verdict_reports() {
    group_ = "Options";
    value("--method", "NAME", "Decide by this method alone, such as exact, one-order or random-runs",
          [](Arguments& into, const std::string& name) { into.checks.decide.method = method_named(name); });
    flag("--certify", "Say yes only once the proof checker has confirmed it", into_.checks.decide.certify);
    reports_with_stats();
    text("--junit", "FILE", "Also write JUnit XML", into_.destinations.junit);
    text("--html", "FILE", "Also write a page with pictures of each difference", into_.destinations.html);
    flag("--trace", "Show runs in full: hidden events, actors and source lines", into_.destinations.traces);
    flag("--no-witness", "Give verdicts without reasons", into_.checks.decide.witness, false);
    return *this;
  }

 private:
  using Reader = std::function<void(Arguments&, const std::string&)>;

  /// An option that may be repeated, with one value each time.
  CLI::Option* values(const char* name, const std::string& type, const char* help, const Reader& read) {
    const auto read_all = [read, &into = into_](const CLI::results_t& texts) {
      for (const std::string& text : texts) read(into, text);
      return true;
    };
    return app_.add_option(name, read_all, help)->type_name(type)->group(group_)->take_all();
  }

  /// An option of which the last use counts.
  CLI::Option* value(const char* name, const std::string& type, const char* help, const Reader& read) {
    return values(name, type, help, read)->take_last();
  }

  CLI::Option* text(const char* name, const char* type, const char* help, std::string& target) {
    return value(name, type, help, [name, &target](Arguments&, const std::string& text) {
      if (text.empty() || text.starts_with("--")) throw InputError(fmt::format("{} needs a value", name));
      target = text;
    });
  }

  void choice(const char* name, const char* help, std::string& target, const std::vector<std::string>& choices) {
    const std::string type = CLI::detail::join(choices, "|");
    value(name, type, help, [=, &target](Arguments&, const std::string& text) {
      if (std::find(choices.begin(), choices.end(), text) == choices.end()) {
        throw InputError(fmt::format("{} takes {}, not `{}`", name, type, text));
      }
      target = text;
    });
  }

  /// Of two flags with one target, the last counts.
  void flag(const char* name, const char* help, auto& target, bool setting = true) {
    app_.add_flag_callback(
            name, [&target, setting] { target = setting; }, help)
        ->group(group_)
        ->trigger_on_parse();
  }

  CLI::App& app_;
  Arguments& into_;
  std::string group_ = "Options";
};

void declare_commands(CLI::App& app, Arguments& into) {
  Declaration(app, into, "check", check_command, "Run the `check` statements of models",
              "  causeq check models/\n"
              "  causeq check shop.aptc -D N=5 --only 'no lost order' --html report.html")
      .files()
      .only("Run only the checks of this name")
      .relations("Use this relation in place of those stated; may be repeated")
      .assuming()
      .reduction()
      .inputs_and_limits()
      .verdict_reports()
      .coverage();
  Declaration(app, into, "compare", compare_command, "Decide whether two systems are equivalent",
              "  causeq compare shop.aptc:System shop.aptc:Spec --hide Order,Payment\n"
              "  causeq compare a.aut b.aut.gz -e branching-interleaving -e weak-interleaving")
      .operand("LEFT")
      .operand("RIGHT")
      .relations("Default: rooted-branching-hp; may be repeated")
      .reduction()
      .inputs_and_limits()
      .verdict_reports()
      .coverage();
  Declaration(app, into, "refines", refines_command, "Decide whether a specification allows all that a system does",
              "  causeq refines store.aptc:Replicas store.aptc:Register\n"
              "  causeq refines system.aut spec.aut -e failures-divergences")
      .operand("IMPLEMENTATION")
      .operand("SPECIFICATION")
      .relations("Default: weak-trace; may be repeated", Question::kRefinement)
      .reduction()
      .inputs_and_limits()
      .verdict_reports()
      .coverage();
  Declaration(app, into, "spectrum", spectrum_command, "Compare two systems under every relation",
              "  causeq spectrum 'm.aptc:a || b' 'm.aptc:a . b + b . a'")
      .operand("LEFT")
      .operand("RIGHT")
      .reduction()
      .inputs_and_limits()
      .verdict_reports();
  Declaration(app, into, "explore", explore_command, "Build the whole graph of a system, unreduced",
              "  causeq explore net.pnml -o net.aut\n"
              "  causeq explore shop.aptc:System --as events --depth 5 -o events.dot")
      .operand("OPERAND")
      .views()
      .output({"aut", "dot"})
      .reduction()
      .inputs_and_limits()
      .reports_with_stats()
      .coverage();
  Declaration(app, into, "reduce", reduce_command, "Give the minimal graph or linear specification of a system",
              "  causeq reduce big.aut -e branching-interleaving -o small.aut\n"
              "  causeq reduce shop.aptc:System --hide Order -e rbs -o - --format aptc")
      .operand("OPERAND")
      .relations("An interleaving or step relation", Question::kEquivalence, true)
      .output({"aut", "dot", "aptc"})
      .reduction()
      .inputs_and_limits()
      .reports();
  Declaration(app, into, "holds", holds_command, "Decide a property or a witness formula; exit 0 if it holds, 1 if not",
              "  causeq holds net.pnml deadlock-free\n"
              "  causeq holds shop.aptc:System 'causes({pay}, {ship})'\n"
              "  causeq holds shop.aptc:System 'leads-to({pay}, {ship})' --assuming 'optional({order})'\n"
              "  causeq holds shop.aptc:System '<order><ship>true'")
      .operand("OPERAND")
      .formula()
      .assuming()
      .reduction()
      .inputs_and_limits()
      .verdict_reports()
      .coverage();
  Declaration(app, into, "simulate", simulate_command, "Step through a system, with undo",
              "  causeq simulate shop.aptc:System\n"
              "  causeq simulate shop.aptc:System --replay report.json\n"
              "  echo 'random 20' | causeq simulate shop.aptc:System --seed 7\n"
              "  echo 'replay order, ship; state' | causeq simulate shop.aptc:System")
      .operand("OPERAND")
      .replay()
      .only("Replay the witness of the check of this name")
      .seed()
      .inputs_and_limits();
  Declaration(app, into, "convert", convert_command, "Write a WS-BPEL process as a model",
              "  causeq convert order.bpel -o order.aptc")
      .operand("FILE", "A .bpel file")
      .output({"aptc"})
      .reports();
}

/// CLI11 has kept what it did not know, so that this can suggest what was meant.
void refuse_extras(const CLI::App& app) {
  std::vector<std::string> extras = app.remaining(true);
  std::erase(extras, "--");
  if (extras.empty()) return;
  const std::string word = extras.front().substr(0, extras.front().find('='));
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  std::vector<std::string> known;
  const bool in_command = !chosen.empty() && app.remaining().empty();
  if (word.size() > 1 && word[0] == '-') {
    if (!in_command) throw InputError(fmt::format("a command must come first, before `{}`", word));
    for (const CLI::Option* option : chosen[0]->get_options()) known.push_back(option->get_name());
    throw InputError(Diagnostic{.message = fmt::format("`{}` has no option `{}`", chosen[0]->get_name(), word),
                                .notes = did_you_mean(word, known)});
  }
  if (!chosen.empty()) {
    throw InputError(Diagnostic{.message = fmt::format("unexpected argument `{}`", extras.front()),
                                .notes = {"a term with spaces needs quotes, as in 'FILE.aptc:a . b'"}});
  }
  for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  Diagnostic error{.message = fmt::format("there is no command `{}`", word), .notes = did_you_mean(word, known)};
  error.notes.push_back("the commands are " + CLI::detail::join(known, ", "));
  throw InputError(error);
}

}  // namespace

void parse_arguments(int argc, const char* const* argv, Arguments& arguments) {
  std::vector<std::string> words(argv + 1, argv + argc);
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  arguments.destinations.json = std::find(words.begin(), words.end(), "--json") != words.end();

  CLI::App app("Causeq checks whether concurrent systems behave alike, causes and all.", arguments.program.name);
  app.set_version_flag("--version", fmt::format("{} {}\n", app.get_name(), release()), "Print the version and exit");
  app.allow_extras()->require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  declare_commands(app, arguments);
  app.footer(kOverview);
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::CallForVersion& version) {
    arguments.help = version.what();
  } catch (const CLI::CallForHelp&) {
    arguments.help = app.help();
  } catch (const CLI::ParseError& error) {
    refuse_extras(app);
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    throw InputError(
        Diagnostic{.message = error.what(),
                   .notes = {fmt::format("see `causeq {}--help`", chosen.empty() ? "" : chosen[0]->get_name() + " ")}});
  }
  if (!arguments.help.empty()) return;
  refuse_extras(app);
  if (arguments.command == nullptr)
    throw InputError(Diagnostic{.message = "name a command", .notes = {"see `causeq --help`"}});
}

}  // namespace causeq::app
