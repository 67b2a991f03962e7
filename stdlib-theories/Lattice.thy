# Lattices, as algebras.
theory Lattice {
  func meet/2;
  func join/2;
  axiom commutative: forall x y. meet(x, y) = meet(y, x) & join(x, y) = join(y, x);
  axiom meet_associative: forall x y z. meet(meet(x, y), z) = meet(x, meet(y, z));
  axiom join_associative: forall x y z. join(join(x, y), z) = join(x, join(y, z));
  axiom absorption: forall x y. meet(x, join(x, y)) = x & join(x, meet(x, y)) = x;
}
