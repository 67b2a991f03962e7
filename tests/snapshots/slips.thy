# Each statement is wrong in one common way.
theory T { pred P/1 axiom forall x. P(x); }
sat x = y
:sat Forall x. x = x
:sat x == y
:sat a < b < c in TotalOrder
:sat f(x) = x in Eq
:sat inv(x, y) = x in Group
:sat mem(s, x) & mem(x, s) in Sets
:smooth TotalOrdr
:smoth Group
theory T { pred P/1; axiom P(c); }
theory T { func f/1; func f/2; }
