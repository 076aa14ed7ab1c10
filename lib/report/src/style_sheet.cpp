#include "drawing.hpp"

namespace causeq::drawing {

std::string_view style_sheet() {
  return R"css(
:root { color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --well: #fafbfc; --ink: #1c2330; --soft: #596375; --line: #dde1e8; --wire: #8b95a7;
  --event: #1f5fbf; --event-fill: #e9f1fd; --good: #17693a; --good-fill: #e2f5e9; --bad: #b4232c; --bad-fill: #fde9ea;
  --open: #7d5600; --open-fill: #fdf2d3; --mark: #b8480a; --mark-fill: #ffeedf;
  --mono: ui-monospace, "SF Mono", Menlo, "DejaVu Sans Mono", Consolas, monospace; }
@media (prefers-color-scheme: dark) { :root {
  --page: #0f131a; --card: #181e28; --well: #131821; --ink: #e4e9f1; --soft: #9aa5b8; --line: #2c3545; --wire: #6b778c;
  --event: #7db1ff; --event-fill: #182c4a; --good: #6fd796; --good-fill: #143222; --bad: #ff9196; --bad-fill: #421b1f;
  --open: #f0c75e; --open-fill: #3a2f10; --mark: #ffab6b; --mark-fill: #43260f; } }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 78rem; padding: 1.5rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
header { display: flex; flex-wrap: wrap; gap: .6rem; align-items: center; margin-bottom: 1rem; }
h1 { margin: 0 .5rem 0 0; font-size: 1.4rem; }
h2 { display: inline; margin: 0 .5rem; font-size: 1.05rem; }
h3 { margin: 0 0 .4rem; font-size: .95rem; }
code, pre { font: .86rem/1.45 var(--mono); }
pre { margin: .4rem 0; padding: .6rem .8rem; max-height: 16rem; overflow: auto; white-space: pre-wrap;
  background: var(--well); border: 1px solid var(--line); border-radius: 8px; }
p { margin: .4rem 0; }
ul { margin: .3rem 0; padding-left: 1.2rem; max-height: 12rem; overflow: auto; }
summary { cursor: pointer; }
footer, .soft, .none, figcaption, th { color: var(--soft); font-size: .86rem; font-weight: normal; }
.card { margin-bottom: .7rem; padding: .8rem 1.1rem; background: var(--card); border: 1px solid var(--line);
  border-radius: 12px; }
.badge { display: inline-block; padding: .05rem .6rem; border-radius: 1rem; font-size: .82rem; font-weight: 600;
  color: var(--soft); background: var(--page); white-space: nowrap; }
.passed { color: var(--good); background: var(--good-fill); }
.failed { color: var(--bad); background: var(--bad-fill); }
.undecided { color: var(--open); background: var(--open-fill); }
.finest { outline: 2px solid var(--good); }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: .5rem 0; white-space: nowrap; }
td, th { padding: .18rem 1.1rem .18rem 0; text-align: left; }
.reason { margin-top: .9rem; padding-top: .9rem; border-top: 1px solid var(--line); }
.explanation { font-size: 1.05rem; }
.view { margin-top: .7rem; }
.view > summary b { margin-right: .5rem; }
.pair { display: flex; flex-wrap: wrap; gap: .8rem; margin-top: .4rem; }
figure { display: flex; flex: 1 1 auto; flex-direction: column; min-width: min(16rem, 100%); max-width: 100%;
  margin: 0; background: var(--well); border: 1px solid var(--line); border-radius: 8px; overflow: hidden; }
.orders figure { flex: 1 1 0; }
figcaption { padding: .3rem .7rem; border-bottom: 1px solid var(--line); contain: inline-size; overflow: hidden;
  white-space: nowrap; text-overflow: ellipsis; }
figcaption b { color: var(--ink); margin-right: .4rem; }
.canvas { max-height: 46rem; overflow: auto; }
.canvas > svg, .chart { display: block; width: max-content; margin: 0 auto; }
.chart svg { display: block; }
.lanes { position: sticky; top: 0; background: var(--well); }
.none { padding: 1rem; text-align: center; }
.stuck { margin-top: .6rem; padding: .5rem .8rem; background: var(--mark-fill); border-radius: 8px; }
svg text { font: 11.6px var(--mono); fill: var(--ink); }
svg path { fill: none; stroke: var(--wire); stroke-width: 1.4; }
.event rect { fill: var(--event-fill); stroke: var(--event); }
.event.hidden rect { fill: var(--card); stroke: var(--wire); stroke-dasharray: 3 2; }
.event.marked rect { fill: var(--mark-fill); stroke: var(--mark); stroke-width: 1.8; }
.edge.marked { stroke: var(--mark); stroke-width: 2.6; }
.actor { font-weight: bold; }
.lane { stroke: var(--line); stroke-width: 2; }
.mail { stroke: var(--event); stroke-width: 1.2; marker-end: url(#head); }
.mail.marked { stroke: var(--mark); }
.wait { stroke: var(--event); stroke-width: 2; }
.cause { stroke: var(--soft); stroke-dasharray: 4 3; stroke-width: 1.2; }
.meeting { stroke: var(--event); stroke-width: 3; }
#head path { fill: var(--event); fill: context-stroke; stroke: none; }
.mark text { font-weight: bold; paint-order: stroke; stroke: var(--well); stroke-width: 3; stroke-linejoin: round; }
.mark circle { fill: var(--event); stroke: var(--event); stroke-width: 1.4; }
.mark.hidden circle { fill: var(--well); stroke: var(--wire); }
.hidden text { font-weight: normal; fill: var(--soft); }
.mark.marked circle { fill: var(--mark); stroke: var(--mark); }
.mark.marked text { fill: var(--mark); }
)css";
}

}  // namespace causeq::drawing
