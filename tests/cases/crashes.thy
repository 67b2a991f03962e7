# Inputs that once panicked or ran out of memory. The answers are model-labelled.

# An axiom makes one array constant.
theory Filled extends Arrays { const k : Array; const v : Elem; axiom forall i : Index. select(k, i) = v; }
:sat select(k, j) != v in Filled expect unsat

# With two indices, both arrays hold v everywhere.
theory TwoIndices { sort Index; const l, r : Index; axiom l != r; axiom forall i : Index. i = l | i = r; }
:sat (forall i : Index. select(b, i) = v) & select(a, l) = v & store(a, r, v) != b in Arrays + TwoIndices expect unsat

# With one element all arrays agree at every index, so they are equal.
theory ArraysOfOne extends Arrays { axiom forall x y : Elem. x = y; }
:sat a != b & select(a, i) = v in ArraysOfOne expect unsat

# The second theory allows one element of sort E, and the query asks for four.
theory Moving { func n/1; axiom forall x. n(x) != x; }
theory OneE { sort E; axiom forall x y : E. x = y; }
:sat (a : E) = b & card(E) >= 4 in Moving + OneE via gentle expect unsat

# A model of the largest size cannot grow.
theory SixteenBits { axiom card(U) <= 65536; }
:smooth SixteenBits expect no
