# TPTP axioms as a theory. Café.
import "group.ax" as G;
theory Named extends G {
  sort A;
  const c : A;
  func h : A -> U;
  pred P/1;
  axiom forall x : A, y. h(x) = y -> P(y) <-> ~(y = identity);
}
:smooth G expect no
:use Named
assert card(A) <= 2;
:push
:count U=2 A=1
:pop
:mincard distinct(h(c), identity, z) wrt U
:sat 1/2 * x + y <= 3 & x > 0 & y >= 3 in Reals via union expect unsat
