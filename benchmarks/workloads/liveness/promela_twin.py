#!/usr/bin/env python3
"""Prints a model of this folder in Promela, with a process for each actor and its formula."""
import sys

TWINS = {
    "filter_lock": """
byte level[N], victim[N];
active [N] proctype user() {
  byte k, j;
  do
  :: k = 1;
     do
     :: d_step { k < N -> level[_pid] = k };
        victim[k] = _pid;
        do
        :: d_step { j < N && (j == _pid || level[j] < k || victim[k] != _pid) -> j++ }
        :: d_step { j == N -> j = 0; k++ } break
        od
     :: k == N -> break
     od;
     level[_pid] = 0
  od
}
ltl gets_in { [] (level[0] > 0 -> <> (level[0] == 0)) }
""",
    "lock_server": """
chan line = [N] of { byte };
chan grant[N] = [1] of { bit };
chan release = [1] of { bit };
bool waiting;
active proctype watched() {
  do
  :: waiting = true; line ! 0; grant[0] ? _; waiting = false; release ! 1
  od
}
active [OTHERS] proctype client() {
  do
  :: line ! _pid; grant[_pid] ? _; release ! 1
  od
}
active proctype server() {
  byte i;
  xr line;
  xr release;
  do
  :: line ? i;
     atomic { grant[i] ! 1; i = 0 };
     release ? _
  od
}
ltl gets_in { [] (waiting -> <> !waiting) }
"""}

if __name__ == "__main__":
    size = int(sys.argv[2])
    print(f"#define N {size}\n#define OTHERS {size - 1}{TWINS[sys.argv[1]]}")
