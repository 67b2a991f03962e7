# A unary function with no cycle.
# It has no finite model, and no finite set of axioms in its own signature.
theory Acyclic {
  func s/1;
  axiom acyclic for n >= 1: forall x. s^n(x) != x;
}
