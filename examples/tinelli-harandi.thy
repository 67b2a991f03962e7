# Tinelli and Harandi, "A new correctness proof of the Nelson-Oppen combination procedure".

# Section 3.2: why the theories must be stably infinite. SmallF has at most two elements.
theory SmallF { func f/1; axiom forall x y z. x = y | x = z | y = z; }
theory G { func g/1; }

# The formula makes x, y and z distinct, but neither part says so alone.
:sat f(x) != f(y) & g(x) != g(z) & g(y) != g(z) in SmallF + G expect unsat

# The method is refused, with the reason; forced, it gives the wrong answer.
:sat f(x) != f(y) & g(x) != g(z) & g(y) != g(z) in SmallF + G via nelson_oppen expect unknown
:sat f(x) != f(y) & g(x) != g(z) & g(y) != g(z) in SmallF + G via nelson_oppen unchecked expect sat
:explain

# Not from the paper: its guessing procedure beside equality sharing, on stably infinite theories.
:sat g(g(x) - g(y)) != g(z) & x <= y & y + z <= x & 0 <= z in Reals + G via nelson_oppen expect unsat
:sat g(g(x) - g(y)) != g(z) & x <= y & y + z <= x & 0 <= z in Reals + G via propagation expect unsat
:explain

# The integers are not convex, so sharing equalities needs a case split.
:sat 1 <= x & x <= 2 & g(x) != g(1) & g(x) != g(2) in Ints + G via propagation expect unsat
:explain
