# The laws of classical structures and classes of algebras. `classical.rs` says what is known of each.

theory Semigroups { func * : U, U -> U; axiom forall x y z. (x * y) * z = x * (y * z); }
theory CommutativeSemigroups extends Semigroups { axiom forall x y. x * y = y * x; }
theory Bands extends Semigroups { axiom forall x. x * x = x; }
theory Monoids extends Semigroups { const one; axiom forall x. one * x = x; axiom forall x. x * one = x; }
theory Groups extends Monoids { func inv/1; axiom forall x. inv(x) * x = one; axiom forall x. x * inv(x) = one; }
theory CubicMonoids extends Monoids { axiom forall x. x * x * x = one; }
theory QuarticMonoids extends Monoids { axiom forall x. x * x * x * x = one; }
theory ExponentThree extends Groups, CubicMonoids {}
theory ExponentFour extends Groups, QuarticMonoids {}
theory ExponentSix extends Groups { axiom forall x. x * x * x * x * x * x = one; }
theory NilpotentGroups extends Groups {
  axiom forall x y z. inv(x) * inv(y) * x * y * z = z * (inv(x) * inv(y) * x * y);
}

theory Sums {
  func + : U, U -> U;
  axiom forall x y. x + y = y + x;
  axiom forall x y z. (x + y) + z = x + (y + z);
}
theory AbelianGroups extends Sums { func neg/1; axiom forall x y. (x + neg(x)) + y = y; }
theory Semirings extends Sums, Semigroups {
  axiom forall x y z. x * (y + z) = x * y + x * z;
  axiom forall x y z. (y + z) * x = y * x + z * x;
}
theory Rings extends AbelianGroups, Semirings {}
theory BooleanSemirings extends Semirings, Bands { axiom forall x. x + x + x = x; }
theory BooleanRings extends Rings, Bands {}
theory CubicRings extends Rings { axiom forall x. x * x * x = x; }
theory CommutativeRings extends Rings, CommutativeSemigroups {}
theory UnitalRings extends Rings, Monoids {
  const zero;
  axiom forall x. x + zero = x;
  axiom forall x. x + neg(x) = zero;
  axiom zero != one;
}
theory Domains extends UnitalRings, CommutativeRings { axiom forall x y. x * y = zero -> x = zero | y = zero; }
theory Fields extends UnitalRings, CommutativeRings { func inv/1; axiom forall x. x != zero -> x * inv(x) = one; }

theory Lattices {
  func meet/2, join/2;
  axiom forall x y. meet(x, y) = meet(y, x);
  axiom forall x y. join(x, y) = join(y, x);
  axiom forall x y. meet(x, join(x, y)) = x;
  axiom forall x y. join(x, meet(x, y)) = x;
  axiom forall x y z. meet(meet(x, y), z) = meet(x, meet(y, z));
  axiom forall x y z. join(join(x, y), z) = join(x, join(y, z));
}
theory BoundedLattices extends Lattices {
  const bottom, top;
  axiom forall x. join(x, bottom) = x;
  axiom forall x. meet(x, top) = x;
}
theory DistributiveLattices extends Lattices {
  axiom forall x y z. meet(x, join(y, z)) = join(meet(x, y), meet(x, z));
}
theory BooleanAlgebras extends DistributiveLattices {
  func neg/1;
  axiom forall x y. meet(meet(x, neg(x)), y) = meet(x, neg(x));
  axiom forall x y. join(join(x, neg(x)), y) = join(x, neg(x));
}
theory DeMorganAlgebras extends DistributiveLattices {
  func neg/1;
  axiom forall x. neg(neg(x)) = x;
  axiom forall x y. neg(meet(x, y)) = join(neg(x), neg(y));
}
theory HeytingAlgebras extends BoundedLattices {
  func imp/2;
  axiom forall x. imp(x, x) = top;
  axiom forall x y. meet(x, imp(x, y)) = meet(x, y);
  axiom forall x y. meet(y, imp(x, y)) = y;
  axiom forall x y z. imp(x, meet(y, z)) = meet(imp(x, y), imp(x, z));
}
theory ModalAlgebras extends BooleanAlgebras, BoundedLattices {
  func box/1;
  axiom box(top) = top;
  axiom forall x y. box(meet(x, y)) = meet(box(x), box(y));
}
theory InteriorAlgebras extends ModalAlgebras {
  axiom forall x. meet(box(x), x) = box(x);
  axiom forall x. box(box(x)) = box(x);
}
theory HilbertAlgebras {
  func imp/2;
  axiom forall x y. imp(imp(x, x), y) = y;
  axiom forall x y. imp(x, x) = imp(y, y);
  axiom forall x y z. imp(x, imp(y, z)) = imp(imp(x, y), imp(x, z));
  axiom forall x y. imp(imp(x, y), imp(imp(y, x), x)) = imp(imp(y, x), imp(imp(x, y), y));
}
theory TarskiAlgebras {
  func imp/2;
  axiom forall x y. imp(imp(x, y), x) = x;
  axiom forall x y. imp(imp(x, y), y) = imp(imp(y, x), x);
  axiom forall x y z. imp(x, imp(y, z)) = imp(y, imp(x, z));
}
theory ImplicationalCalculi {
  func imp/2;
  pred holds/1;
  axiom forall x y. holds(imp(x, imp(y, x)));
  axiom forall x y z. holds(imp(imp(x, imp(y, z)), imp(imp(x, y), imp(x, z))));
  axiom forall x y. holds(x) & holds(imp(x, y)) -> holds(y);
}
theory MvAlgebras extends Sums {
  func neg/1;
  const zero;
  axiom forall x. x + zero = x;
  axiom forall x. neg(neg(x)) = x;
  axiom forall x. x + neg(zero) = neg(zero);
  axiom forall x y. neg(neg(x) + y) + y = neg(neg(y) + x) + x;
}
theory MedianAlgebras {
  func m/3;
  axiom forall x y. m(x, x, y) = x;
  axiom forall x y z. m(x, y, z) = m(z, x, y);
  axiom forall x y z. m(x, y, z) = m(x, z, y);
  axiom forall x y z w. m(m(x, w, y), w, z) = m(x, w, m(y, w, z));
}

