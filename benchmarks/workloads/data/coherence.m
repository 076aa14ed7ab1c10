-- coherence.aptc for Rumur, state for state. benchmarks/symmetry.py puts a number for CACHES.
type Node: scalarset(CACHES); Line: enum {invalid, shared, exclusive}; Ask: enum {no_ask, wants_shared, wants_exclusive}; Order: enum {no_order, invalidate, grant_shared, grant_exclusive};
var line: array [Node] of Line; asks: array [Node] of Ask; orders: array [Node] of Order;
  acks, sharers, pending: array [Node] of boolean; owned: boolean; serving: Ask; client: Node;
startstate begin
  for i: Node do line[i] := invalid; asks[i] := no_ask; orders[i] := no_order; acks[i] := false; sharers[i] := false; pending[i] := false; end;
  owned := false; serving := no_ask; undefine client;
end;
ruleset i: Node do
rule asks[i] = no_ask & line[i] = invalid ==> begin asks[i] := wants_shared; end;
rule asks[i] = no_ask & line[i] != exclusive ==> begin asks[i] := wants_exclusive; end;
rule orders[i] = invalidate & !acks[i] ==> begin orders[i] := no_order; acks[i] := true; line[i] := invalid; end;
rule orders[i] = grant_shared ==> begin orders[i] := no_order; line[i] := shared; end;
rule orders[i] = grant_exclusive ==> begin orders[i] := no_order; line[i] := exclusive; end;
rule serving = no_ask & asks[i] != no_ask ==> begin serving := asks[i]; client := i; asks[i] := no_ask; for j: Node do pending[j] := sharers[j]; end; end;
rule orders[i] = no_order & pending[i] & (serving = wants_exclusive | (serving = wants_shared & owned)) ==> begin orders[i] := invalidate; pending[i] := false; end;
rule acks[i] & serving != no_ask ==> begin acks[i] := false; sharers[i] := false; owned := false; end;
rule serving = wants_shared & client = i & orders[i] = no_order & !owned ==> begin orders[i] := grant_shared; sharers[i] := true; serving := no_ask; undefine client; end;
rule serving = wants_exclusive & client = i & orders[i] = no_order & !owned & forall j: Node do !sharers[j] end ==> begin orders[i] := grant_exclusive; sharers[i] := true; owned := true; serving := no_ask; undefine client; end;
end;
invariant forall i: Node do forall j: Node do i = j | line[i] != exclusive | line[j] = invalid end end;
