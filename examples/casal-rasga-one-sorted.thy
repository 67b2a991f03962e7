# Casal and Rasga, "Revisiting the equivalence of shininess and politeness", Example 1.

theory AtMost1 { axiom forall x y. x = y; }
theory AtLeast2 { axiom exists x y. x != y; witness w1 w2. w1 = w1 & w2 = w2; }

# The declared function is a witness, but not a strong one: an arrangement may equate w1 and w2.
:check AtLeast2

# The polite method, trusting that witness, finds a model that does not exist.
:sat x = x in AtLeast2 + AtMost1 via polite unchecked expect sat

# A strong witness built from mincard keeps two variables apart.
:witness x = x in AtLeast2
:sat x = x in AtLeast2 + AtMost1 via polite expect unsat
:explain
