theory F { func f/1; }
theory SmallG { func g/1; axiom card(U) <= 2; }
:sat f(x) != f(y) & f(x) != f(z) & g(y) != g(z) in F + SmallG via shiny
:explain
:explain latex
:sat f(x) != f(y) & g(y) != g(z) in F + SmallG via polite
:explain
:sat f(x) != x & g(x) != x in F + SmallG via gentle
:explain
:sat f(f(x) - f(y)) != f(z) & x <= y & y + z <= x & 0 <= z in Reals + F via propagation
:explain
:sat x + y = z & f(x) != f(y) in Reals + F via nelson_oppen
:explain
:sat u < v & u = x + 1 & v = y + 1 & ~(f(x) < f(y)) in Reals + Monotone via tableau
:explain
:sat x * x < 0 in Reals
:sat select(a, i) = select(b, i) & a != b in Arrays
:sat l = cons(x, cons(y, nil)) & x != y in Lists
:consistent Group + SmallG + TotalOrder