theory LeftQuasigroups {
  func * : U, U -> U;
  func under/2;
  axiom forall x y. x * under(x, y) = y;
  axiom forall x y. under(x, x * y) = y;
}
theory Quasigroups extends LeftQuasigroups {
  func over/2;
  axiom forall x y. over(y, x) * x = y;
  axiom forall x y. over(y * x, x) = y;
}
theory Loops extends Quasigroups { const one; axiom forall x. one * x = x; axiom forall x. x * one = x; }
theory IdempotentQuasigroups extends Quasigroups { axiom forall x. x * x = x; }
theory SymmetricQuasigroups {
  func * : U, U -> U;
  axiom forall x y. x * y = y * x;
  axiom forall x y. x * (x * y) = y;
}
theory SteinerQuasigroups extends SymmetricQuasigroups { axiom forall x. x * x = x; }
theory SteinerLoops extends SymmetricQuasigroups { const one; axiom forall x. x * one = x; }

theory Permutations { func next/1, prev/1; axiom forall x. prev(next(x)) = x; axiom forall x. next(prev(x)) = x; }

# Structures in which symbols can be read. A `def` is one more operation for the search to try.

theory Trees {
  sort tree;
  datatype tree = leaf | pair(left: tree, right: tree);
  def first(x) := ite(x = leaf, leaf, left(x));
  def second(x) := ite(x = leaf, leaf, right(x));
}

# The hereditarily finite sets. `least` picks the member with the least Ackermann code.
theory Sets {
  sort set;
  const empty : set;
  pred member, subset : set, set;
  func adjoin, union, intersection, difference, apart : set, set -> set;
  func least, powerset, flatten : set -> set;
  axiom forall z. ~member(z, empty);
  axiom forall x y z. member(z, adjoin(x, y)) <-> member(z, x) | z = y;
  axiom forall x y z. member(z, union(x, y)) <-> member(z, x) | member(z, y);
  axiom forall x y z. member(z, intersection(x, y)) <-> member(z, x) & member(z, y);
  axiom forall x y z. member(z, difference(x, y)) <-> member(z, x) & ~member(z, y);
  axiom forall x. x = empty | member(least(x), x);
  axiom forall x z. member(z, x) -> ~member(z, least(x));
  axiom forall x. ~member(x, x);
  axiom forall x y. subset(x, y) <-> difference(x, y) = empty;
  axiom forall x y. subset(x, y) & subset(y, x) -> x = y;
    axiom forall x y. x = y | (member(apart(x, y), x) <-> ~member(apart(x, y), y));
axiom forall x z. member(z, powerset(x)) <-> subset(z, x);
  axiom forall x z. member(z, flatten(x)) <-> exists y. member(z, y) & member(y, x);
  def couple(x, y) := adjoin(adjoin(empty, x), y);
  
}

# The ring of operators on integer sequences that the two shifts generate (Jacobson).
theory Shifts {
  sort operator;
  const zero, one, up, down : operator;
  func +, * : operator, operator -> operator;
  func neg, transpose : operator -> operator;
  axiom forall x y. x + y = y + x;
  axiom forall x y z. (x + y) + z = x + (y + z);
  axiom forall x. x + zero = x & zero + x = x & x + neg(x) = zero & neg(x) + x = zero;
  axiom forall x y z. (x * y) * z = x * (y * z);
  axiom forall x. one * x = x & x * one = x & zero * x = zero & x * zero = zero;
  axiom forall x y z. x * (y + z) = x * y + x * z & (y + z) * x = y * x + z * x;
  axiom forall x y. transpose(x + y) = transpose(x) + transpose(y) & transpose(x * y) = transpose(y) * transpose(x);
  axiom forall x. transpose(transpose(x)) = x;
  axiom transpose(up) = down & down * up = one & up * down != one & zero != one;
}
