# More slips; a script stops after twenty.
theory T { sort A; const c : B; }
theory T { axiom ∀x. x ≠ y; }
:sat x = y in Eq via nelson
:smooth Sets wrt Element
:sat (x = y in Eq
:sat true in Group + Graph[E := inv]
:count in Graph
:pop
:set timeout soon
:load "no-such-file.thy"
# None of them defined T.
:show T
