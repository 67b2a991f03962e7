# Finite lists. head(nil) and tail(nil) are unspecified.
# Strongly polite wrt Elem: flattening is a strong witness, since lists can differ by length alone.
# Not stably finite wrt List. Not convex: a list is nil or a cons.
theory Lists {
  sort List, Elem;
  const nil : List;
  func cons : Elem, List -> List;
  func head : List -> Elem;
  func tail : List -> List;
  builtin lists(nil, cons, head, tail);
}
