# Completion of causeq for bash. It takes the commands and options from `--help`, so it cannot fall behind.
# shellcheck shell=bash

_causeq_relations() {
  echo {,weak-,{,rooted-}{,div}branching-}{interleaving,step,pomset,hp,hhp}
}

_causeq_refinements() {
  echo {,weak-}{{,step-,pomset-}trace,subsumption,{,hp-}simulation} failures failures-divergences
}

_causeq() {
  local program=$1 word=$2 previous=$3 words
  local command=${COMP_WORDS[1]}
  if ((COMP_CWORD == 1)); then
    words="--help --version $("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
  elif [[ $previous == -e || $previous == --equivalence ]]; then
    words=$(_causeq_refinements)
    [[ $command == reduce ]] && words=
    [[ $command == refines ]] || words+=" $(_causeq_relations)"
  elif [[ $previous == --method ]]; then
    words="exact label-order one-order same-structure used-structure gathering subsystems symmetry state-equation slices all-runs traces random-runs small-instances probe"
  elif [[ $command == holds && $COMP_CWORD -gt 2 && $word == [a-z]* && $previous != -* ]]; then
    words="deadlock-free divergence-free error-free never reaches always exclusive causes independent always-possible ends eventually until leads-to forall exists"
  elif [[ $word == -* ]]; then
    words=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-.,\)\{0,1\}\(--[a-z-]*\).*/\2/p')
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    words=$("$program" "$command" --help 2>/dev/null | sed -n "s/^  $previous \([a-z]*|[a-z|]*\).*/\1/p" | tr '|' ' ')
  fi
  # With no words, the shell offers files.
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}

complete -o default -F _causeq causeq
