# Strict partial orders.
theory PartialOrder {
  pred < : U, U;
  axiom irreflexive: forall x. ~(x < x);
  axiom transitive: forall x y z. x < y & y < z -> x < z;
}
