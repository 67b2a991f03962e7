# A monoid with inverses.
theory Group extends Monoid {
  func inv/1;
  axiom inverse: forall x. inv(x) * x = e & x * inv(x) = e;
}
