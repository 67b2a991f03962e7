# Three elements or infinitely many.
# T_3,inf in Toledo, Zohar and Barrett, "Combining combination properties".
# Stably infinite, but neither smooth nor finitely witnessable.
theory ThreeOrInfinite {
  axiom sizes for n >= 1: card(U) = 3 | card(U) >= n;
}
