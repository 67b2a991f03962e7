# Dense total orders without endpoints. Any theory whose axioms say this is decided as the order of
# the rationals, which is its only countable model.
# Smooth and stably infinite, since it has no finite model; for that reason not stably finite.
theory DenseOrder extends TotalOrder {
  axiom dense: forall x y. x < y -> exists z. x < z & z < y;
  axiom no_first: forall x. exists y. y < x;
  axiom no_last: forall x. exists y. x < y;
}
