#include "proxies.hpp"

namespace causeq::ranks {
namespace {

class OrderingLeader final : public Leader {
 public:
  OrderingLeader(cluster::Team& team, const Settings& settings)
      : orders_(team, settings), threshold_(settings.threshold) {}

  void compare_file(const std::string& path, Budget& budget) override {
    orders_.give<&Share::compare_file>(budget, path);
  }

  void share_file(const std::string& path, std::string_view bytes, Budget& budget) override {
    orders_.give<&Share::keep_file>(budget, path, bytes);
  }

  std::shared_ptr<Remote> remote(Recipe recipe) override {
    return make_remote(orders_, threshold_, std::move(recipe), nullptr);
  }

  std::optional<AutFile> read_aut(const AutText& text, const std::string& path, const AutOptions& options,
                                  std::shared_ptr<Remote>& remote, Budget& budget) override {
    // A header that is to be ignored may well declare too few.
    if (text.header.transitions < threshold_ && text.header.initial < UINT32_MAX && !options.ignore_header)
      return std::nullopt;
    const auto graph = std::make_shared<GraphProxy>(orders_);
    AutFile file =
        orders_.give<&Share::read_aut>(budget, graph->handle(), text.header, LeaderOnly(text), path, options);
    if (graph->size().transitions < std::max<std::uint64_t>(threshold_, 1)) {
      file.system.graph = graph->gather(budget);
    } else {
      append_row(file.system.graph, {}, budget);
      remote = make_remote(orders_, threshold_, {}, graph);
    }
    return file;
  }

  void write(const RemoteGraph& graph, GraphSyntax syntax, TextSink sink, Budget& budget) override {
    orders_.give<&Share::write>(budget, handle_of(graph), syntax, LeaderOnly(std::as_const(sink)));
  }

  TrafficReport dismiss() override {
    Budget unlimited({.max_memory = UINT64_MAX});
    return orders_.give<&Share::dismiss>(unlimited);
  }

 private:
  Orders orders_;
  std::uint64_t threshold_;
};

}  // namespace

std::unique_ptr<Leader> Leader::of(cluster::Team& team, const Settings& settings) {
  return std::make_unique<OrderingLeader>(team, settings);
}

}  // namespace causeq::ranks
