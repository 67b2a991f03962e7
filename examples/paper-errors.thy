# A counter-example for each error listed in docs/paper-errors.md, in the same order.

# 1. Merging a with d first leaves three classes.
:mincard a != b & b != c & c != d in Eq expect 2

# 2. No axiom mentions equality, and no model is finite.
theory Endless {
  pred < : U, U;
  axiom forall x. ~(x < x);
  axiom forall x y z. x < y & y < z -> x < z;
  axiom forall x. exists y. x < y;
}
:stably-finite Endless expect no

# 3. Each sort can have one element, but not both at once.
theory TradeOff { sort A, B; axiom card(A) >= 2 | card(B) >= 2; }
theory BothTrivial { sort A, B; axiom card(A) = 1 & card(B) = 1; }
:mincard true in TradeOff wrt A expect 1
:mincard true in TradeOff wrt B expect 1
:sat true in TradeOff + BothTrivial via shiny expect unsat
:sat true in TradeOff + BothTrivial via polite expect unsat

# 4. The one variable of the first formula names neither f(x) nor f(f(x)); the second has none.
theory F { func f/1; }
:mincard distinct(x, f(x), f(f(x))) in F via witness expect 3
:mincard true in F via witness expect 1

# 5. The search must get past k = 1, and x, y and z must lie in the diagram.
:mincard x < y & y < z in TotalOrder via diagrams expect 3

# 7. With several sorts, "every satisfiable formula has some finite model" is too weak for "shiny implies strongly polite".
:smooth T23 expect yes
:finite-model-property T23 expect yes
:computable-mincard T23 expect yes
:strongly-polite T23 expect no
:stably-finite T23 expect no
