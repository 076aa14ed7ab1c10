#compdef causeq
# Completion of causeq for zsh. It takes the commands and options from `--help`, so it cannot fall behind.

local -a help choices
if (( CURRENT == 2 )); then
  choices=(--help --version $($words[1] --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'))
elif [[ $words[CURRENT-1] == (-e|--equivalence) ]]; then
  [[ $words[2] == refines ]] || choices=({,weak-,{,rooted-}{,div}branching-}{interleaving,step,pomset,hp,hhp})
  [[ $words[2] == reduce ]] || choices+=({,weak-}{{,step-,pomset-}trace,subsumption,{,hp-}simulation} failures failures-divergences)
elif [[ $words[CURRENT-1] == --method ]]; then
  choices=(exact label-order one-order same-structure used-structure gathering subsystems symmetry state-equation slices all-runs traces random-runs small-instances probe)
elif [[ $words[2] == holds && CURRENT -gt 3 && $PREFIX == [a-z]* && $words[CURRENT-1] != -* ]]; then
  choices=(deadlock-free divergence-free error-free never reaches always exclusive causes independent always-possible ends eventually until leads-to forall exists)
else
  help=(${(f)"$($words[1] $words[2] --help 2>/dev/null)"})
  if [[ $PREFIX == -* ]]; then
    choices=($(print -rl -- $help | sed -n 's/^  \(-.,\)\{0,1\}\(--[a-z-]*\).*/\2/p'))
  else
    choices=($(print -rl -- $help | awk -v option=$words[CURRENT-1] '$1 == option && gsub(/\|/, " ", $2) { print $2 }'))
  fi
fi
if (( $#choices )); then compadd -a choices; else _files; fi
