// A message sequence chart. Each event stands in the first free row below its causes, so that concurrent events of
// different actors share a row and a thousand workers need no more rows than one.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "causeq/report/wording.hpp"
#include "drawing.hpp"

namespace causeq::drawing {
namespace {

constexpr int kRowHeight = 26;
constexpr int kHeaderHeight = 34;
constexpr int kMargin = 18;
constexpr int kTextOffset = 10;
constexpr int kLaneGap = 22;

class Chart {
 public:
  explicit Chart(Run run) : run_(run), marks_(run.size()) {
    for (std::uint32_t i = 0; i < run.size(); ++i) place(i);
    for (Lane& lane : lanes_) {
      lane.x = width_;
      width_ += lane.width + kLaneGap;
    }
  }

  [[nodiscard]] std::string draw() const {
    if (run_.empty()) return R"(<p class="none">no events</p>)";
    const int height = y(rows_) + kRowHeight / 2;
    std::string header;
    std::string body;
    for (const Lane& lane : lanes_) {
      header += fmt::format(R"(<text class="actor" x="{}" y="22"><title>{}</title>{}</text>)", lane.x - 4,
                            escaped(lane.name), escaped(caption(lane.name)));
      body += fmt::format(R"(<path class="lane" d="M{} 0V{}"/>)", lane.x, height);
    }
    for (std::uint32_t i = 0; i < run_.size(); ++i) body += draw_arrows(i);
    for (std::uint32_t i = 0; i < run_.size(); ++i) body += draw_event(i);
    return fmt::format(R"(<div class="chart"><div class="lanes">{}</div>{}</div>)",
                       svg(width_, kHeaderHeight, "actors", header), svg(width_, height, "sequence chart", body));
  }

 private:
  struct Lane {
    std::string name;
    int width = 0;
    int x = 0;
    int free_row = 0;
  };

  struct Mark {
    std::vector<std::size_t> lanes;  ///< two for a communication
    int row = 0;
    std::string text;
    std::optional<std::uint32_t> sender;
    bool undelivered = false;
  };

  static int y(int row) { return kRowHeight * row + kRowHeight * 2 / 3; }

  std::size_t lane_of(const std::string& actor) {
    const auto [entry, fresh] = numbers_.try_emplace(actor, lanes_.size());
    const std::string name = actor.empty() ? "system" : actor;
    if (fresh) lanes_.push_back({name, width_of(caption(name))});
    return entry->second;
  }

  /// The latest send of the received message that is among the causes and that no earlier event has taken.
  std::optional<std::uint32_t> claim_sender(const Trace::Entry& entry) {
    const std::optional<Mail>& received = entry.event.received;
    std::optional<std::uint32_t> sender;
    for (const std::uint32_t cause : entry.causes) {
      const std::optional<Mail>& sent = run_[cause].event.sent;
      if (received && marks_[cause].undelivered && sent->address == received->address &&
          sent->message == received->message) {
        sender = std::max(cause, sender.value_or(cause));
      }
    }
    if (sender) marks_[*sender].undelivered = false;
    return sender;
  }

  void place(std::uint32_t i) {
    const EventDescription& event = run_[i].event;
    Mark& mark = marks_[i];
    for (const Origin& origin : event.origins) mark.lanes.push_back(lane_of(origin.actor));
    if (mark.lanes.empty()) mark.lanes.push_back(lane_of(""));
    std::sort(mark.lanes.begin(), mark.lanes.end());
    mark.sender = claim_sender(run_[i]);
    mark.undelivered = event.sent.has_value();

    const bool own_mail = event.received && event.received->address == lanes_[mark.lanes.back()].name;
    const std::string& written = is_hidden(event) && !event.action.empty() ? event.action : event.label;
    mark.text = caption(own_mail ? "?" + event.received->message : written);
    Lane& labelled = lanes_[mark.lanes.back()];
    labelled.width = std::max(labelled.width, kTextOffset + width_of(mark.text));

    for (const std::uint32_t cause : run_[i].causes) mark.row = std::max(mark.row, marks_[cause].row + 1);
    const auto crossed = std::span(lanes_).subspan(mark.lanes.front(), mark.lanes.back() - mark.lanes.front() + 1);
    for (const Lane& lane : crossed) mark.row = std::max(mark.row, lane.free_row);
    for (Lane& lane : crossed) lane.free_row = mark.row + 1;
    rows_ = std::max(rows_, mark.row);
  }

  [[nodiscard]] int x(const Mark& mark) const { return lanes_[mark.lanes.back()].x; }

  [[nodiscard]] std::string arrow(std::string_view kind, const Mark& from, const Mark& to) const {
    // Mail to oneself bows out to the left.
    const int bow = x(from) == x(to) ? -kMargin : 0;
    return fmt::format(R"(<path class="{}" d="M{} {}Q{} {} {} {}"/>)", kind, x(from), y(from.row),
                       (x(from) + x(to)) / 2 + bow, (y(from.row) + y(to.row)) / 2, x(to), y(to.row));
  }

  [[nodiscard]] std::string draw_arrows(std::uint32_t i) const {
    const Mark& mark = marks_[i];
    std::string text = mark.sender ? arrow("mail", marks_[*mark.sender], mark) : "";
    for (const std::uint32_t cause : direct_causes(run_, run_[i].causes)) {
      const std::vector<std::size_t>& from = marks_[cause].lanes;
      const bool same_lane =
          std::find_first_of(from.begin(), from.end(), mark.lanes.begin(), mark.lanes.end()) != from.end();
      if (cause != mark.sender && !same_lane) text += arrow("cause", marks_[cause], mark);
    }
    if (mark.lanes.size() > 1) {
      text +=
          fmt::format(R"(<path class="meeting" d="M{} {}H{}"/>)", lanes_[mark.lanes.front()].x, y(mark.row), x(mark));
    }
    return text;
  }

  [[nodiscard]] std::string draw_event(std::uint32_t i) const {
    const Mark& mark = marks_[i];
    std::string dots;
    for (const std::size_t lane : mark.lanes) {
      dots += fmt::format(R"(<circle cx="{}" cy="{}" r="4"/>)", lanes_[lane].x, y(mark.row));
    }
    return fmt::format(R"(<g class="mark{}{}">{}{}<text x="{}" y="{}">{}</text></g>)",
                       is_hidden(run_[i].event) ? " hidden" : "", mark.undelivered ? " marked" : "",
                       tooltip(run_[i].event), dots, x(mark) + kTextOffset, y(mark.row) + 4, escaped(mark.text));
  }

  Run run_;
  std::vector<Mark> marks_;
  std::vector<Lane> lanes_;
  std::map<std::string, std::size_t> numbers_;
  int rows_ = 0;
  int width_ = kMargin;
};

}  // namespace

std::string sequence_chart(Run run) { return Chart(run).draw(); }

}  // namespace causeq::drawing
