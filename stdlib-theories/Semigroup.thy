# An associative operation.
theory Semigroup {
  func * : U, U -> U;
  axiom associative: forall x y z. (x * y) * z = x * (y * z);
}
