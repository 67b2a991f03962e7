# The sizes (2, infinite), or at least (3, 3).
# T_2,3 in Sheng and others, "Politeness and stable infiniteness: stronger together".
# Polite but not strongly polite: no finite model lies below (2, infinite).
theory T23 {
  sort A, B;
  axiom floors: card(A) >= 2 & card(B) >= 3;
  axiom two for n >= 1: card(A) = 2 -> card(B) >= n;
}
