# One element of A, and an odd or infinite number of B.
# T_1^odd in Toledo, Zohar and Barrett, "Combining combination properties".
# Convex and finitely witnessable without being stably infinite.
theory OneAndOdd {
  sort A, B;
  axiom one: card(A) = 1;
  axiom never_even for n >= 1: card(B) != 2*n;
}
