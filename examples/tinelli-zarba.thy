# Tinelli and Zarba, "Combining non-stably infinite theories": the shiny method.

# Example 9. SmallG has no model with three elements, so Nelson-Oppen does not apply.
theory F { func f/1; }
theory SmallG { func g/1; axiom card(U) <= 2; }
:shiny F expect yes
:stably-infinite SmallG expect no

# With y != z the part in F needs three elements, and SmallG is asked for them.
:mincard f(x) != f(y) & f(x) != f(z) & y != z in F expect 3
:sat f(x) != f(y) & f(x) != f(z) & g(y) != g(z) in F + SmallG via shiny expect unsat
:explain

# Without the size constraint, both parts look satisfiable.
:sat f(x) != f(y) & f(x) != f(z) & g(y) != g(z) in F + SmallG via nelson_oppen unchecked expect sat

# Example 10. Selector has infinite models, but g(z) = h(z) collapses it to one element.
theory K { func k/1; }
theory Selector {
  func f/2;
  func g/1;
  func h/1;
  axiom forall x y. x = f(g(x), g(y));
  axiom forall x y. f(g(x), h(y)) = y;
}
:sat g(z) = h(z) & k(z) != z in K + Selector via shiny expect unsat
:explain
