# An equivalence relation.
theory Equivalence {
  pred E/2;
  axiom reflexive: forall x. E(x, x);
  axiom symmetric: forall x y. E(x, y) -> E(y, x);
  axiom transitive: forall x y z. E(x, y) & E(y, z) -> E(x, z);
}
