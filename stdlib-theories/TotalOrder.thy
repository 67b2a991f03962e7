# Strict total orders.
theory TotalOrder extends PartialOrder {
  axiom total: forall x y. x < y | x = y | y < x;
}
