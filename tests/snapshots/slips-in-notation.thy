theory A { func f/1; def g(x) := g(x); }
theory A { func f/1; def f(x) := x; }
theory A { def p(x, x) := x = x; }
theory A { pred ⊕/2; }
theory A extends Ints { const 0; }
theory A { axiom forall x. x ⊑ x; }
theory A { datatype Stream = more(rest: Stream); }
theory A { datatype P = p(x: U, x: U); }
theory A { axiom for n >= 1: card(U) != n * n; }
theory A { axiom for n >= 1, m >= 1: card(U) != n - m; }
theory A { axiom for n >= 1, m >= 1: n < m; }
theory A { pred P/1; axiom for n >= 1: P(n); }
theory A { sort S; axiom for n >= 1: card(S) = card(U); }
theory A { func g/2; axiom for n >= 1: forall x. g^n(x) = x; }
theory A { func s/1; axiom for n >= 0: forall x. s^(n - 1)(x) = x; }
:prove in Group
:write "never.smt2" Even
