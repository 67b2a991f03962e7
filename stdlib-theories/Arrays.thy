# Extensional arrays.
# Strongly polite wrt Index and Elem: the witness flattens, and names an index at which any two
# unequal arrays differ. Not smooth wrt Array, whose size the other two sorts fix.
# Not convex: a read after a write gives the new value or the old one.
theory Arrays {
  sort Array, Index, Elem;
  func select : Array, Index -> Elem;
  func store : Array, Index, Elem -> Array;
  builtin arrays(select, store);
}
