:smooth TotalOrder
:explain
:smooth Group
:explain
theory Tree {
  pred < : U, U;
  const root;
  axiom forall x. ~(x < x);
  axiom forall x y z. x < y & y < z -> x < z;
  axiom least: forall x. x = root | root < x;
  axiom forall x y z. x < z & y < z -> x < y | x = y | y < x;
}
:check Tree
theory Matching { pred E/2; axiom forall x y. E(x, y) -> E(y, x) & x != y; axiom one: forall x. exists y. forall z. E(x, z) <-> z = y; }
:check Matching
:check Sets
theory Broken { pred p; axiom yes: p; axiom no: ~p; }
:check Broken
