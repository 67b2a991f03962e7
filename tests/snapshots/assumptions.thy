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
theory NoSource {
  pred beats/2;
  axiom forall x. ~beats(x, x);
  axiom forall x y. x != y -> (beats(x, y) <-> ~beats(y, x));
  axiom forall x. exists y. beats(y, x);
  assume stably-finite;
}
:shiny NoSource
:sat beats(x, g(x)) in NoSource + Small via shiny
