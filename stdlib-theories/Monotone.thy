# A strictly increasing function on a dense order. It is a local extension: instantiating the axiom
# on the terms of a query decides it.
theory Monotone extends DenseOrder {
  func f/1;
  axiom increasing: forall x y. x < y -> f(x) < f(y);
}
