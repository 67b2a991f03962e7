# Finite binary trees with elements at the leaves.
# After Sheng and others, "Polite combination of algebraic datatypes": strongly polite wrt Elem.
theory Trees {
  sort Tree, Elem;
  datatype Tree = leaf(item: Elem) | fork(left: Tree, right: Tree);
}
