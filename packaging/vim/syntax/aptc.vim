" Syntax highlighting for Causeq's models.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax iskeyword @,48-57,_,',192-255

syntax keyword aptcDeclaration semantics const type act message mailbox var comm conflict order proc actor
syntax keyword aptcDeclaration fun events import fifo pairwise selective
syntax keyword aptcCheck check open by satisfies violates assuming
syntax keyword aptcOperator sum par block hide show rename theta unless shadow new create if
syntax keyword aptcOperator is in not when
" These are names like any other unless they have arguments.
syntax match aptcOperator /\<\(for\|let\|become\|interrupt\|assert\|forall\|exists\|count\|min\|max\|len\|head\|tail\)\ze\s*(/
syntax keyword aptcConstant tau delta eps true false self causal lockstep τ δ ε
syntax keyword aptcType Bool Address
syntax match aptcType /\<\(List\|Set\|Map\)\ze\s*(/
syntax match aptcRelation /\<\(weak-\|\(rooted-\)\=\(div\)\=branching-\)\=\(interleaving\|step\|pomset\|hh\=p\)\>/
syntax match aptcRelation /\<\(\(weak-\)\=\(\(step-\|pomset-\)\=trace\|subsumption\|\(hp-\)\=simulation\)\|failures\(-divergences\)\=\)\>/
syntax match aptcRelation /\<\(\(deadlock\|divergence\|error\)-free\>\|\(never\|reaches\|always\|exclusive\|causes\)\ze\s*(\)/
syntax match aptcRelation /\<\(independent\|always-possible\|ends\|eventually\|until\|leads-to\|pending\|enabled\)\ze\s*(/
syntax match aptcRelation /\<\(\(optional\|weak\|strong\)\ze\s*(\|delivery\>\|idle\>\)/
syntax match aptcNumber /\<\d\+\>/
syntax match aptcSymbol /||_\|[|+.!?~·≬∥]/
syntax region aptcString start=/"/ skip=/\\./ end=/"/ oneline
syntax keyword aptcTodo TODO FIXME contained
syntax match aptcComment ://.*: contains=aptcTodo,@Spell
syntax region aptcComment start=:/\*: end=:\*/: contains=aptcTodo,@Spell

highlight default link aptcDeclaration Keyword
highlight default link aptcCheck PreProc
highlight default link aptcOperator Function
highlight default link aptcConstant Constant
highlight default link aptcType Type
highlight default link aptcRelation Special
highlight default link aptcNumber Number
highlight default link aptcSymbol Operator
highlight default link aptcString String
highlight default link aptcTodo Todo
highlight default link aptcComment Comment

let b:current_syntax = 'aptc'
