# Zarba, Manna and Sipma, "Combining theories sharing dense orders".

# Section 3.1: disjoint, stably infinite theories, where Nelson-Oppen is right.
theory F { func f/1; }
:sat x + y = z & f(x) != f(y) in Reals + F via nelson_oppen expect sat
:explain

# Section 3.2: Reals and Monotone share `<`. An arrangement speaks only of `=`, and misses x < y.
:sat u < v & u = x + 1 & v = y + 1 & ~(f(x) < f(y)) in Reals + Monotone via nelson_oppen expect unknown
:sat u < v & u = x + 1 & v = y + 1 & ~(f(x) < f(y)) in Reals + Monotone via nelson_oppen unchecked expect sat

# Section 4.1: the C-tableau decides the shared atoms too, and every branch closes.
:sat u < v & u = x + 1 & v = y + 1 & ~(f(x) < f(y)) in Reals + Monotone via tableau expect unsat
:explain
