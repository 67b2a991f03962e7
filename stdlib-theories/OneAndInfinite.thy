# One element of A, and infinitely many of B.
# T_1,inf in Toledo, Zohar and Barrett, "Combining combination properties".
# Convex, and nothing else.
theory OneAndInfinite {
  sort A, B;
  axiom one: card(A) = 1;
  axiom infinite for n >= 1: card(B) >= n;
}
