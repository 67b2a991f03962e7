# Finite lists. head(nil) and tail(nil) are unspecified.
# Strongly polite wrt Elem: the witness names the head of each list that is taken apart, and the others can differ by length.
# Not stably finite wrt List. Not convex: a list is nil or a cons.
theory Lists {
  sort List, Elem;
  datatype List = nil | cons(head: Elem, tail: List);
}
