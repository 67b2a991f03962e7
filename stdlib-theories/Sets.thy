# Sets of elements, equal when they have the same members.
theory Sets {
  sort Set, Elem;
  pred mem : Elem, Set;
  axiom extensional: forall s t : Set. (forall x. mem(x, s) <-> mem(x, t)) -> s = t;
}
