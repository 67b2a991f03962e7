# Infinitely many elements.
# T_inf in Toledo, Zohar and Barrett, "Combining combination properties".
# Smooth without the finite model property.
theory Infinite {
  axiom infinite for n >= 1: card(U) >= n;
}
