// The names of a translation, and the declarations that its terms turn out to need.
#pragma once

#include "causeq/formats/bpel.hpp"
#include "listing.hpp"
#include "names.hpp"

namespace causeq::bpel {

inline constexpr const char* kJoinFailure = "joinFailure";

class Declarations {
 public:
  /// `process` must outlive the object.
  Declarations(const Process& process, BpelNames naming, Budget& budget);

  [[nodiscard]] const std::string& process_name() const { return process_name_; }
  [[nodiscard]] const std::string& link(LinkId id) const { return links_[id]; }
  /// The link that tells the sweeper of an activity whether it is needed.
  [[nodiscard]] const std::string& sweeper(ActivityId id);
  /// A new name, such as `While_12`.
  [[nodiscard]] std::string named_after(std::string_view role, const Activity& activity);

  /// The name that a word of the translation's own, such as `set`, has in this model. The user's names come first.
  [[nodiscard]] const std::string& word(const std::string& wish);
  /// `text`, with each `$wish` in it replaced by its `word`.
  [[nodiscard]] std::string worded(std::string_view text);

  /// `reason` is `exited` or `failed`.
  void add_ending(const std::string& reason, Place place) { endings_.try_emplace(reason, place); }
  [[nodiscard]] const std::map<std::string, Place>& endings() const { return endings_; }

  /// The name of the action that has this meaning and these parameter `types`.
  [[nodiscard]] const std::string& data_action(syntax::DataAction action, const std::vector<std::string>& types,
                                               Place place);

  /// The results of the translation's own communications, and the data actions that are events.
  [[nodiscard]] std::vector<std::string> internal_actions();

  void write(Listing& listing);
  /// Adds all that `translation` has besides its text.
  void describe(syntax::Translation& translation, Budget& budget) const;

 private:
  struct PartnerLink {
    std::string set;
    std::vector<std::pair<std::string, Place>> events;
  };

  struct DataAction {
    std::string name;
    std::vector<std::string> types;
    Place place;
    syntax::DataAction action;
  };

  std::string fresh(std::string_view wish) { return names_.fresh(prefix_ + std::string(wish)); }
  void write_links(Listing& listing);
  void write_endings(Listing& listing);
  void write_data_actions(Listing& listing);

  const Process& process_;
  Names names_;
  std::string prefix_;
  std::string process_name_;
  std::map<std::string, PartnerLink> partner_links_;
  IdVector<LinkId, std::string> links_;
  std::map<ActivityId, std::string> sweepers_;
  std::map<std::string, std::string> words_;
  std::vector<DataAction> data_actions_;
  /// By meaning and types.
  std::map<std::pair<std::string, std::vector<std::string>>, std::size_t> data_action_numbers_;
  std::map<std::string, Place> endings_;  ///< with the first activity that can end so
};

}  // namespace causeq::bpel
