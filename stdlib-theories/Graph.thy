# Simple undirected graphs.
theory Graph {
  pred E/2;
  axiom irreflexive: forall x. ~E(x, x);
  axiom symmetric: forall x y. E(x, y) -> E(y, x);
}
