# An even or infinite number of elements.
# T_even^inf in Toledo, Zohar and Barrett, "Combining combination properties".
# Stably infinite and finitely witnessable, but not smooth.
theory Even {
  axiom never_odd for n >= 0: card(U) != 2*n + 1;
}
