// Tells the proof checker how a generator reduces.
#pragma once

#include "causeq/reduction/siphon_advisor.hpp"
#include "net_generator.hpp"

namespace causeq {

class GeneratorAsReducer final : public certify::Reducer {
 public:
  GeneratorAsReducer(net::Net& net, std::unique_ptr<NetGenerator> generator, Budget& budget)
      : generator_(std::move(generator)),
        siphons_(net, generator_->facts().tables,
                 generator_->options().causes || generator_->options().reduce_as_with_causes ? net::Tracking::kCauses
                                                                                             : net::Tracking::kCounts,
                 budget),
        budget_(budget) {}

  void runs(std::span<const net::Tokens> marked, std::span<const net::Value> values,
            std::vector<certify::Run>& out) override {
    marked_.assign(marked.begin(), marked.end());
    std::ranges::sort(marked_, {}, &net::Tokens::place);
    generator_->layout().pack(marked_, values, state_);
    generator_->list_runs(state_, out, budget_);
    siphons_.catch_up();
  }

  [[nodiscard]] bool is_inert_by_mail(const net::Move& move) const override {
    const reduction::NetFacts& facts = generator_->facts();
    return facts.mail != nullptr && facts.tables->covers(move) && facts.mail->is_confluent(move);
  }

  [[nodiscard]] const certify::Siphon* siphon(const net::Marking& marking,
                                              std::span<const net::Firing> events) override {
    return siphons_.siphon(marking, events);
  }
  void begin_run() override { siphons_.begin_run(); }

 private:
  std::unique_ptr<NetGenerator> generator_;
  reduction::SiphonAdvisor siphons_;
  Budget& budget_;
  std::vector<net::Tokens> marked_;
  State state_;
};

}  // namespace causeq
