# The sizes (1, infinite), or (k, k) from 2 on.
# T^inf in Toledo, Zohar and Barrett, "Combining combination properties" and its sequel on finite models.
# It has the finite model property without being stably finite.
theory Diagonal {
  sort A, B;
  axiom floor: card(B) >= 2;
  axiom one for n >= 1: card(A) = 1 -> card(B) >= n;
  axiom alike for n >= 2: card(A) = n <-> card(B) = n;
}
