# Casal and Rasga, "Many-sorted equivalence of shiny and strongly polite theories".

# Section 3.3: mincard from a strong witness (Algorithm 3), for two sorts of three.
theory ThreeSorts {
  sort A, B, C;
  axiom card(A) >= 2 & card(B) >= 3 & card(C) = 1;
}
:strongly-polite ThreeSorts wrt A, B expect yes
:smooth ThreeSorts wrt C expect no
:mincard (x : A) = x in ThreeSorts wrt A, B via witness expect 3
:explain

# The same section: the chromatic number is the mincard of a graph's edges. This is a pentagon.
:mincard v1 != v2 & v2 != v3 & v3 != v4 & v4 != v5 & v5 != v1 in Eq via witness expect 3

# Example 5.2: a polite theory whose witness is not strong, beside one with a single A.
theory TwoByThree {
  sort A, B;
  axiom card(A) >= 2 & card(B) >= 3;
  witness w1 w2 : A, z1 z2 z3 : B. w1 = w1 & w2 = w2 & z1 = z1 & z2 = z2 & z3 = z3;
}
theory ATrivial { sort A, B; axiom card(A) = 1; }
:sat (x : A) = x in TwoByThree + ATrivial via polite unchecked expect sat
:witness (x : A) = x in TwoByThree
:sat (x : A) = x in TwoByThree + ATrivial via polite expect unsat
:explain
