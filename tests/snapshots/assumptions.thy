# An answer that rests on an assumption says so, and :check refutes a false one.
theory Pretend extends Group { assume smooth; }
theory Small { func g/1; axiom card(U) <= 2; }
:check Pretend
theory Bounded { func f/1; axiom card(U) <= 2; assume stably-infinite; }
:sat f(x) != x & x < y in Bounded + Reals via nelson_oppen
# Declared witnesses: none, weak, strong.
theory Three { axiom card(U) >= 3; witness w1 w2. w1 != w2; }
:check Three
theory Two { axiom card(U) >= 2; strong witness w1 w2. w1 != w2; }
:check Two
# One that can be neither proved nor refuted here.
theory Saturated extends Graph {
  axiom forall x y z. ~(E(x, y) & E(y, z) & E(z, x));
  axiom forall x y. x = y | E(x, y) | exists z. E(x, z) & E(z, y);
  assume stably-finite;
}
:shiny Saturated
:sat x != g(x) & ~E(x, g(x)) in Saturated + Small via shiny
